import { Library } from "../library.ts";

export const PYTHON_LIBRARY = new Library({
  opaque: "Any object",
  wrapper: "Optional Awaitable Future Task",
  qualifier: "Annotated Final ClassVar Type type Required",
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
});
