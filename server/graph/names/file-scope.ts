import { familyOf } from "../../languages/registry.ts";
import { distanceBetween } from "../../platform/nearest.ts";
import type { Among } from "../../store/code-index.ts";
import { isCallableKind } from "../../syntax/facts.ts";
import { importsOf } from "../files/imports.ts";
import { type Definition, type SourceFile, staysHome } from "../files/source-files.ts";
import type { Answer } from "../lookups.ts";
import { allNamed, definitionsIn, firstFound, type Resolution, type Resolver } from "../resolution.ts";
import { type Modules, namespace } from "./modules.ts";

/** Finds what a name means outside any function or type: in the file, its imports, its package or its namespaces. */
export class FileScope {
  private readonly known = new Map<string, Answer<Resolution[] | null>>();

  constructor(
    private readonly resolver: Resolver,
    private readonly modules: Modules,
  ) {}

  lookUp(name: string, file: SourceFile, within: string): Resolution[] | undefined {
    const find = (): Resolution[] | undefined => {
      const isOpen = file.hasNamespaces;
      const own = file.topLevel(name).filter(({ symbol }) => (symbol.namespace ?? "") === within);
      // A prototype's body may be in another file.
      const isWhole = !isOpen || own.some(({ symbol }) => !symbol.isBodiless);
      return (
        (isWhole ? this.modules.withAlternatives(own, file) : undefined) ??
        this.modules.imported(name, file) ??
        (isOpen ? this.inNamespace(name, file, within) : this.inFolder(name, file, within)) ??
        this.modules.throughWildcards(name, file, file.outline.imports) ??
        (isOpen ? this.inOuterNamespaces(name, file, within) : (this.asModule(name, file) ?? this.ambient(name, file)))
      );
    };
    return (
      this.resolver.lookups.remember(this.known, `${file.stored.id} ${within} ${name}`, () => find() ?? null, null) ??
      undefined
    );
  }

  private inFolder(name: string, file: SourceFile, within: string): Resolution[] | undefined {
    if (file.rules.visibility !== "folder") return undefined;
    const neighbours = this.resolver.sources.having("declares", `${within}.${name}`, file);
    return allNamed(neighbours.filter(({ folder }) => folder === file.folder).flatMap((other) => other.topLevel(name)));
  }

  private inOuterNamespaces(name: string, file: SourceFile, within: string): Resolution[] | undefined {
    const parts = within.split(".");
    const outer = parts.map((_, dropped) => parts.slice(0, -dropped - 1).join("."));
    const privateIn = (prefix: string): Definition[] =>
      file.topLevel(name).filter((own) => (own.symbol.namespace ?? "") === prefix && staysHome(own));
    const { sources } = this.resolver;
    const unitOf = ({ path }: SourceFile): string | undefined => file.rules.modules?.unitOf?.(path, sources);
    const sign = file.rules.modules?.sharingSign;
    const mayShare: Among = ({ language }, text) => familyOf(language) === file.rules.family && !!sign?.test(text());
    const sharers = (sign ? sources.having("loads", "*", file, mayShare) : []).filter(
      (other) => unitOf(other) === unitOf(file) && (other.rules.modules?.sharesWith?.(other.path, file.path) ?? true),
    );
    return (
      firstFound(outer, (prefix) => allNamed(privateIn(prefix)) ?? this.inNamespace(name, file, prefix)) ??
      firstFound(sharers, (other) =>
        this.modules.throughWildcards(
          name,
          other,
          other.outline.imports.filter(({ reexport }) => reexport),
        ),
      )
    );
  }

  /** Separate programs in one project may use the same names. Then the imported or the nearest definition is meant. */
  private inNamespace(name: string, file: SourceFile, within: string): Resolution[] | undefined {
    const found = this.modules.member(namespace(within, file), name);
    const all = definitionsIn(found);
    const bodies = all.filter(({ symbol }) => !symbol.isBodiless);
    if (new Set(bodies.map((body) => body.file)).size < 2) return found;
    const imported = importsOf(file, this.resolver.sources);
    const distances = bodies.map((body) =>
      imported.includes(body.file) ? -1 : distanceBetween(file.path, body.file.path),
    );
    const nearest = Math.min(...distances);
    const isOverloaded = ({ symbol }: Definition): boolean =>
      Boolean(file.rules.overloads && isCallableKind(symbol.kind));
    return allNamed(all.filter((one) => isOverloaded(one) || (distances[bodies.indexOf(one)] ?? nearest) === nearest));
  }

  private ambient(name: string, file: SourceFile): Resolution[] | undefined {
    const { reachOf } = file.rules;
    if (!reachOf || file.rules.visibility !== "file") return undefined;
    const declared = this.resolver.sources
      .having("declares", `.${name}`, file)
      .flatMap((other) => other.topLevel(name));
    return allNamed(declared.filter((one) => reachOf(one.symbol, one.file.path) === "everywhere"));
  }

  private asModule(name: string, file: SourceFile): Resolution[] | undefined {
    const files = file.rules.modules?.pathStarts ? this.resolver.sources.moduleFiles(name, file) : [];
    return files.length > 0 ? [{ is: "module", name, importer: file, files }] : undefined;
  }
}
