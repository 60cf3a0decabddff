import { posix } from "node:path";
import { hasModifier, type Modifier, type NameRules, type ProjectFiles } from "../../languages/language.ts";
import { nameRulesOf } from "../../languages/registry.ts";
import { groupBy } from "../../platform/group-by.ts";
import {
  type Among,
  type CodeFile,
  type CodeIndex,
  type FileOutline,
  type FileUsage,
  IN_HAND,
  type LocatedSymbol,
  type NameRole,
} from "../../store/code-index.ts";
import type { LocalFact, ReferenceFact, SymbolFact } from "../../syntax/facts.ts";
import { contains, countUpTo, indexOfInnermost, innermostAt } from "../../syntax/offsets.ts";
import type { Expression } from "../../syntax/trees.ts";
import { memo } from "../memo.ts";

/** The text of a small file by its path from the root, or null. */
export type DiskReader = (path: string) => string | null;

/** The project's files as the index has them. Each question goes to the index once. */
export class SourceFiles implements ProjectFiles {
  /** Counts what is held, in units of about a symbol's memory. */
  size = 0;
  private version: number;
  /** Those in which files were looked for. */
  private readonly families = new Set<string>();
  private readonly byId = new Map<number, SourceFile>();
  private readonly lists = new Map<string, SourceFile[]>();
  /** A language may give all importers of a package the same array. */
  private readonly byPaths = new WeakMap<string[], SourceFile[]>();
  private readonly parsed = new Map<unknown, Map<string, { value: unknown }>>();

  constructor(
    private readonly index: CodeIndex,
    private readonly readDisk: DiskReader,
  ) {
    this.version = index.version;
  }

  /** False if a change to the index may have made an earlier answer wrong. An edit in another language seldom can. */
  catchUp(): boolean {
    const { index } = this;
    if (this.version === index.version) return true;
    const isUnseen = ({ path, language }: CodeFile): boolean =>
      !this.families.has(rulesOf(language).family) &&
      !this.lists.has(`at ${path}`) &&
      ![...this.parsed.values()].some((byPath) => byPath.has(path));
    if (!index.editsSince(this.version)?.every(isUnseen)) return false;
    this.version = index.version;
    return true;
  }

  of(stored: CodeFile): SourceFile {
    return memo(this.byId, stored.id, () => {
      this.size++;
      const rules = rulesOf(stored.language);
      return new SourceFile(stored, rules, this.index, ({ symbols, minorSymbols, imports }) => {
        this.families.add(rules.family);
        this.size += symbols.length + minorSymbols.length + imports.length / 4;
      });
    });
  }

  at(path: string): SourceFile | undefined {
    return this.list(`at ${path}`, () => {
      const stored = this.index.file(path);
      return stored ? [this.of(stored)] : [];
    })[0];
  }

  /** The files that have a name in a role, among those that `from` can call. For `among`, see `CodeIndex.filesWith`. */
  having(role: NameRole, name: string, from: SourceFile, among?: Among): SourceFile[] {
    const { family } = from.rules;
    this.families.add(family);
    this.index.needs?.name(role, name, among ?? reachOf(role, from));
    return this.list(`${role} ${family} ${name}`, () =>
      this.all(this.index.filesWith(role, name, IN_HAND)).filter(({ rules }) => rules.family === family),
    );
  }

  definitionsOf(name: string, from: SourceFile): Definition[] {
    return this.having("defines", name, from).flatMap((file) => file.named(name));
  }

  /** The files in the same folder and of the same family, this one included. */
  beside(file: SourceFile): SourceFile[] {
    return this.filesIn(file.folder).filter(({ rules }) => rules.family === file.rules.family);
  }

  /** The files that an import leads to. They depend on the importer's folder and language, and on nothing else of it. */
  moduleFiles(module: string, importer: SourceFile): SourceFile[] {
    const { rules, folder, path } = importer;
    return this.list(`module ${rules.family} ${rules.modules?.pathStarts ? path : folder}\0${module}`, () => {
      const paths = rules.modules?.files?.(module, path, this) ?? [];
      return memo(this.byPaths, paths, () => paths.flatMap((found) => this.at(found) ?? []));
    });
  }

  has(path: string): boolean {
    return this.at(path) !== undefined;
  }

  inFolder(folder: string): string[] {
    return this.filesIn(folder).map(({ path }) => path);
  }

  endingWith(suffix: string): string[] {
    return this.list(`ending ${suffix}`, () => this.all(this.index.filesEndingWith(suffix))).map(({ path }) => path);
  }

  read<Parsed>(path: string, parse: (text: string) => Parsed): Parsed | undefined {
    return this.has(path) ? this.readUnindexed(path, parse) : undefined;
  }

  readUnindexed<Parsed>(path: string, parse: (text: string) => Parsed): Parsed | undefined {
    const { value } = memo(
      memo(this.parsed, parse, () => new Map()),
      path,
      () => {
        const text = this.index.textOf(path) ?? this.readDisk(path);
        return { value: text === null ? undefined : parse(text) };
      },
    );
    // It was filed under the function that made it.
    return value as Parsed | undefined;
  }

