import { isCallableKind } from "../languages/facts.ts";
import { distanceBetween } from "../languages/modules/nearest.ts";
import { importsOf } from "./imports.ts";
import { allNamed, definitionsIn, firstFound, type Meaning, type Resolver } from "./meaning.ts";
import { memo } from "./memo.ts";
import { type Modules, namespace } from "./modules.ts";
import type { Definition, SourceFile } from "./source-file.ts";

/** Finds what a name means outside any function or type: in the file, its imports, its package or its namespaces. */
export class FileScope {
  private readonly known = new Map<string, Meaning[] | null>();

  constructor(
    private readonly resolver: Resolver,
    private readonly modules: Modules,
  ) {}

  lookUp(name: string, file: SourceFile, within: string): Meaning[] | undefined {
    const find = (): Meaning[] | undefined => {
      const isOpen = file.hasNamespaces;
      const own = file.topLevel(name).filter(({ symbol }) => (symbol.namespace ?? "") === within);
      // A prototype's body may be in another file.
      const isWhole = !isOpen || own.some(({ symbol }) => !symbol.isBodiless);
      return (
        (isWhole ? allNamed(own) : undefined) ??
        this.modules.imported(name, file) ??
        (isOpen ? this.inNamespace(name, file, within) : this.inFolder(name, file, within)) ??
        this.modules.throughWildcards(name, file, file.outline.imports) ??
        (isOpen ? this.inOuterNamespaces(name, file, within) : this.asModule(name, file))
      );
    };
    return memo(this.known, `${file.stored.id} ${within} ${name}`, () => find() ?? null, null) ?? undefined;
  }

  private inFolder(name: string, file: SourceFile, within: string): Meaning[] | undefined {
    if (file.rules.visibility !== "folder") return undefined;
    const neighbours = this.resolver.sources.having("declares", `${within}.${name}`, file);
    return allNamed(neighbours.filter(({ folder }) => folder === file.folder).flatMap((other) => other.topLevel(name)));
  }

  private inOuterNamespaces(name: string, file: SourceFile, within: string): Meaning[] | undefined {
    const parts = within.split(".");
    const outer = parts.map((_, dropped) => parts.slice(0, -dropped - 1).join("."));
    const sharers = this.resolver.sources.having("loads", "*", file);
    return (
      firstFound(outer, (prefix) => this.inNamespace(name, file, prefix)) ??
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
  private inNamespace(name: string, file: SourceFile, within: string): Meaning[] | undefined {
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

  private asModule(name: string, file: SourceFile): Meaning[] | undefined {
    const files = file.rules.pathSeparator ? this.resolver.sources.moduleFiles(name, file) : [];
    return files.length > 0 ? [{ is: "module", name, importer: file, files }] : undefined;
  }
}
