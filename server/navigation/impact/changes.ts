import type { CodeFile } from "../../store/code-index.ts";
import { isDataKind, type SymbolFact } from "../../syntax/facts.ts";
import { innermostAt, isCodeAt } from "../../syntax/offsets.ts";
import { fileText } from "../files/file-text.ts";
import { isTestFile, type Navigation } from "../navigation.ts";
import type { ChangedDefinition } from "./breakage.ts";
import type { ChangedFile } from "./git-diff.ts";
import type { ImpactSearch } from "./impact-search.ts";
import type { StaleUse } from "./old-names.ts";
import { type Dependent, importersOf } from "./test-search.ts";

/** That a use of a removed definition's name, on a receiver of unknown type, meant that one. */
const REMOVED_LIKELIHOOD = 0.5;

/** Tells `search` what a diff changed in one file. False if the call graph has nothing to say about the file. */
export function traceChanges(
  navigation: Navigation,
  search: ImpactSearch,
  changed: ChangedFile,
  definitions: ChangedDefinition[],
): boolean {
  const { code } = navigation;
  const { path } = changed;
  const removed = definitions.filter(({ change }) => change !== "parameters");
  for (const definition of removed) traceOldName(navigation, search, definition);
  const file = code.file(path);
  const outline = file && code.outline(file);
  const keys = navigation.graph.keysIn(path).map(({ symbol }) => symbol);
  const parts = outline ? [keys, outline.symbols, outline.minorSymbols, outline.tests, outline.imports] : [];
  if (!file || parts.every(({ length }) => length === 0)) return removed.length > 0;

  const { symbols, looseLine } = changedParts(navigation, search, file, keys, changed);
  for (const symbol of symbols) search.changeSymbol({ path, language: file.language, symbol });
  // Beside changed definitions, a change at the top level is nearly always their imports.
  if (looseLine !== undefined && symbols.length + removed.length === 0 && !isTestFile(navigation, path)) {
    search.changeOther(path, looseLine, "(top level)", () => importersOf(navigation, path));
  }
  if (isTestFile(navigation, path)) search.changeTest(path);
  return true;
}

/** Tells `search` of the lines that still use a definition which was removed or renamed. */
export function traceOldName(navigation: Navigation, search: ImpactSearch, definition: ChangedDefinition): void {
  const { file, line, symbol, change, uses } = definition;
  search.changeOther(file, line, `${symbol} (${change})`, () => uses.flatMap((use) => dependentAt(navigation, use)));
}

/** The innermost definitions that hold a changed line, and the first changed line of code that none holds. */
function changedParts(
  navigation: Navigation,
  search: ImpactSearch,
  file: CodeFile,
  keys: SymbolFact[],
  { hunks }: ChangedFile,
): { symbols: SymbolFact[]; looseLine: number | undefined } {
  const outline = navigation.code.outline(file);
  const source = fileText(navigation, file.path);
  const nonCode = navigation.code.rangesOf(file.path)?.nonCode ?? [];
  // Decorators belong to their definition, and `export` before it does too.
  const spans = [...keys, ...outline.symbols, ...outline.minorSymbols.filter(({ isImplied }) => !isImplied)]
    .filter(({ scope }) => !scope)
    .map((symbol) => ({ symbol, start: source.startOf(source.lineAt(symbol.leadStart)), end: symbol.end }))
    .sort((a, b) => a.start - b.start);
  const symbols = new Set<SymbolFact>();
  let looseLine: number | undefined;
  // A key of a literal may be reached by any use of its variable, as in `PRICES[tier]`.
  const withOwner = (symbol: SymbolFact): SymbolFact[] => {
    const owner = outline.symbols[symbol.enclosing ?? -1];
    return owner && isDataKind(owner.kind) ? [symbol, owner] : [symbol];
  };
  const touch = (offset: number, isCode: boolean): void => {
    const test = innermostAt(outline.tests, offset);
    const holder = innermostAt(spans, offset)?.symbol;
    if (test) search.changeTest(file.path, test);
    else if (holder) for (const changed of withOwner(holder)) symbols.add(changed);
    else if (isCode) looseLine ??= source.lineAt(offset);
  };

  for (const { line, added, removed } of hunks) {
    // The line break before removed lines is inside a definition only if they were.
    if (added === 0 && removed.some((text) => text.trim())) touch(Math.max(0, source.startOf(line + 1) - 1), true);
    for (const [position, text] of source.lines(line, line + added - 1).entries()) {
      const offset = source.startOf(line + position) + text.search(/\S/);
      if (text.trim()) touch(offset, isCodeAt(nonCode, offset));
    }
  }
  return { symbols: [...symbols], looseLine };
}

function dependentAt({ code }: Navigation, { path, line, offset, confidence, kind }: StaleUse): Dependent[] {
  const file = code.file(path);
  if (!file || kind) return [];
  const symbol = innermostAt(code.outline(file).symbols, offset);
  const enclosing = symbol ? { path, language: file.language, symbol } : null;
  return [
    { path, line, offset, enclosing, confidence, likelihood: confidence === "resolved" ? 1 : REMOVED_LIKELIHOOD },
  ];
}
