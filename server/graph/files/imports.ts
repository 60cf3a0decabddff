// Which files an import loads, and which files import one.

import { posix } from "node:path";
import { foldersAbove } from "../../platform/nearest.ts";
import type { Among } from "../../store/code-index.ts";
import type { ImportFact } from "../../syntax/facts.ts";
import { moduleStem } from "../../syntax/names.ts";
import { unique } from "../memo.ts";
import type { SourceFile, SourceFiles } from "./source-files.ts";

/** The files that one import statement loads, or that declare what it names. */
export function filesLoadedBy(
  { module, name }: Pick<ImportFact, "module" | "name">,
  importer: SourceFile,
  sources: SourceFiles,
): SourceFile[] {
  const separator = importer.rules.modules?.separator;
  const member = name === "*" ? null : name;
  const inner = separator && member ? sources.moduleFiles(joinModule(module, separator, member), importer) : [];
  const files = inner.length > 0 ? inner : sources.moduleFiles(module, importer);
  if (files.length > 0 || !importer.hasNamespaces) return files;
  const dotted = module.replace(/::|\\/g, ".").replace(/^\./, "");
  const keys = [member ? `${dotted}.${member}` : dotted, dotted, `.${dotted}`];
  const declaring = keys.map((key) => sources.having("declares", key, importer)).find(({ length }) => length > 0);
  return declaring ?? (member ? [] : inNamespace(dotted, importer, sources));
}

export function importsOf(file: SourceFile, sources: SourceFiles): SourceFile[] {
  const loaded = file.outline.imports.flatMap((fact) => filesLoadedBy(fact, file, sources));
  return unique(loaded).filter((other) => other !== file);
}

export function importersOf(file: SourceFile, sources: SourceFiles): SourceFile[] {
  const stems = stemsOf(file, sources);
  const mayLoad = ({ module, name }: ImportFact): boolean => stems.has(moduleStem(module)) || stems.has(name ?? "*");
  return likelyImportersOf(file, sources).filter((other) =>
    other.outline.imports.some((fact) => mayLoad(fact) && filesLoadedBy(fact, other, sources).includes(file)),
  );
}

/** The files that import something named like this one. Nothing is decoded to find them. */
export function likelyImportersOf(file: SourceFile, sources: SourceFiles, among?: Among): SourceFile[] {
  // `..` has no stem, and leads to a folder above the importer.
  const below: Among = ({ path }, text) =>
    foldersAbove(path).includes(file.folder) && /["'\s]\.[./]*["'\s]/.test(text());
  const found = [...stemsOf(file, sources)].flatMap((stem) =>
    sources.having("loads", stem, file, among ?? (stem === "" ? below : undefined)),
  );
  return unique(found).filter((other) => other !== file);
}

export function joinModule(outer: string, separator: string, name: string): string {
  return outer.endsWith(separator) ? outer + name : outer + separator + name;
}

/** How an import of the file may end: in its name, its folder's or package's, its namespace's or a type's. */
function stemsOf(file: SourceFile, sources: SourceFiles): Set<string> {
  const { path, folder, rules, outline } = file;
  const stems = [moduleStem(path), posix.parse(path).name, ...outline.namespaces.map(({ name }) => moduleStem(name))];
  if (file.hasNamespaces) {
    return new Set([
      ...stems,
      ...outline.symbols.flatMap(({ name, enclosing }) => (enclosing === null ? [moduleStem(name)] : [])),
    ]);
  }
  const packages = [
    folder,
    ...foldersAbove(path)
      .slice(1, 3)
      .filter(() => rules.visibility === "file"),
  ];
  const aliases = rules.modules?.aliases?.(path, sources) ?? [];
  const relative = rules.modules?.pathStarts ?? [""];
  return new Set([...stems, ...[...packages, ...aliases].map(moduleStem), ...relative]);
}

function inNamespace(name: string, importer: SourceFile, sources: SourceFiles): SourceFile[] {
  return sources
    .having("namespace", name, importer)
    .filter(({ outline }) => outline.namespaces.some((own) => own.name === name));
}
