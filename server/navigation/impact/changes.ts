import { posix } from "node:path";
import { isDocumentLanguage } from "../../indexing/classify.ts";
import { detectLanguage } from "../../languages/detect.ts";
import type { SymbolFact } from "../../languages/facts.ts";
import { moduleStem } from "../../languages/names.ts";
import { innermostAt, isCodeAt } from "../../languages/offsets.ts";
import type { CodeFile } from "../../store/code-index.ts";
import { isTestFile, type Navigation } from "../navigation.ts";
import { sourceText } from "../source-text.ts";
import type { ChangedFile } from "./git-diff.ts";
import type { ImpactSearch } from "./impact-search.ts";
import { type Dependent, importersOf } from "./test-search.ts";

/** Tells `search` what a diff changed in one file. False if the call graph has nothing to say about the file. */
export function traceChanges(navigation: Navigation, search: ImpactSearch, changed: ChangedFile): boolean {
  const { code } = navigation;
  const { path } = changed;
  const removed = removedDefinitions(navigation, changed);
  for (const { name, line } of removed) {
    search.changeOther(path, line, `${name} (removed)`, () => usesOfRemoved(navigation, name, path));
  }
  const file = code.file(path);
  const outline = file && code.outline(file);
  if (
    !file ||
    !outline ||
    outline.symbols.length + outline.minorSymbols.length + outline.tests.length + outline.imports.length === 0
  ) {
    return removed.length > 0;
  }

  const { symbols, looseLine } = changedParts(navigation, search, file, changed);
  for (const symbol of symbols) search.changeSymbol({ path, language: file.language, symbol });
  // Beside changed definitions, a change at the top level is nearly always their imports.
  if (looseLine !== undefined && symbols.length + removed.length === 0 && !isTestFile(navigation, path)) {
    search.changeOther(path, looseLine, "(top level)", () => importersOf(navigation, path));
  }
  if (isTestFile(navigation, path)) search.changeTest(path);
  return true;
}

/** The innermost definitions that hold a changed line, and the first changed line of code that none holds. */
function changedParts(
  navigation: Navigation,
  search: ImpactSearch,
  file: CodeFile,
  { hunks }: ChangedFile,
): { symbols: SymbolFact[]; looseLine: number | undefined } {
  const outline = navigation.code.outline(file);
  const source = sourceText(navigation, file.path);
  const nonCode = navigation.code.rangesOf(file.path)?.nonCode ?? [];
  // Decorators belong to their definition, and `export` before it does too.
  const spans = [...outline.symbols, ...outline.minorSymbols.filter(({ isImplied }) => !isImplied)]
    .filter(({ scope }) => !scope)
    .map((symbol) => ({ symbol, start: source.startOf(source.lineAt(symbol.leadStart)), end: symbol.end }))
    .sort((a, b) => a.start - b.start);
  const symbols = new Set<SymbolFact>();
  let looseLine: number | undefined;
  // A changed field changes its type too, or the variable whose key it is.
  const withOwner = (symbol: SymbolFact): SymbolFact[] =>
    [symbol].concat((symbol.kind === "field" && outline.symbols[symbol.enclosing ?? -1]) || []);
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

const NAME = String.raw`([\p{L}_$][\p{L}\p{N}\p{M}_$]*[?!]?)`;
const KEYWORDS = "function\\*?|func|fun|fn|def|defp|class|struct|interface|trait|enum|record|type|object|module";
const NOT_STATEMENT = String.raw`(?!(?:if|else|for|foreach|while|switch|catch|return|await|throw|new|yield|case|using|lock|go|defer)\b)`;

/** The old version of a file is not parsed, so its definitions are told by the look of their first lines. */
const DEFINITIONS = [
  // `def total`, `func (c *Cart) Total`, `function M.total`
  String.raw`^\s*(?:[\w()]+\s+)*(?:${KEYWORDS})\s+(?:\([^)]*\)\s*|\w+[.:])?${NAME}`,
  // `export const total =`
  String.raw`^(?:export\s+|pub\s+)?(?:const|let|var|static)\s+${NAME}`,
  // `public int Total(`, `static char *total(`
  String.raw`^\s*${NOT_STATEMENT}(?:[\w<>[\],.?:*&]+\s+)+[*&]*(?:\w+::)*${NAME}\s*\([^;]*(?:=>.*)?$`,
  // `total(items: Item[]): number {`
  String.raw`^\s*${NOT_STATEMENT}${NAME}\s*\([^()]*\)[^(){};=]*\{`,
].map((source) => new RegExp(source, "u"));

const MAX_LINE_LENGTH = 300;
const MAX_FILES = 200;
/** That a use of a removed definition's name meant that one. */
const REMOVED_LIKELIHOOD = 0.8;

/** The definitions that a diff took out of a file, by deleting or renaming them. */
function removedDefinitions({ code }: Navigation, { path, hunks }: ChangedFile): { name: string; line: number }[] {
  const language = code.file(path)?.language ?? detectLanguage(path, "");
  if (!language || isDocumentLanguage(language)) return [];
  const remaining = new Set([...code.symbolsOf(path), ...code.minorSymbolsOf(path)].map(({ name }) => name));
  const lines = new Map<string, number>();
  for (const { line, removed } of hunks) {
    for (const text of removed) {
      const start = text.slice(0, MAX_LINE_LENGTH);
      const name = DEFINITIONS.map((pattern) => pattern.exec(start)?.[1]).find(Boolean);
      if (name && !remaining.has(name) && !lines.has(name)) lines.set(name, Math.max(1, line));
    }
  }
  return [...lines].map(([name, line]) => ({ name, line }));
}

/** What still uses the name. If something else has it too, only files near the old definition or importing it count. */
function usesOfRemoved({ code }: Navigation, name: string, oldPath: string): Dependent[] {
  const importers = new Set(code.filesWith("loads", moduleStem(oldPath)).map(({ path }) => path));
  const definers = new Set(code.filesWith("defines", name).map(({ path }) => path));
  const isNear = ({ path }: CodeFile): boolean => importers.has(path) || posix.dirname(path) === posix.dirname(oldPath);
  const users = code
    .filesWith("refers", name)
    .filter((file) => definers.size === 0 || (isNear(file) && !definers.has(file.path)));
  return users.slice(0, MAX_FILES).flatMap((file) => {
    const { path, language } = file;
    const uses = code.usage(file).references.filter((reference) => reference.name === name);
    return uses.map(({ at, line }): Dependent => {
      const symbol = innermostAt(code.outline(file).symbols, at);
      return {
        path,
        line,
        offset: at,
        enclosing: symbol ? { path, language, symbol } : null,
        confidence: "possible",
        likelihood: REMOVED_LIKELIHOOD,
      };
    });
  });
}
