// What a library of models gives a class without a line of the project's saying so. All of it is inferred, and so rules nothing out.

import type { Library } from "../../languages/library.ts";
import { type Definition, isMarked } from "../files/source-files.ts";
import {
  assumed,
  definitionsIn,
  external,
  FUNCTION,
  inferred,
  instanceOf,
  named,
  QUERY,
  type Resolution,
  type Resolver,
} from "../resolution.ts";

export function queryOf(records: Resolution[], library: Library | undefined): Resolution[] {
  return inferred([external(QUERY, [records], library)]);
}

/** A member of a query for these records: the library's, or else one of their model's scopes. */
export function queryMember(
  records: Resolution[],
  name: string,
  library: Library | undefined,
  resolver: Resolver,
): Resolution[] {
  const scopes = (): Resolution[] | undefined => {
    const found = resolver.member(records, name)?.filter((one) => one.is === "named" && isScope(one.definition));
    return found?.length ? found : undefined;
  };
  const provided = libraryQueryMember(records, name, library, (result) => external(FUNCTION, [result]));
  return inferred(provided ?? scopes() ?? [assumed(name)]);
}

/** A class stands for the query of all its objects, as in `Order.find(1)`. `found` is what the class itself has of that name. */
export function modelMember(
  model: Definition,
  name: string,
  found: Resolution[] | undefined,
): Resolution[] | undefined {
  if (!model.symbol.bases?.length) return found;
  const record = instanceOf(model);
  if (definitionsIn(found).length === 0)
    return (
      libraryQueryMember([record], name, model.file.rules.library, (result) => assumed(FUNCTION, [result])) ?? found
    );
  // A scope that a base or a mixin declares still queries this class.
  return found?.map((one) => (one.is === "named" && isScope(one.definition) ? { ...one, receiver: record } : one));
}

/** The column behind a member that a model does not declare. */
export function columnOf({ file, symbol }: Definition, name: string, { sources }: Resolver): Resolution[] | undefined {
  const { table } = symbol;
  if (!table) return undefined;
  const columns = sources
    .having("member", `${table}.${name}`, file)
    .flatMap((schema) => schema.named(name))
    .filter((column) => column.symbol.parent === table);
  return columns.length > 0 ? inferred(columns.map(named)) : undefined;
}

function libraryQueryMember(
  records: Resolution[],
  name: string,
  library: Library | undefined,
  method: (result: Resolution[]) => Resolution,
): Resolution[] | undefined {
  if (library?.has("holdsQuery", name)) return queryOf(records, library);
  if (library?.has("givesQuery", name)) return [method(queryOf(records, library))];
  return library?.has("givesRecord", name) ? [method(inferred(records))] : undefined;
}

function isScope(definition: Definition): boolean {
  return isMarked(definition, "scope");
}
