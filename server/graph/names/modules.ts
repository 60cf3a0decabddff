import { posix } from "node:path";
import { foldersAbove } from "../../platform/nearest.ts";
import { type ImportFact, isTypeKind } from "../../syntax/facts.ts";
import { moduleStem } from "../../syntax/names.ts";
import { memo, unique } from "../memo.ts";
import {
  allFound,
  allNamed,
  assumed,
  definitionsIn,
  external,
  firstFound,
  isAssumed,
  type Module,
  type Resolution,
  type Resolver,
} from "../resolution.ts";
import type { Definition, SourceFile, Sources } from "../sources.ts";

/** Follows imports, exports and namespaces. */
export class Modules {
  private readonly members = new Map<string, Resolution[] | null>();

  constructor(private readonly resolver: Resolver) {}

  /** What the imports that bind a name make it mean. */
  imported(name: string, file: SourceFile): Resolution[] | undefined {
    const binding = file.outline.imports.filter(({ alias }) => alias === name);
    if (binding.length > 0) return allFound(binding, (fact) => this.follow(fact, file));
    return file.rules.visibility === "folder" ? this.packageNamed(name, file) : undefined;
  }

  /** A file's own definitions of a name, and what it may import in their place. */
  withAlternatives(own: Definition[], file: SourceFile): Resolution[] | undefined {
    const [first] = own;
    const imports = first && file.rules.submodules ? file.outline.imports : [];
    const alternatives = imports.filter(({ alias, isConditional }) => isConditional && alias === first?.symbol.name);
    return allNamed([...own, ...alternatives.flatMap((fact) => definitionsIn(this.follow(fact, file)))]);
  }

  /** Looks a name up in the modules whose members are all imported. */
  throughWildcards(name: string, file: SourceFile, imports: ImportFact[]): Resolution[] | undefined {
    return firstFound(imports, (fact) => {
      const found = fact.name === "*" ? this.resolver.member(this.open(fact.module, file), name) : undefined;
      return found && !isAssumed(found) ? found : undefined;
    });
  }

  open(name: string, importer: SourceFile): Resolution[] {
    const { rules } = importer;
    const files = this.resolver.sources.moduleFiles(name, importer);
    if (files.length > 0 || rules.submodules) return [{ is: "module", name, importer, files }];
    const parts = name.split(/\.|::|\\/).filter(Boolean);
    const start = parts.length > 1 && rules.pathSeparator ? this.pathHead(parts.shift() ?? "", importer) : undefined;
    if (!start && !importer.hasNamespaces) return [external(name)];
    let found: Resolution[] | undefined = start ?? [namespace("", importer)];
    for (const part of parts) found = found && this.resolver.member(found, part);
    // A path into the project that cannot be followed still leads into the project.
    if (start) return found ?? [];
    return found ?? this.inNamespace(namespace("", importer), name) ?? [external(name)];
  }

  member(module: Module, name: string): Resolution[] | undefined {
    const { files, importer } = module;
    const key = `${importer.rules.family} ${files[0]?.path ?? module.name} ${files.length} ${name}`;
    const find = (): Resolution[] | null =>
      (files.length > 0 ? this.inFiles(files, name) : this.inNamespace(module, name)) ?? null;
    return memo(this.members, key, find, null) ?? this.submodule(module, name);
  }

  /** What a module is when it is called, extended or taken whole: its default export. */
  whole({ files }: Module): Resolution[] | undefined {
    const [file] = files;
    return file && this.member({ is: "module", name: file.path, importer: file, files: [file] }, "default");
  }

  private follow({ module, name }: ImportFact, importer: SourceFile): Resolution[] {
    const opened = this.open(module, importer);
    if (name === null) return opened;
    const found = this.resolver.member(opened, name);
    if (found) return isAssumed(found) ? [external(name)] : found;
    if (name === "default") return opened;
    return opened.some((resolution) => resolution.is === "module" && resolution.files.length === 0)
      ? [external(name)]
      : [];
  }

  /** The start of a path may itself have been imported, or be defined in the file. */
  private pathHead(name: string, file: SourceFile): Resolution[] | undefined {
    const find = (): Resolution[] | null => this.resolver.lookUp(name, { file, at: -1 }, "type") ?? null;
    return memo(this.members, `head ${file.path} ${name}`, find, null) ?? undefined;
  }

  private inFiles(files: SourceFile[], name: string): Resolution[] | undefined {
    const [first] = files;
    if (!first || files.length === 1) return first && this.inFile(first, name);
    const defining = new Set(this.resolver.sources.having("defines", name, first));
    return allNamed(files.filter((file) => defining.has(file)).flatMap((file) => file.topLevel(name)));
  }

  private inFile(file: SourceFile, name: string): Resolution[] | undefined {
    const { resolver } = this;
    const { exports, imports } = file.outline;
    const exported = (wanted: string): Resolution[] | undefined =>
      allFound(
        exports.filter((fact) => fact.name === wanted),
        ({ expression }) => resolver.evaluate(expression, { file, at: -1 }),
      );
    const passedOn = imports.filter(({ reexport }) => reexport || file.rules.transitiveImports);
    const found =
      exported(name) ??
      this.withAlternatives(file.topLevel(name), file) ??
      allFound(
        passedOn.filter(({ alias }) => alias === name),
        (fact) => this.follow(fact, file),
      ) ??
      this.throughWildcards(name, file, passedOn);
    if (found || name === "default") return found;
    // `module.exports = app` and `return M` make that object's members the module's.
    return resolver.member(exported("default") ?? [], name);
  }

