import { posix } from "node:path";
import type { LocalFact, ReferenceFact, SymbolFact } from "../languages/facts.ts";
import type { Resolution } from "../languages/language.ts";
import { contains, countUpTo, innermostAt } from "../languages/offsets.ts";
import { groupBy } from "../platform/group-by.ts";
import type { CodeFile, CodeIndex, FileOutline, FileUsage } from "../store/code-index.ts";
import { memo } from "./memo.ts";

/** A symbol in its file. There is one such object for each, so they compare by identity. */
export interface Definition {
  file: SourceFile;
  symbol: SymbolFact;
}

/** One file's facts, loaded and arranged as they are asked for. */
export class SourceFile {
  readonly path: string;
  readonly folder: string;
  #outline: FileOutline | undefined;
  #definitions: Definition[] | undefined;
  #byName: Map<string, Definition[]> | undefined;
  /** Usage is large, so only the index's cache keeps it alive. */
  readonly #locals = new WeakMap<FileUsage, Map<string, LocalFact[]>>();

  constructor(
    readonly stored: CodeFile,
    readonly rules: Resolution,
    private readonly index: CodeIndex,
    private readonly onLoad: (outline: FileOutline) => void,
  ) {
    this.path = stored.path;
    this.folder = posix.dirname(stored.path);
  }

  /** Whether names are shared through namespaces, the global one included, rather than by file or folder. */
  get hasNamespaces(): boolean {
    return this.rules.visibility === "namespace" || this.rules.visibility === "global";
  }

  get outline(): FileOutline {
    if (!this.#outline) {
      this.#outline = this.index.outline(this.stored);
      this.onLoad(this.#outline);
    }
    return this.#outline;
  }

  get references(): ReferenceFact[] {
    return this.index.usage(this.stored).references;
  }

  get definitions(): Definition[] {
    this.#definitions ??= this.outline.symbols.map((symbol) => ({ file: this, symbol }));
    return this.#definitions;
  }

  named(name: string): Definition[] {
    this.#byName ??= groupBy(this.definitions, ({ symbol }) => symbol.name);
    return this.#byName.get(name) ?? [];
  }

  /** Those of a name that belong to no type and no function. */
  topLevel(name: string): Definition[] {
    return this.named(name).filter((definition) => {
      const { parent, scope, kind } = definition.symbol;
      const outer = this.enclosing(definition)?.symbol;
      return parent ? outer && this.rules.openKinds?.includes(outer.kind) : !scope && kind !== "method";
    });
  }

  /** The locals of a name whose scope holds the offset, in source order. */
  localsAt(name: string, at: number): LocalFact[] {
    const usage = this.index.usage(this.stored);
    const byName = memo(this.#locals, usage, () => groupBy(usage.locals, (local) => local.name));
    return byName.get(name)?.filter(({ scope }) => contains(scope, at)) ?? [];
  }

  /** The definitions that hold the offset, innermost first. */
  around(at: number): Definition[] {
    const chain: Definition[] = [];
    let next = this.definitions[countUpTo(this.outline.symbols, at, ({ start }) => start) - 1];
    for (; next; next = this.enclosing(next)) if (contains(next.symbol, at)) chain.push(next);
    return chain;
  }

  enclosing({ symbol }: Definition): Definition | undefined {
    return this.definitions[symbol.enclosing ?? -1];
  }

  namespaceAt(at: number): string {
    return innermostAt(this.outline.namespaces, at)?.name ?? "";
  }
}
