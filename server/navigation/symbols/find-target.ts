import { BrainError } from "../../platform/errors.ts";
import { clip } from "../../render/budget.ts";
import { counted } from "../../render/rows.ts";
import type { LocatedSymbol } from "../../store/code-index.ts";
import { contains } from "../../syntax/offsets.ts";
import { fileIfAny, splitLines } from "../files/find-file.ts";
import { isTestFile, type Navigation } from "../navigation.ts";
import { findSymbolOrHandler } from "../routes.ts";
import { AmbiguousName, qualifiedName, type SymbolName } from "./find-symbol.ts";

const MAX_CANDIDATES = 12;

/** What a question is about: a symbol, a request's handler, or else a template, a table or another key. */
export function findTarget(navigation: Navigation, name: SymbolName): LocatedSymbol {
  const [, kind, key = ""] = /^(table|template|key) (.+)/.exec(name.symbol) ?? [];
  const asked = kind === undefined ? undefined : keyFor(navigation, { ...name, symbol: key }, kind);
  if (asked) return asked;
  // Many a field or a relation is named after a table, and each migration that makes the table anew defines it.
  const orTable = (found: LocatedSymbol[]): LocatedSymbol | undefined => {
    const yields = ({ path, symbol }: LocatedSymbol): boolean =>
      symbol.kind === "table" || symbol.parent !== null || symbol.scope !== undefined || isTestFile(navigation, path);
    return found.every(yields) && isTable(navigation, name) ? keyFor(navigation, name, "table") : undefined;
  };
  try {
    const found = findSymbolOrHandler(navigation, name);
    return orTable([found]) ?? found;
  } catch (error) {
    if (error instanceof AmbiguousName) return orTable(error.candidates) ?? rethrow(error);
    if (!(error instanceof BrainError) || error.kind !== "not_found" || navigation.code.needs?.isLacking) throw error;
    return keyFor(navigation, name) ?? rethrow(withReaders(navigation, name.symbol, error));
  }
}

/** For a name that led to something else. */
export function tableRemark(navigation: Navigation, name: SymbolName, { symbol }: LocatedSymbol): string[] {
  const isPassedOver = symbol.kind !== "table" && isTable(navigation, name);
  return isPassedOver
    ? [`A table has this name too. Ask for 'table ${name.symbol}' to see what reads and writes it.`]
    : [];
}

function isTable({ graph }: Navigation, { symbol, file, line }: SymbolName): boolean {
  return (
    file === undefined && line === undefined && /^[a-z_][a-z\d_]*$/.test(symbol) && graph.isSpeltOut("table", symbol)
  );
}

function rethrow(error: BrainError): never {
  throw error;
}

function keyFor(navigation: Navigation, name: SymbolName, kind?: string): LocatedSymbol | undefined {
  const found = keysFor(navigation, name, kind);
  if (found.length < 2) return found[0];
  const lines = found
    .slice(0, MAX_CANDIDATES)
    .map(({ path, symbol }) => `  ${symbol.name}  ${path}:${symbol.nameLine}`);
  const message = `'${clip(name.symbol, 200)}' is ambiguous: it fits ${found.length} keys. Give one in full, or its FILE:LINE:`;
  throw new AmbiguousName(found, [message, ...lines].join("\n"));
}

/** Most environment variables are set outside the project. */
function withReaders({ graph }: Navigation, name: string, error: BrainError): BrainError {
  const readers = /^[A-Z][A-Z\d_]+$/.test(name) ? graph.placesNaming("variable", name) : [];
  if (readers.length === 0) return error;
  const lines = readers
    .slice(0, MAX_CANDIDATES)
    .map(({ path, line, enclosing }) =>
      `  ${path}:${line}  ${enclosing ? qualifiedName(enclosing.symbol) : ""}`.trimEnd(),
    );
  const heading = `No indexed file sets the environment variable ${name}, and \`.env\` files are never read. It is used at ${counted(readers.length, "place")}:`;
  const mentions = error.message.split("\n").slice(1);
  return new BrainError(error.kind, [heading, ...lines, ...mentions].join("\n"), {
    ...error.options,
    commandHint: undefined,
  });
}

function keysFor(navigation: Navigation, { symbol: name, file, line }: SymbolName, kind?: string): LocatedSymbol[] {
  const { graph } = navigation;
  const place = splitLines(navigation, file ?? name);
  const path = fileIfAny(navigation, place.file)?.path;
  const wanted = line ?? place.first;
  if (path !== undefined && wanted !== undefined) {
    const lines = ({ symbol }: LocatedSymbol): boolean =>
      contains({ start: symbol.startLine, end: symbol.endLine + 1 }, wanted);
    return graph.keysIn(path).filter(lines).slice(-1);
  }
  return graph
    .keysNamed(name, kind)
    .flatMap((all) => all.find((each) => file === undefined || each.path === path) ?? []);
}
