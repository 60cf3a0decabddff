import type { Capture, Captures } from "./captures.ts";
import { type ExpressionReader, UNKNOWN } from "./expressions.ts";
import type { ExportFact, ImportFact, NamespaceFact, Span } from "./facts.ts";
import type { Language } from "./language.ts";
import { innermostAt, outermostFirst } from "./offsets.ts";
import { type Source, unquote } from "./source.ts";

interface Imports {
  imports: ImportFact[];
  /** Where the names that they bind start. `const fs = require("fs")` declares no variable. */
  boundNames: Set<number>;
  /** Their modules, names and aliases, in source order. */
  spans: Span[];
}

export function readImports(language: Language, captures: Captures, source: Source): Imports {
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

export function readExports(captures: Captures, source: Source, expressions: ExpressionReader): ExportFact[] {
  return captures.all("export").flatMap((capture) => {
    const expression = capture.fixed?.value ?? expressions.read(capture);
    const name = source.part(capture, "alias") ?? expression;
    return expression === UNKNOWN ? [] : [{ name, expression }];
  });
}

function bindsName({ parts, fixed }: Capture): boolean {
  return Boolean(parts.name ?? parts.alias ?? fixed?.name ?? fixed?.alias);
}

export function readNamespaces(captures: Captures, source: Source): NamespaceFact[] {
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
