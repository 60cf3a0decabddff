import { posix } from "node:path";
import { isTypeKind, type SymbolFact } from "../languages/facts.ts";
import { BrainError, type ErrorKind } from "../platform/errors.ts";
import { clip } from "../render/budget.ts";
import type { LocatedSymbol } from "../store/code-index.ts";
import type { CheckoutIndex } from "./checkout-index.ts";
import { findFile } from "./find-file.ts";
import { areParts } from "./members.ts";
import { nestingOf, symbolsIn } from "./navigation.ts";
import { fold, nearest } from "./nearest.ts";
import { unicodeForms } from "./unicode-forms.ts";

export interface SymbolName {
  /** `total`, or with its owner, namespace or module in front: `Cart.total`, `shop::Cart::total`. */
  symbol: string;
  file?: string | undefined;
  /** Any line of the definition, 1-based. */
  line?: number | undefined;
}

const SEPARATOR = /::|->|[.#\\:/]/;
const DECLARES_APART = new Set(["c", "cpp", "typescript"]);
const MAX_CANDIDATES = 12;
const MAX_SUGGESTIONS = 5;

/** The one symbol that a request names. Several are an `invalid` error that lists them; none is a `missing` error. */
export function findSymbol(index: CheckoutIndex, name: SymbolName, missing: ErrorKind = "not_found"): LocatedSymbol {
  const path = name.file === undefined ? undefined : findFile(index, name.file, missing).path;
  const named = unicodeForms(name.symbol).flatMap((form) => symbolsNamed(index, form, path));
  const [first, ...others] = name.line === undefined ? likeliest(named, path) : atLine(named, name.line);
  if (!first) throw new BrainError(missing, whyMissing(index, name, path, named));
  if (others.length === 0) return first;
  throw new BrainError(
    "invalid",
    `'${clip(name.symbol, 200)}' is ambiguous: ${others.length + 1} symbols have that name. ` +
      `Write Parent.name, or give the file and line of one (in the CLI, --file FILE:LINE):\n${listOf(index, [first, ...others])}`,
  );
}

export function qualifiedName({ parent, name }: SymbolFact): string {
  return parent ? `${parent}.${name}` : name;
}

function symbolsNamed(checkout: CheckoutIndex, written: string, path?: string): LocatedSymbol[] {
  const withName = (name: string): LocatedSymbol[] =>
    path === undefined
      ? checkout.code.definitionsOf(name)
      : symbolsIn(checkout, path).filter(({ symbol }) => symbol.name === name);
  // A name may hold separators itself (`Shop.Cart`, `operator->`), so the longest reading is tried first.
  const readings = [...written.matchAll(new RegExp(`^|${SEPARATOR.source}`, "g"))].slice(0, 12);
  for (const { index, 0: separator } of readings) {
    const qualifiers = partsOf(written.slice(0, index));
    const named = withName(written.slice(index + separator.length));
    const owned = named.filter(
      (located) =>
        endsWith(partsOf(located.symbol.parent ?? ""), qualifiers) || endsWith(ownersOf(checkout, located), qualifiers),
    );
    const found = owned.length ? owned : named.filter((located) => isInModule(located, qualifiers));
    if (found.length) return found;
  }
  return [];
}

/** Outermost first. Only the last is known of the owners of a method that is declared apart from its type. */
function ownersOf(checkout: CheckoutIndex, located: LocatedSymbol): string[] {
  const outermost = nestingOf(checkout, located).reverse();
  const { namespace, parent } = outermost[0] ?? located.symbol;
  const around = outermost.slice(0, -1).map(({ name }) => name);
  return [namespace, parent, ...around].flatMap((name) => partsOf(name ?? ""));
}

/** Python, JavaScript and Rust name a module by its path. */
function isInModule({ path, symbol }: LocatedSymbol, qualifiers: string[]): boolean {
  const module = path.replace(/(?:\/(?:index|mod|__init__))?\.\w+$/, "");
  return endsWith([...partsOf(module), ...partsOf(symbol.parent ?? "")], qualifiers);
}

function partsOf(name: string): string[] {
  return name.split(SEPARATOR).filter(Boolean);
}

function endsWith(parts: string[], ending: string[]): boolean {
  return ending.every((part, position) => part === parts[parts.length - ending.length + position]);
}

/** Drops those that a bare name hardly means. Each can still be reached by its parent or its line. */
function likeliest(named: LocatedSymbol[], path?: string): LocatedSymbol[] {
  const hasType = named.some(({ symbol }) => isTypeKind(symbol.kind) && symbol.parent === null);
  const preferences: ((symbol: SymbolFact) => boolean)[] = [
    ({ kind }) => kind !== "constructor",
    ({ scope }) => scope === undefined,
    ({ parent }) => parent === null && (path !== undefined || hasType),
  ];
  const likely = preferences.reduce((kept, prefers) => {
    const preferred = kept.filter(({ symbol }) => prefers(symbol));
    return preferred.length ? preferred : kept;
  }, named);
  const isOneType = likely.every((part) => likely[0] && areParts(likely[0], part));
  return isOneType ? mainPart(likely) : withoutPrototypes(likely);
}

/** Of a type that is declared in several places, the part in the file named after it, or else the longest. */
function mainPart(parts: LocatedSymbol[]): LocatedSymbol[] {
  const weightOf = ({ path, symbol: { name, start, end } }: LocatedSymbol): number =>
    fold(posix.parse(path).name) === fold(name) ? Number.MAX_SAFE_INTEGER : end - start;
  return parts.toSorted((a, b) => weightOf(b) - weightOf(a)).slice(0, 1);
}

/** C, C++ and TypeScript declare a function, with no body, apart from its definition. */
function withoutPrototypes(named: LocatedSymbol[]): LocatedSymbol[] {
  const owners = new Set(named.map(({ symbol }) => symbol.parent));
  if (owners.size > 1) return named;
  const defined = named.filter(({ language, symbol }) => !(symbol.isBodiless && DECLARES_APART.has(language ?? "")));
  return defined.length ? defined : named;
}

function atLine(named: LocatedSymbol[], line: number): LocatedSymbol[] {
  const starting = named.filter(({ symbol }) => symbol.startLine === line || symbol.nameLine === line);
  const around = starting.length
    ? starting
    : named.filter(({ symbol }) => symbol.startLine <= line && line <= symbol.endLine);
  // In one file, the last is the innermost.
  return [...new Map(around.map((located) => [located.path, located])).values()];
}

function whyMissing(index: CheckoutIndex, name: SymbolName, path: string | undefined, named: LocatedSymbol[]): string {
  const place = [path !== undefined && ` in ${path}`, named.length > 0 && ` at line ${name.line}`];
  const subject = `Symbol '${clip(name.symbol, 200)}' not found${place.filter(Boolean).join("")}.`;
  const bare = partsOf(name.symbol).at(-1) ?? name.symbol;
  const elsewhere = named.length ? named : index.code.definitionsOf(bare, 100);
  if (elsewhere.length) return `${subject} That name is defined at:\n${listOf(index, elsewhere)}`;
  const names = path === undefined ? index.code.symbolNames() : index.code.symbolsOf(path).map((each) => each.name);
  const longer = index.code.searchSymbols(bare, { pathContains: path, limit: 30 }).map(({ symbol }) => symbol.name);
  const similar = [...new Set([...nearest(names, bare, 30), ...longer])].slice(0, MAX_SUGGESTIONS);
  if (similar.length) return `${subject} Did you mean ${similar.join(", ")}?`;
  return `${subject} \`brain symbols TEXT\` finds part of a name, and \`brain grep\` any text.`;
}

function listOf({ files }: CheckoutIndex, candidates: LocatedSymbol[]): string {
  const rank = ({ path, symbol }: LocatedSymbol): number =>
    (files.indexed.get(path)?.sourceType === "test" ? 2 : 0) + (symbol.parent ? 1 : 0);
  const lines = candidates
    .toSorted((a, b) => rank(a) - rank(b))
    .slice(0, MAX_CANDIDATES)
    .map(({ path, symbol }) => {
      const signature = clip(symbol.signature.replace(/\s+/g, " "), 100);
      return `  ${path}:${symbol.nameLine}  ${qualifiedName(symbol)}  ${signature}`;
    });
  const more = candidates.length - lines.length;
  return [...lines, ...(more ? [`  … and ${more} more`] : [])].join("\n");
}
