import type { Capture, Captures } from "./captures.ts";
import type { ExportFact, ImportFact, NamespaceFact, Span } from "./facts.ts";
import type { LanguageSyntax } from "./language-syntax.ts";
import { innermostAt, outermostFirst } from "./offsets.ts";
import { type SourceText, unquote } from "./source-text.ts";
import type { TreeReader } from "./tree-reader.ts";
import { isUnknown } from "./trees.ts";

interface Imports {
  imports: ImportFact[];
  /** Where the names that they bind start. `const fs = require("fs")` declares no variable. */
  boundNames: Set<number>;
  /** Their modules, names and aliases, in source order. */
  spans: Span[];
}

export function readImports(language: LanguageSyntax, captures: Captures, source: SourceText): Imports {
  const byBinding = new Map<number, Capture>();
  const all = [...captures.all("import"), ...captures.all("reexport")].sort((a, b) => a.pattern - b.pattern);
  const modulesWithBinding = new Set(all.filter(bindsName).map(({ start }) => start));
  for (const capture of all) {
    if (!bindsName(capture) && modulesWithBinding.has(capture.start)) continue;
    const { start } = capture.parts.alias ?? capture.parts.name ?? capture;
    if (!byBinding.has(start)) byBinding.set(start, capture);
  }
  const imports = [...byBinding]
    .sort(([a], [b]) => a - b)
    .flatMap(([, capture]) => {
      const name = source.part(capture, "name");
      const written: ImportFact = {
        module: unquote(source.phrase(capture)),
        name,
        alias: source.part(capture, "alias") ?? (name === "*" ? null : name),
        reexport: capture.role === "reexport",
        line: source.lineAt(capture.start),
      };
      return language.readImport?.(written, capture.node) ?? [written];
    });
  const spans = all.flatMap((capture) => [capture, capture.parts.name ?? [], capture.parts.alias ?? []].flat());
  for (const { parts } of captures.all("export")) if (parts.alias) spans.push(parts.alias);
  return { imports, boundNames: new Set(byBinding.keys()), spans: spans.sort(outermostFirst) };
}

export function readExports(captures: Captures, source: SourceText, trees: TreeReader): ExportFact[] {
  return captures.all("export").flatMap((capture) => {
    const expression = trees.expressionOf(capture);
    const name = source.part(capture, "alias") ?? source.phrase(capture);
    return isUnknown(expression) ? [] : [{ name, expression }];
  });
}

function bindsName({ parts, fixed }: Capture): boolean {
  return Boolean(parts.name ?? parts.alias ?? fixed?.name ?? fixed?.alias);
}

export function readNamespaces(captures: Captures, source: SourceText): NamespaceFact[] {
  const declarations = captures.distinct("namespace");
  const namespaces: NamespaceFact[] = [];
  for (const [index, declaration] of declarations.entries()) {
    const { start, parts } = declaration;
    const own = (source.part(declaration, "name") ?? "").replace(/::|\\/g, ".");
    const outer = innermostAt(namespaces, start);
    const next = parts.body ? undefined : declarations.find((other, position) => position > index && !other.parts.body);
    const end = parts.body ? declaration.end : (next?.start ?? source.text.length);
    namespaces.push({ name: [outer?.name, own].filter(Boolean).join("."), start, end });
  }
  return namespaces;
}
