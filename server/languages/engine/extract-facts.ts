import type { QueryMatch } from "web-tree-sitter";
import type { CodeFacts, ExtensionFact, SymbolFact, TestFact } from "../facts.ts";
import type { Language } from "../language.ts";
import { outermostFirst } from "../offsets.ts";
import { BindingReader } from "./bindings.ts";
import { Captures, nameStart } from "./captures.ts";
import { Outline } from "./definitions.ts";
import { ExpressionReader } from "./expressions.ts";
import type { Frames } from "./frames.ts";
import { readExports, readImports, readNamespaces } from "./imports.ts";
import { recoverDefinitions } from "./recovery.ts";
import { readReferences } from "./references.ts";
import { Source, unquote } from "./source.ts";

/** Turns the matches of a language's query into facts. The tree must still be alive. */
export function extractFacts(
  language: Language,
  matches: QueryMatch[],
  text: string,
  path: string,
): Omit<CodeFacts, "firstErrorLine"> {
  const { adjust } = language;
  const captures = new Captures(matches, adjust && ((capture) => adjust(capture, text)));
  const source = new Source(text, captures);
  for (const recovered of recoverDefinitions(captures, source)) captures.add(recovered);
  const expressions = new ExpressionReader(source, captures);
  const namespaces = readNamespaces(captures, source);
  const { imports, boundNames } = readImports(language, captures, source);
  const outline = new Outline(language, source, namespaces, captures, boundNames);
  const declared = new Set([...boundNames, ...captures.all("definition").map(nameStart)]);

  const bindings = new BindingReader(source, captures, outline, expressions);
  const locals = bindings.locals(declared);
  bindings.assignValues();
  const extensions = assignBases(captures, source, outline.frames);
  const symbols = outline.definitions.map(({ symbol, decorators }) =>
    Object.assign(symbol, language.refine?.(symbol, { decorators, path })),
  );
  for (const generic of captures.all("generic")) declared.add(generic.start);
  const references = readReferences(captures, source, expressions, declared, locals);
  if (language.rules.implicitCalls) {
    for (const reference of references) if (reference.kind === "mention") reference.kind = "call";
  }

  return {
    symbols,
    tests: readTests(captures, source, symbols),
    namespaces,
    imports,
    exports: readExports(captures, source, expressions),
    fields: bindings.fields(),
    extensions,
    locals,
    references,
    nonCode: source.nonCode,
  };
}

/** Gives each type its bases, and returns the extensions with theirs. */
function assignBases(captures: Captures, source: Source, frames: Frames): ExtensionFact[] {
  for (const base of captures.distinct("base")) {
    const frame = frames.nearest(frames.at(base.start), ({ owner }) => owner !== undefined);
    frame?.bases.push(source.phrase(base));
    if (frame?.symbol) frame.symbol.bases = frame.bases;
  }
  const extensions = new Set(captures.all("extension").map(({ start }) => frames.at(start)));
  return [...extensions].flatMap(({ start, end, owner, bases }) => (owner ? [{ start, end, owner, bases }] : []));
}

function readTests(captures: Captures, source: Source, symbols: SymbolFact[]): TestFact[] {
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
