import { posix } from "node:path";
import { conventionsOf } from "../../languages/registry.ts";
import { labelsOf } from "../../memory/notes/labels.ts";
import { BrainError, type ErrorKind } from "../../platform/errors.ts";
import { clip } from "../../render/budget.ts";
import type { LocatedSymbol } from "../../store/code-index.ts";
import { isTypeKind, type SymbolFact } from "../../syntax/facts.ts";
import { fold, nearest } from "../../text/nearest.ts";
import { unicodeForms } from "../../text/unicode-forms.ts";
import type { CheckoutIndex } from "../checkout-index.ts";
import { fileIfAny, findFile, splitLines } from "../files/find-file.ts";
import { allSymbolsIn, nestingOf, symbolsIn } from "../navigation.ts";
import { withMentions } from "../uses/mentions.ts";
import { areParts } from "./members.ts";

export interface SymbolName {
  /**
   * `total`, or with its owner, namespace or module in front: `Cart.total`, `shop::Cart::total`. Also as answers and
   * notes print it: `cart.ts::total`, `cart.ts:12`, `add(int, int)`.
   */
  symbol: string;
  /** It may end in `:line`. */
  file?: string | undefined;
  /** Any line of the definition, 1-based. */
  line?: number | undefined;
}

const SEPARATOR = /::|->|[.#\\:/]/;
/** A folder or an extension, which the first part of a name like `shop::Cart` has not. */
const PATH = /\/|\.[a-z]\w*$/;
/** The parameters and the ordinal that tell overloads apart in a note's label. */
const LABEL_END = /(?<=.)(?:\(.*\)(?:#\d+)?|#\d+)$/s;
/** A search for symbols gives equal names first, in any case. */
const MAX_IN_OTHER_CASE = 200;
const MAX_CANDIDATES = 12;
const MAX_SUGGESTIONS = 5;
const MAX_NAMESAKES_NAMED = 3;
const TRY_SEARCH = "A search finds code by what it does, and with a pattern any text.";

export class AmbiguousName extends BrainError {
  constructor(
    readonly candidates: LocatedSymbol[],
    message: string,
  ) {
    super("invalid", message, { isLookup: true });
  }
}

/** The one symbol that a request names. Several are an `invalid` error that lists them; none is a `missing` error. */
export function findSymbol(index: CheckoutIndex, written: SymbolName, missing: ErrorKind = "not_found"): LocatedSymbol {
  const name = withPlaceApart(index, written);
  const path = name.file === undefined ? undefined : findFile(index, name.file, missing).path;
  const named = candidatesFor(index, name, path);
  const [first, ...others] = name.line === undefined ? likeliest(index, named, path) : atLine(named, name.line);
  if (!first)
    throw withMentions(notFound(index, name, path, named, missing), index, partsOf(name.symbol).at(-1) ?? name.symbol);
  if (others.length === 0) return first;
  throw new AmbiguousName(
    [first, ...others],
    `'${clip(written.symbol, 200)}' is ambiguous: ${others.length + 1} symbols have that name. ` +
      `Write Parent.name, or give one's FILE:LINE as the name or the file:\n${listOf(index, [first, ...others])}`,
  );
}

/** What a reader should know of how a name led to its symbol. `alsoShown` are the namesakes that the answer has too. */
export function remarksOn(
  index: CheckoutIndex,
  written: SymbolName,
  found: LocatedSymbol,
  alsoShown: LocatedSymbol[] = [],
): string[] {
  const { symbol: asked, file, line } = withPlaceApart(index, written);
  const { name, parent, enclosing, start } = found.symbol;
  const hasOtherCase =
    !asked.normalize().includes(name.normalize()) &&
    asked.toLowerCase().endsWith(name.toLowerCase()) &&
    !asked.includes("/");
  const others = symbolsIn(index, found.path).filter(
    (other) =>
      other.symbol.name === name &&
      other.symbol.parent === parent &&
      other.symbol.enclosing === enclosing &&
      other.symbol.start !== start &&
      isCompanion(index, other),
  );
  const places = others.map(({ path, symbol }) => `${path}:${symbol.nameLine}`).join(", ");
  const named = line === undefined ? symbolsNamed(index, asked, true, file === undefined ? undefined : found.path) : [];
  const passedOver = named.filter((other) => [found, ...alsoShown].every((shown) => isApart(index, other, shown)));
  return [
    passedOver.length > 0 && namesakesRemark(passedOver),
    hasOtherCase && `No symbol is called '${clip(asked, 200)}'. This one differs only in case.`,
    line === undefined && places && `${qualifiedName(found.symbol)} has other signatures or accessors at ${places}.`,
  ].flatMap((remark) => remark || []);
}

/** Whether a namesake is a symbol in its own right, and not a local, or a constructor, part or companion of `shown`. */
function isApart(index: CheckoutIndex, namesake: LocatedSymbol, shown: LocatedSymbol): boolean {
  const { path, symbol } = shown;
  const other = namesake.symbol;
  if (other.scope || other.kind === "constructor" || areParts(shown, namesake)) return false;
  const isSame = namesake.path === path && other.start === symbol.start && other.kind === symbol.kind;
  return !isSame && !(other.parent === symbol.parent && isCompanion(index, namesake));
}

function namesakesRemark(namesakes: LocatedSymbol[]): string {
  const named = namesakes
    .slice(0, MAX_NAMESAKES_NAMED)
    .map(({ path, symbol }) => `${symbol.kind} ${qualifiedName(symbol)} (${path}:${symbol.nameLine})`);
  const more = namesakes.length - named.length;
  return `Other symbols have this name: ${named.join(", ")}${more > 0 ? ` and ${more} more` : ""}.`;
}

/** Takes the file and line out of wherever they were written. The name is "" if only they are given. */
function withPlaceApart(index: CheckoutIndex, { symbol, file, line }: SymbolName): SymbolName {
  const [, head = symbol, rest] = /^(.+?)::(.+)$/s.exec(symbol) ?? [];
  const inName = splitLines(index, head);
  const hasPlace =
    (rest !== undefined || inName.first !== undefined) && (PATH.test(inName.file) || fileIfAny(index, inName.file));
  if (hasPlace) return { symbol: rest ?? "", file: inName.file, line: line ?? inName.first };
  const inFile = file === undefined ? undefined : splitLines(index, file);
  return { symbol, file: inFile?.file, line: line ?? inFile?.first };
}

/** The first way of reading the name that finds any. */
function candidatesFor(index: CheckoutIndex, { symbol: written, line }: SymbolName, path?: string): LocatedSymbol[] {
  if (written === "") {
    const isThere = ({ isMinor, symbol }: LocatedSymbol): boolean =>
      !isMinor || (symbol.nameLine === line && !symbol.isImplied && !symbol.scope);
    return path === undefined ? [] : allSymbolsIn(index, path).filter(isThere);
  }
  const exactly = (name: string, withMinor = true): LocatedSymbol[] =>
    unicodeForms(name).flatMap((form) => symbolsNamed(index, form, withMinor, path));
  const readings = [
    // A field takes no name from a function or a type: its line tells it apart.
    () => exactly(written, line !== undefined),
    () => exactly(written),
    () => withLabel(index, exactly(written.replace(LABEL_END, "")), written),
    () => inOtherCase(index, written, path),
  ];
  return readings.reduce((found: LocatedSymbol[], read) => (found.length > 0 ? found : read()), []);
}

/** Those that a note's label, such as `add(int, int)`, names. Bare `()` only says that it is a function. */
function withLabel(index: CheckoutIndex, named: LocatedSymbol[], written: string): LocatedSymbol[] {
  const ending = (label: string): string | undefined => LABEL_END.exec(label)?.[0].replace(/\s/g, "").normalize();
  const fitting = named.filter(({ path, symbol, isMinor }) => {
    if (isMinor) return written.endsWith("#0");
    const symbols = index.code.symbolsOf(path);
    const labels =
      labelsOf(symbols)[symbols.findIndex(({ start, name }) => start === symbol.start && name === symbol.name)];
    return labels && ending(labels.identity) === ending(written);
  });
  return fitting.length === 0 && written.endsWith("()") ? named : fitting;
}

function inOtherCase(index: CheckoutIndex, written: string, path?: string): LocatedSymbol[] {
  const parts = partsOf(written.normalize().toLowerCase());
  const [bare = ""] = parts.slice(-1);
  const similar =
    path === undefined ? index.code.searchSymbols(bare, { limit: MAX_IN_OTHER_CASE }) : symbolsIn(index, path);
  return similar.filter(
    ({ symbol }) => endsWith(partsOf(qualifiedName(symbol).normalize().toLowerCase()), parts) && parts.length > 0,
  );
}

/** An overload's stub, or a property's setter or deleter: it belongs to another definition of the same name. */
function isCompanion({ code }: CheckoutIndex, { path, language, symbol }: LocatedSymbol): boolean {
  const lead = symbol.leadStart < symbol.start ? code.textOf(path)?.slice(symbol.leadStart, symbol.start) : "";
  return conventionsOf(language).isCompanion?.(symbol, lead ?? "") === true;
}

export function qualifiedName({ parent, name }: SymbolFact): string {
  return parent ? `${parent}.${name}` : name;
}

function symbolsNamed(checkout: CheckoutIndex, written: string, withMinor: boolean, path?: string): LocatedSymbol[] {
  const withName = (name: string): LocatedSymbol[] =>
    path === undefined
      ? checkout.code.definitionsOf(name)
      : allSymbolsIn(checkout, path).filter(({ symbol }) => symbol.name === name || symbol.alias === name);
  // A name may hold separators itself (`Shop.Cart`, `operator->`), so the longest reading is tried first.
  const readings = [...written.matchAll(new RegExp(`^|${SEPARATOR.source}`, "g"))].slice(0, 12);
  for (const { index, 0: separator } of readings) {
    const qualifiers = partsOf(written.slice(0, index));
    const named = withName(written.slice(index + separator.length)).filter(({ isMinor }) => withMinor || !isMinor);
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

/** Many languages name a module by its path. */
function isInModule({ path, language, symbol }: LocatedSymbol, qualifiers: string[]): boolean {
  const { dir, name } = posix.parse(path);
  const module = dir && name === conventionsOf(language).folderModule ? dir : posix.join(dir, name);
  return endsWith([...partsOf(module), ...partsOf(symbol.parent ?? "")], qualifiers);
}

function partsOf(name: string): string[] {
  return name.split(SEPARATOR).filter(Boolean);
}

function endsWith(parts: string[], ending: string[]): boolean {
  return ending.every((part, position) => part === parts[parts.length - ending.length + position]);
}

function isVariant(index: CheckoutIndex, located: LocatedSymbol): boolean {
  return (
    conventionsOf(located.language).innerModulesHoldVariants === true &&
    nestingOf(index, located)
      .slice(1)
      .some(({ kind }) => kind === "module")
  );
}

/** Drops those that a bare name hardly means. Each can still be reached by its parent or its line. */
function likeliest(index: CheckoutIndex, named: LocatedSymbol[], path?: string): LocatedSymbol[] {
  const hasType = named.some(({ symbol }) => isTypeKind(symbol.kind) && symbol.parent === null);
  const preferences: ((symbol: SymbolFact, located: LocatedSymbol) => boolean)[] = [
    ({ kind }) => kind !== "constructor",
    ({ scope }, located) => scope === undefined && !isVariant(index, located),
    ({ parent }) => parent === null && (path !== undefined || hasType),
  ];
  const likely = preferences.reduce((kept, prefers) => {
    const preferred = kept.filter((located) => prefers(located.symbol, located));
    return preferred.length ? preferred : kept;
  }, named);
  const isOneType = likely.every((part) => likely[0] && areParts(likely[0], part));
  return isOneType ? mainPart(likely) : withoutCompanions(index, likely);
}

/** Of a type that is declared in several places, the part in the file named after it, or else the longest. */
function mainPart(parts: LocatedSymbol[]): LocatedSymbol[] {
  const weightOf = ({ path, symbol: { name, start, end } }: LocatedSymbol): number =>
    fold(posix.parse(path).name) === fold(name) ? Number.MAX_SAFE_INTEGER : end - start;
  return parts.toSorted((a, b) => weightOf(b) - weightOf(a)).slice(0, 1);
}

function withoutCompanions(index: CheckoutIndex, named: LocatedSymbol[]): LocatedSymbol[] {
  const owners = new Set(named.map(({ symbol }) => symbol.parent));
  if (named.length === 1 || owners.size > 1) return named;
  const defined = named.filter((located) => !isCompanion(index, located));
  return defined.length ? defined : named;
}

function atLine(named: LocatedSymbol[], line: number): LocatedSymbol[] {
  const onLine = named.filter(({ symbol }) => symbol.startLine === line || symbol.nameLine === line);
  const starting = onLine.some(({ isMinor }) => !isMinor) ? onLine.filter(({ isMinor }) => !isMinor) : onLine;
  const around = starting.length
    ? starting
    : named.filter(({ symbol }) => symbol.startLine <= line && line <= symbol.endLine);
  // In one file, the last is the innermost.
  return [...new Map(around.map((located) => [located.path, located])).values()];
}

function notFound(
  index: CheckoutIndex,
  name: SymbolName,
  path: string | undefined,
  named: LocatedSymbol[],
  kind: ErrorKind,
): BrainError {
  if (name.symbol === "")
    return new BrainError(kind, `No symbol is at ${path}:${name.line}. Give a line inside a definition.`);
  const message = whyMissing(index, name, path, named);
  const commandHint = message.endsWith(TRY_SEARCH) ? "`brain symbols TEXT` finds part of a name." : undefined;
  return new BrainError(kind, message, { commandHint, isLookup: true });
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
  return `${subject} ${TRY_SEARCH}`;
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
