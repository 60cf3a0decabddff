import { dropUnknownValues } from "./assignments.ts";
import { BindingReader } from "./bindings.ts";
import { type Captures, nameStart } from "./captures.ts";
import { Outline } from "./definitions.ts";
import { ExpectedTypes } from "./expected-types.ts";
import type { CodeFacts, Span, SymbolFact, TestFact } from "./facts.ts";
import type { Frames } from "./frames.ts";
import { readExports, readImports, readNamespaces } from "./imports.ts";
import type { LanguageSyntax } from "./language-syntax.ts";
import { MinorSymbolReader } from "./minor-symbols.ts";
import { outermostFirst } from "./offsets.ts";
import { recoverDefinitions } from "./recovery.ts";
import { type ParsedText, ReferenceReader } from "./references.ts";
import { SourceText, unquote } from "./source-text.ts";
import { TreeReader } from "./tree-reader.ts";

/** Turns the matches of a language's query into facts. The tree must still be alive. */
export function extractFacts(
  language: LanguageSyntax,
  parsed: ParsedText,
  path: string,
  markup: Span[],
): Omit<CodeFacts, "firstErrorLine"> {
  const { captures, text, root, keywords } = parsed;
  const source = new SourceText(text, captures);
  for (const recovered of recoverDefinitions(captures, source)) captures.add(recovered);
  const trees = new TreeReader(language, source, captures, root, keywords);
  const namespaces = readNamespaces(captures, source);
  const { imports, boundNames, spans: importSpans } = readImports(language, captures, source);
  const outline = new Outline(language, source, trees, namespaces, captures, boundNames);
  assignBases(captures, trees, outline.frames);

  const expected = new ExpectedTypes(source, captures, outline, trees);
  const bindings = new BindingReader(language, source, captures, outline, trees, expected);
  const minor = new MinorSymbolReader(language, source, captures, outline, trees, bindings);
  minor.findObjects(expected);
  bindings.assignValues();
  const locals = bindings.locals(new Set([...boundNames, ...captures.all("definition").map(nameStart)]));
  const symbols = outline.definitions.map(({ symbol, decorators }) =>
    Object.assign(symbol, language.refine?.(symbol, { decorators, path })),
  );
  const { minorSymbols, extensions } = minor.read(bindings.moduleVariables);
  const allSymbols = [...symbols, ...minorSymbols];
  bindings.assignToVariables(allSymbols);
  for (const symbol of allSymbols) dropUnknownValues(symbol);

  const names = captures.all("definition").flatMap(({ parts }) => parts.name ?? []);
  const variables = new Set([...outline.demoted, ...outline.reassignments].map(({ start }) => start));
  const definedNames = names.filter(({ start }) => !variables.has(start));
  const moduleNames = [...importSpans, ...captures.all("namespace").flatMap(({ parts }) => parts.name ?? [])];
  const generics = captures.all("generic");
  const { references, unread } = new ReferenceReader(language, source, captures, trees, expected, {
    defined: new Set([...boundNames, ...minor.declared, ...[...definedNames, ...generics].map(({ start }) => start)]),
    bound: bindings.declared,
    spans: [...moduleNames, ...definedNames],
    names: new Set([
      ...imports.map(({ alias }) => alias),
      ...symbols.flatMap(({ name, parent, kind }) => (parent || kind === "method" || name === "default" ? [] : name)),
    ]),
    locals,
  }).read(parsed);
  const members = bindings.takenMembers.filter(({ at }) => !boundNames.has(at));
  const taken = new Set(members.map(({ at }) => at));

  return {
    symbols,
    minorSymbols,
    extensions,
    tests: readTests(captures, source, symbols),
    namespaces,
    imports,
    exports: readExports(captures, source, trees),
    locals,
    references: [...references.filter(({ at }) => !taken.has(at)), ...members].sort((a, b) => a.at - b.at),
    nonCode: source.nonCode,
    importRanges: bordersOf(moduleNames),
    unreadRanges: bordersOf([...unread, ...markup]),
  };
}

/** Gives each type, and the frame of each extension, its bases. */
function assignBases(captures: Captures, trees: TreeReader, frames: Frames): void {
  for (const base of captures.distinct("base")) {
    const frame = frames.nearest(frames.at(base.start), ({ owner }) => owner !== undefined);
    frame?.bases.push(trees.typeOf(base));
    if (frame?.symbol) frame.symbol.bases = frame.bases;
  }
}

/** The ranges that the spans cover, as ascending starts and ends. */
function bordersOf(spans: Span[]): number[] {
  const borders: number[] = [];
  for (const { start, end } of spans.sort(outermostFirst)) {
    const last = borders.at(-1) ?? -1;
    if (start > last) borders.push(start, end);
    else borders[borders.length - 1] = Math.max(last, end);
  }
  return borders;
}

function readTests(captures: Captures, source: SourceText, symbols: SymbolFact[]): TestFact[] {
  const functions = symbols
    .filter((symbol) => symbol.isTest)
    .map(({ name, signature, start, end, startLine, endLine }) => ({
      name,
      signature,
      start,
      end,
      startLine,
      endLine,
    }));
  const blocks = captures.distinct("test").map((test) => ({
    name: unquote(source.part(test, "name") ?? ""),
    signature: source.phrase(source.firstLineOf(test)),
    start: test.start,
    end: test.end,
    startLine: source.lineAt(test.start),
    endLine: source.lineAt(test.end - 1),
  }));
  return [...functions, ...blocks].sort(outermostFirst);
}
