import type { ImportFact } from "../languages/facts.ts";
import { joinModule } from "./imports.ts";
import {
  allFound,
  allNamed,
  assumed,
  external,
  firstFound,
  isAssumed,
  type Meaning,
  type Module,
  type Resolver,
} from "./meaning.ts";
import { memo } from "./memo.ts";
import type { SourceFile } from "./source-file.ts";

/** Follows imports, exports and namespaces. */
export class Modules {
  private readonly members = new Map<string, Meaning[] | null>();

  constructor(private readonly resolver: Resolver) {}

  /** What the imports that bind a name make it mean. */
  imported(name: string, file: SourceFile): Meaning[] | undefined {
    const binding = file.outline.imports.filter(({ alias }) => alias === name);
    if (binding.length > 0) return allFound(binding, (fact) => this.follow(fact, file));
    return file.rules.visibility === "folder" ? this.packageNamed(name, file) : undefined;
  }

  /** Looks a name up in the modules whose members are all imported. */
  throughWildcards(name: string, file: SourceFile, imports: ImportFact[]): Meaning[] | undefined {
    return firstFound(imports, (fact) => {
      const found = fact.name === "*" ? this.resolver.member(this.open(fact.module, file), name) : undefined;
      return found && !isAssumed(found) ? found : undefined;
    });
  }

  open(name: string, importer: SourceFile): Meaning[] {
    const { rules } = importer;
    const files = this.resolver.sources.moduleFiles(name, importer);
    if (files.length > 0 || rules.submodules) return [{ is: "module", name, importer, files }];
    const parts = name.split(/\.|::|\\/).filter(Boolean);
    const start = parts.length > 1 && rules.pathSeparator ? this.pathHead(parts.shift() ?? "", importer) : undefined;
    if (!start && !importer.hasNamespaces) return [external(name)];
    let found: Meaning[] | undefined = start ?? [namespace("", importer)];
    for (const part of parts) found = found && this.resolver.member(found, part);
    // A path into the project that cannot be followed still leads into the project.
    if (start) return found ?? [];
    return found ?? this.inNamespace(namespace("", importer), name) ?? [external(name)];
  }

  member(module: Module, name: string): Meaning[] | undefined {
    const { files, importer } = module;
    const key = `${importer.rules.family} ${files[0]?.path ?? module.name} ${files.length} ${name}`;
    const find = (): Meaning[] | null =>
      (files.length > 0 ? this.inFiles(files, name) : this.inNamespace(module, name)) ?? null;
    return memo(this.members, key, find, null) ?? this.submodule(module, name);
  }

  /** What a module is when it is called, extended or taken whole: its default export. */
  whole({ files }: Module): Meaning[] | undefined {
    const [file] = files;
    return file && this.member({ is: "module", name: file.path, importer: file, files: [file] }, "default");
  }

  private follow({ module, name }: ImportFact, importer: SourceFile): Meaning[] {
    const opened = this.open(module, importer);
    if (name === null) return opened;
    const found = this.resolver.member(opened, name);
    if (found) return isAssumed(found) ? [external(name)] : found;
    if (name === "default") return opened;
    return opened.some((meaning) => meaning.is === "module" && meaning.files.length === 0) ? [external(name)] : [];
  }

  /** The start of a path may itself have been imported, or be defined in the file. */
  private pathHead(name: string, file: SourceFile): Meaning[] | undefined {
    const find = (): Meaning[] | null => this.resolver.lookUp(name, { file, at: -1 }, "type") ?? null;
    return memo(this.members, `head ${file.path} ${name}`, find, null) ?? undefined;
  }

  private inFiles(files: SourceFile[], name: string): Meaning[] | undefined {
    const [first] = files;
    if (!first || files.length === 1) return first && this.inFile(first, name);
    const defining = new Set(this.resolver.sources.having("defines", name, first));
    return allNamed(files.filter((file) => defining.has(file)).flatMap((file) => file.topLevel(name)));
  }

  private inFile(file: SourceFile, name: string): Meaning[] | undefined {
    const { resolver } = this;
    const { exports, imports } = file.outline;
    const exported = (wanted: string): Meaning[] | undefined =>
      allFound(
        exports.filter((fact) => fact.name === wanted),
        ({ expression }) => resolver.evaluate(expression, { file, at: -1 }),
      );
    const passedOn = imports.filter(({ reexport }) => reexport || file.rules.transitiveImports);
    const found =
      exported(name) ??
      allNamed(file.topLevel(name)) ??
      allFound(
        passedOn.filter(({ alias }) => alias === name),
        (fact) => this.follow(fact, file),
      ) ??
      this.throughWildcards(name, file, passedOn);
    if (found || name === "default") return found;
    // `module.exports = app` and `return M` make that object's members the module's.
    return resolver.member(exported("default") ?? [], name);
  }

  private inNamespace({ name: outer, importer }: Module, name: string): Meaning[] | undefined {
    if (!importer.hasNamespaces) return undefined;
    const { sources } = this.resolver;
    const files = importer.rules.openKinds
      ? sources.having("defines", name, importer)
      : sources.having("declares", `${outer}.${name}`, importer);
    const defined = files
      .flatMap((file) => file.topLevel(name))
      .filter(({ symbol, file }) => (symbol.namespace ?? "") === outer && !file.rules.isPrivate?.(symbol, file.path))
      // One part of a type stands for all.
      .filter(
        (definition, _, all) => all.find((other) => this.resolver.partsOf(definition).includes(other)) === definition,
      );
    const inner = outer ? `${outer}.${name}` : name;
    const isNamespace = sources.having("namespace", inner, importer).length > 0;
    return isNamespace ? [...(allNamed(defined) ?? []), namespace(inner, importer)] : allNamed(defined);
  }

  private submodule({ name: outer, importer, files }: Module, name: string): Meaning[] | undefined {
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
  private packageNamed(name: string, file: SourceFile): Meaning[] | undefined {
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
