import type { Definition } from "../../languages/framework.ts";
import { type LocatedSymbol, locatedSymbols } from "../../store/code-index.ts";
import { isCallableKind, isTypeKind, WHOLE_MODULE } from "../../syntax/facts.ts";
import { pathOf } from "../../syntax/trees.ts";
import type { Extent, Handling, ValueReader } from "../links/value-reader.ts";

/** Also through a local that holds it. */
export function handlerIn(reader: ValueReader, argument: Extent): Handling {
  const direct = reader.handlerIn(argument);
  const locals = direct.handler ? [] : reader.text(argument.path).steps(null, argument);
  const values = locals.flatMap((step) => (step.args ? [] : (reader.valueOf(argument.path, step) ?? [])));
  return (
    values
      .map((value) => reader.handlerIn(value))
      .findLast(({ handler }) => handler && isCallableKind(handler.symbol.kind)) ?? direct
  );
}

/** A handler as a framework's rules see it. */
export function definitionOf(reader: ValueReader, located: LocatedSymbol): Definition {
  const { name, kind, end } = located.symbol;
  const isType = isTypeKind(kind);
  const lineage = isType ? [located, ...reader.graph.ancestors(located)] : [];
  const lead = leadOf(reader, located);
  return {
    name,
    isType,
    lead,
    code: reader.text(located.path).slice({ start: located.symbol.leadStart + lead.length, end }),
    methods: lineage.flatMap((type) => methodsOf(reader, type)).map((method) => definitionOf(reader, method)),
    bases: lineage.flatMap(({ symbol }) => symbol.bases ?? []).flatMap((base) => pathOf(base).at(-1) ?? []),
  };
}

/** All that stands before a definition's name. */
export function leadOf(reader: ValueReader, { path, symbol }: LocatedSymbol): string {
  const text = reader.text(path);
  const { leadStart, end, name, nameLine } = symbol;
  let at = text.masked.indexOf(name, leadStart);
  while (at >= 0 && at < end && text.lineAt(at) < nameLine) at = text.masked.indexOf(name, at + 1);
  const lineEnd = text.masked.indexOf("\n", at);
  // An annotation on the same line may hold the name too.
  const called = text.masked
    .slice(at, lineEnd < 0 ? end : lineEnd)
    .search(new RegExp(`(?<![@[\\w])${name.replace(/\W/g, ".")}\\b`));
  return text.slice({ start: leadStart, end: at < 0 || at >= end ? leadStart : at + Math.max(0, called) });
}

export function methodsOf({ code }: ValueReader, type: LocatedSymbol): LocatedSymbol[] {
  const { start, end, name } = type.symbol;
  return locatedSymbols(code, type.path).filter(
    ({ symbol }) => isCallableKind(symbol.kind) && symbol.parent === name && start <= symbol.start && symbol.end <= end,
  );
}

/** A type's own first, then those of its ancestors in the project. */
export function methodsWithInherited(reader: ValueReader, type: LocatedSymbol): LocatedSymbol[] {
  const lineage = isTypeKind(type.symbol.kind) ? [type, ...reader.graph.ancestors(type)] : [];
  return lineage.flatMap((owner) => methodsOf(reader, owner));
}

/** The innermost type around a definition. */
export function ownerOf({ code }: ValueReader, { path, language, symbol }: LocatedSymbol): LocatedSymbol | undefined {
  const owner = code.symbolsOf(path)[symbol.enclosing ?? -1];
  return owner && isTypeKind(owner.kind) ? { path, language, symbol: owner } : undefined;
}

/** What a file exports by default, or else the type that it is named after, or else the file itself. */
export function handlerOfFile(reader: ValueReader, path: string): Handling {
  const { code, graph } = reader;
  const fact = { module: `./${path.split("/").at(-1)}`, name: WHOLE_MODULE, alias: null, reexport: false, line: 1 };
  const exported = graph.imported(path, fact);
  const handler =
    (Array.isArray(exported) ? exported[0] : undefined) ??
    locatedSymbols(code, path).find(({ symbol }) => isTypeKind(symbol.kind) && `/${path}`.includes(`/${symbol.name}.`));
  return handler ? { handler } : reader.inlineHandler({ path, start: 0, end: reader.text(path).text.length });
}