  private inNamespace({ name: outer, importer }: Module, name: string): Resolution[] | undefined {
    if (!importer.hasNamespaces) return undefined;
    const { sources } = this.resolver;
    const files = importer.rules.openKinds
      ? sources.having("defines", name, importer)
      : sources.having("declares", `${outer}.${name}`, importer);
    const all = files.flatMap((file) => file.topLevel(name)).filter(({ symbol }) => (symbol.namespace ?? "") === outer);
    const shared = all.filter(({ symbol, file }) => !file.rules.isPrivate?.(symbol, file.path));
    // A header may name a type that only a source file defines.
    const defined = (shared.length > 0 ? shared : all.filter(({ symbol }) => isTypeKind(symbol.kind)))
      // One part of a type stands for all.
      .filter(
        (definition, _, all) => all.find((other) => this.resolver.partsOf(definition).includes(other)) === definition,
      );
    const inner = outer ? `${outer}.${name}` : name;
    const isNamespace = sources.having("namespace", inner, importer).length > 0;
    return isNamespace ? [...(allNamed(defined) ?? []), namespace(inner, importer)] : allNamed(defined);
  }

  private submodule({ name: outer, importer, files }: Module, name: string): Resolution[] | undefined {
    const separator = importer.rules.submodules ?? importer.rules.pathSeparator;
    if (!separator) return undefined;
    const inner = joinModule(outer, separator, name);
    const found = this.resolver.sources.moduleFiles(inner, importer);
    if (found.length > 0) return [{ is: "module", name: inner, importer, files: found }];
    // A folder with no file of its own may be a package too.
    const leadsOn = importer.outline.imports.some(({ module }) => module.startsWith(inner + separator));
    if (leadsOn) return [namespace(inner, importer)];
    return files.length === 0 ? [assumed(name)] : undefined;
  }

  /** An import with no alias goes by the name that its package declares, which is mostly its path's last word. */
  private packageNamed(name: string, file: SourceFile): Resolution[] | undefined {
    const unnamed = file.outline.imports.filter((fact) => fact.alias === null && fact.name === null);
    const fact =
      unnamed.find(({ module }) => module === name || module.endsWith(`/${name}`)) ??
      unnamed.find(({ module }) => {
        if (/(?:^|\/)(?!v\d+$)[a-z\d]+$/.test(module) && !module.includes(".")) return false;
        return this.resolver.sources.moduleFiles(module, file)[0]?.outline.namespaces[0]?.name === name;
      });
    return fact && this.open(fact.module, file);
  }
}

export function namespace(name: string, importer: SourceFile): Module {
  return { is: "module", name, importer, files: [] };
}

/** The files that one import statement loads, or that declare what it names. */
export function filesLoadedBy(
  { module, name }: Pick<ImportFact, "module" | "name">,
  importer: SourceFile,
  sources: Sources,
): SourceFile[] {
  const { submodules, pathSeparator } = importer.rules;
  const separator = submodules ?? pathSeparator;
  const member = name === "*" ? null : name;
  const inner = separator && member ? sources.moduleFiles(joinModule(module, separator, member), importer) : [];
  const files = inner.length > 0 ? inner : sources.moduleFiles(module, importer);
  if (files.length > 0 || !importer.hasNamespaces) return files;
  const dotted = module.replace(/::|\\/g, ".").replace(/^\./, "");
  const keys = [member ? `${dotted}.${member}` : dotted, dotted, `.${dotted}`];
  const declaring = keys.map((key) => sources.having("declares", key, importer)).find(({ length }) => length > 0);
  return declaring ?? (member ? [] : inNamespace(dotted, importer, sources));
}

export function importsOf(file: SourceFile, sources: Sources): SourceFile[] {
  const loaded = file.outline.imports.flatMap((fact) => filesLoadedBy(fact, file, sources));
  return unique(loaded).filter((other) => other !== file);
}

export function importersOf(file: SourceFile, sources: Sources): SourceFile[] {
  const stems = stemsOf(file, sources);
  const mayLoad = ({ module, name }: ImportFact): boolean => stems.has(moduleStem(module)) || stems.has(name ?? "*");
  return likelyImportersOf(file, sources).filter((other) =>
    other.outline.imports.some((fact) => mayLoad(fact) && filesLoadedBy(fact, other, sources).includes(file)),
  );
}

/** The files that import something named like this one. Nothing is decoded to find them. */
export function likelyImportersOf(file: SourceFile, sources: Sources): SourceFile[] {
  const found = [...stemsOf(file, sources)].flatMap((stem) => sources.having("loads", stem, file));
  return unique(found).filter((other) => other !== file);
}

function joinModule(outer: string, separator: string, name: string): string {
  return outer.endsWith(separator) ? outer + name : outer + separator + name;
}

/** How an import of the file may end: in its name, its folder's or package's, its namespace's or a type's. */
function stemsOf(file: SourceFile, sources: Sources): Set<string> {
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
  const aliases = rules.moduleAliases?.(path, sources) ?? [];
  const relative = rules.pathSeparator ? ["super", "crate", "self"] : [""];
  return new Set([...stems, ...[...packages, ...aliases].map(moduleStem), ...relative]);
}

function inNamespace(name: string, importer: SourceFile, sources: Sources): SourceFile[] {
  return sources
    .having("namespace", name, importer)
    .filter(({ outline }) => outline.namespaces.some((own) => own.name === name));
}
