import { BrainError } from "../../platform/errors.ts";
import { clip } from "../../render/budget.ts";
import { counted } from "../../render/rows.ts";
import type { LocatedSymbol } from "../../store/code-index.ts";
import { contains } from "../../syntax/offsets.ts";
import { fileIfAny, splitLines } from "../files/find-file.ts";
import type { Navigation } from "../navigation.ts";
import { findSymbolOrHandler } from "../routes.ts";
import { AmbiguousName, qualifiedName, type SymbolName } from "./find-symbol.ts";

const MAX_CANDIDATES = 12;

/** What a question is about: a symbol, a request's handler, or else a template, a table or another key. */
export function findTarget(navigation: Navigation, name: SymbolName): LocatedSymbol {
  try {
    return findSymbolOrHandler(navigation, name);
  } catch (error) {
    if (!(error instanceof BrainError)) throw error;
    // Each migration that makes a table anew defines it, and they are one table.
    const isTable = error instanceof AmbiguousName && error.candidates.some(({ symbol }) => symbol.kind === "table");
    const [first, ...others] = error.kind === "not_found" || isTable ? keysFor(navigation, name) : [];
    if (!first) throw error.kind === "not_found" ? withReaders(navigation, name.symbol, error) : error;
    if (others.length === 0) return first;
    const lines = [first, ...others]
      .slice(0, MAX_CANDIDATES)
      .map(({ path, symbol }) => `  ${symbol.name}  ${path}:${symbol.nameLine}`);
    const message = `'${clip(name.symbol, 200)}' is ambiguous: it fits ${others.length + 1} keys. Give one in full:`;
    throw new AmbiguousName([first, ...others], [message, ...lines].join("\n"));
  }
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

function keysFor(navigation: Navigation, { symbol: name, file, line }: SymbolName): LocatedSymbol[] {
  const { graph } = navigation;
  const place = splitLines(navigation, file ?? name);
  const path = fileIfAny(navigation, place.file)?.path;
  const wanted = line ?? place.first;
  if (path !== undefined && wanted !== undefined) {
    const lines = ({ symbol }: LocatedSymbol): boolean =>
      contains({ start: symbol.startLine, end: symbol.endLine + 1 }, wanted);
    return graph.keysIn(path).filter(lines).slice(-1);
  }
  return graph.keysNamed(name).flatMap((all) => all.find((each) => file === undefined || each.path === path) ?? []);
}