  private filesIn(folder: string): SourceFile[] {
    return this.list(`in ${folder}`, () => {
      const files = this.all(this.index.filesIn(folder));
      for (const file of files) this.lists.set(`at ${file.path}`, [file]);
      return files;
    });
  }

  private all(files: CodeFile[]): SourceFile[] {
    return files.map((stored) => this.of(stored));
  }

  private list(key: string, find: () => SourceFile[]): SourceFile[] {
    return memo(this.lists, key, () => {
      const files = find();
      this.size += (1 + files.length / 25) / 4;
      return files;
    });
  }
}

/** Where a folder is a package, nothing outside it declares its names or adds to its types. */
function reachOf(role: NameRole, { folder, rules }: SourceFile): Among {
  if (rules.visibility === "folder" && (role === "declares" || role === "member")) return { folder };
  return ({ language }) => language === null || rulesOf(language).family === rules.family;
}

/** A language without rules of its own has only definitions, which any of its files may mean. */
function rulesOf(language: string | null): NameRules {
  return nameRulesOf(language) ?? { family: language ?? "", visibility: "global" };
}

/** A symbol in its file. There is one such object for each, so they compare by identity. */
export interface Definition {
  file: SourceFile;
  symbol: SymbolFact;
  /** It is one of its file's `extensions`, and stands for a type that is unnamed or not the project's. */
  isExtension?: boolean;
}

export function isMarked({ file, symbol }: Definition, modifier: Modifier): boolean {
  return hasModifier(file.rules, symbol, modifier);
}

/** Whether it is kept to its own folder, where names are shared by folder, or else to its own file. */
export function staysHome({ file, symbol }: Definition): boolean {
  return file.rules.reachOf?.(symbol, file.path) === "home";
}

/** One file's facts, loaded and arranged as they are asked for. */
export class SourceFile {
  readonly path: string;
  readonly folder: string;
  #outline: FileOutline | undefined;
  #definitions: Definition[] | undefined;
  #extensions: Definition[] | undefined;
  #byName: Map<string, Definition[]> | undefined;
  /** Usage is large, so only the index's cache keeps it alive. */
  readonly #locals = new WeakMap<FileUsage, Map<string, LocalFact[]>>();
  readonly #byReceiver = new WeakMap<FileUsage, Map<Expression | null, ReferenceFact[]>>();

  constructor(
    readonly stored: CodeFile,
    readonly rules: NameRules,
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

  get extensions(): Definition[] {
    this.#extensions ??= this.outline.extensions.map((symbol) => ({ file: this, symbol, isExtension: true }));
    return this.#extensions;
  }

  /** The innermost extension or anonymous type that holds the offset. */
  extensionAt(at: number): Definition | undefined {
    return this.extensions[indexOfInnermost(this.outline.extensions, at)];
  }

  /** The extension or anonymous type that a symbol stands in directly. */
  bodyAround(member: Definition): Definition | undefined {
    const body = this.extensionAt(member.symbol.start - 1);
    const isDirect =
      body && body.symbol.end >= member.symbol.end && body.symbol.start >= (this.enclosing(member)?.symbol.start ?? 0);
    return isDirect ? body : undefined;
  }

  /** Minor symbols too, and those that have it as their alias. */
  named(name: string): Definition[] {
    if (!this.#byName) {
      const all = [...this.definitions, ...this.outline.minorSymbols.map((symbol) => ({ file: this, symbol }))];
      this.#byName = groupBy(all, ({ symbol }) => symbol.name);
      for (const one of all) if (one.symbol.alias) memo(this.#byName, one.symbol.alias, () => []).push(one);
    }
    return this.#byName.get(name) ?? [];
  }

  /** Those of a name that belong to no type and no function. */
  topLevel(name: string): Definition[] {
    return this.named(name).filter((definition) => {
      const { parent, scope, kind } = definition.symbol;
      const outer = this.enclosing(definition)?.symbol;
      return parent
        ? outer && this.rules.openKinds?.includes(outer.kind)
        : !scope && kind !== "method" && kind !== "field";
    });
  }

  /** The locals of a name whose scope holds the offset, in source order. */
  localsAt(name: string, at: number): LocalFact[] {
    const usage = this.index.usage(this.stored);
    const byName = memo(this.#locals, usage, () => groupBy(usage.locals, (local) => local.name));
    return byName.get(name)?.filter(({ scope }) => contains(scope, at)) ?? [];
  }

  /** The references to members of a plain name. */
  referencesOn(receiver: string): ReferenceFact[] {
    const usage = this.index.usage(this.stored);
    return (
      memo(this.#byReceiver, usage, () => groupBy(usage.references, (reference) => reference.receiver)).get(receiver) ??
      []
    );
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

export function locate({ file, symbol }: Definition): LocatedSymbol {
  return { path: file.path, language: file.stored.language, symbol };
}
