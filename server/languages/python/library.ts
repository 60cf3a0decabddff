import { Library } from "../library.ts";

export const PYTHON_LIBRARY = new Library({
  opaque: "Any object",
  wrapper: "Optional Awaitable Future Task",
  qualifier: "Annotated Final ClassVar Type type Required Mapped",
  union: "Union",
  own: "Self",
  text: "str bytes",
  container: "list dict set frozenset deque defaultdict OrderedDict List Dict Set",
  collection: "Sequence MutableSequence Iterable Iterator Collection Mapping MutableMapping",
  generator: "Generator AsyncGenerator",
  tuple: "tuple Tuple",
  callable: "Callable",
  emptyBase: "object ABC Generic Protocol",
  protocol: "Protocol",
  takesElement: "add append",
  givesElement: "get pop popleft setdefault first last",
  keepsElements: "values copy filter",
  query: "QuerySet Manager RelatedManager Query DynamicMapped WriteOnlyMapped",
  holdsQuery: "objects _default_manager _base_manager query",
  givesQuery: `all filter exclude order_by reverse distinct annotate alias select_related prefetch_related select_for_update
    only defer using none union iterator bulk_create filter_by where join outerjoin options limit offset`,
  givesRecord:
    "get aget first afirst last alast create acreate latest earliest one one_or_none get_or_404 first_or_404",
});
