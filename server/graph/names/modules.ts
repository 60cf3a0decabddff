import { type ImportFact, isTypeKind, WHOLE_MODULE } from "../../syntax/facts.ts";
import { joinModule } from "../files/imports.ts";
import { type Definition, type SourceFile, staysHome } from "../files/source-files.ts";
import type { Answer } from "../lookups.ts";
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

/** Follows imports, exports and namespaces. */
export class Modules {
  private readonly members = new Map<string, Answer<Resolution[] | null>>();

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
    const imports = first ? file.outline.imports : [];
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
    if (files.length > 0 || (rules.modules?.separator && !rules.modules.pathStarts))
      return [{ is: "module", name, importer, files }];
    const parts = name.split(/\.|::|\\/).filter(Boolean);
    const start =
      parts.length > 1 && rules.modules?.pathStarts ? this.pathHead(parts.shift() ?? "", importer) : undefined;
    if (!start && !importer.hasNamespaces) return [external(name)];
    let found: Resolution[] | undefined = start ?? [namespace("", importer)];
    for (const part of parts) found = found && this.resolver.member(found, part);
    // A path into the project that cannot be followed still leads into the project.
    if (start) return found ?? [];
    return found ?? this.inNamespace(namespace("", importer), name) ?? [external(name)];
  }

  member(module: Module, name: string): Resolution[] | undefined {
    const { files, importer } = module;
    const key = `${importer.stored.language} ${files[0]?.path ?? module.name} ${files.at(-1)?.path} ${files.length} ${name}`;
    const find = (): Resolution[] | null =>
      (files.length > 0 ? this.inFiles(files, name) : this.inNamespace(module, name)) ?? null;
    return this.resolver.lookups.remember(this.members, key, find, null) ?? this.submodule(module, name);
  }

  /** What a module is when it is called, extended or taken whole: its default export. */
  whole({ files }: Module): Resolution[] | undefined {
    if (files[0]?.rules.visibility === "folder") return undefined;
    return allFound(files, (file) => this.member(moduleOf(file), WHOLE_MODULE));
  }

  follow({ module, name }: ImportFact, importer: SourceFile): Resolution[] {
    const opened = this.open(module, importer);
    if (name === null) return opened;
    const found = this.resolver.member(opened, name);
    if (found) return isAssumed(found) ? [external(name)] : found;
    if (name === WHOLE_MODULE) return opened;
    return opened.some((resolution) => resolution.is === "module" && resolution.files.length === 0)
      ? [external(name)]
      : [];
  }

  /** The start of a path may itself have been imported, or be defined in the file. */
  private pathHead(name: string, file: SourceFile): Resolution[] | undefined {
    const find = (): Resolution[] | null => this.resolver.lookUp(name, { file, at: -1 }, "type") ?? null;
    return this.resolver.lookups.remember(this.members, `head ${file.path} ${name}`, find, null) ?? undefined;
  }

  private inFiles(files: SourceFile[], name: string): Resolution[] | undefined {
    const [first] = files;
    if (!first || files.length === 1) return first && this.inFile(first, name);
    // Variants of one module, as for several platforms.
    if (first.rules.visibility === "file") return allFound(files, (file) => this.member(moduleOf(file), name));
    const paths = files.map(({ path }) => path);
    const defining = new Set(this.resolver.sources.having("defines", name, first, paths));
    return allNamed(files.filter((file) => defining.has(file)).flatMap((file) => file.topLevel(name)));
  }

  private inFile(file: SourceFile, name: string): Resolution[] | undefined {
    const { resolver } = this;
    const { exports, imports } = file.outline;
    const exported = (wanted: string): Resolution[] | undefined =>
      allFound(
        exports.filter((fact) => fact.name === wanted),
        // A name that the file exports and does not have is no library's.
        ({ expression }) =>
          typeof expression === "string"
            ? (resolver.lookUp(expression, { file, at: -1 }, "value") ?? [])
            : resolver.evaluate(expression, { file, at: -1 }),
      );
    const passedOn = imports.filter(({ reexport }) => reexport || file.rules.modules?.isTransitive);
    const found =
      exported(name) ??
      this.withAlternatives(file.topLevel(name), file) ??
      allFound(
        passedOn.filter(({ alias }) => alias === name),
        (fact) => this.follow(fact, file),
      ) ??
      this.throughWildcards(name, file, passedOn);
    if (found || name === WHOLE_MODULE) return found;
    // `module.exports = app` and `return M` make that object's members the module's.
    return resolver.member(exported(WHOLE_MODULE) ?? [], name);
  }

  private inNamespace({ name: outer, importer }: Module, name: string): Resolution[] | undefined {
    if (!importer.hasNamespaces) return undefined;
    const { sources } = this.resolver;
    const files = importer.rules.openKinds
      ? sources.having("defines", name, importer)
      : sources.having("declares", `${outer}.${name}`, importer);
    const all = files.flatMap((file) => file.topLevel(name)).filter(({ symbol }) => (symbol.namespace ?? "") === outer);
    const shared = all.filter((one) => !staysHome(one));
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
    const separator = importer.rules.modules?.separator;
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

function moduleOf(file: SourceFile): Module {
  return { is: "module", name: file.path, importer: file, files: [file] };
}
