import { posix } from "node:path";
import { memo } from "../graph/memo.ts";
import type { ParsedText } from "../indexing/indexer.ts";
import { nameRulesOf } from "../languages/registry.ts";
import {
  type ImportFact,
  isCallableKind,
  isDataKind,
  isTypeKind,
  type SymbolFact,
  WHOLE_MODULE,
} from "../syntax/facts.ts";
import type { Ecosystem, Installed, Module, ModuleFile } from "./ecosystem.ts";
import { boundName, expressionPath, heldPath, importPath, type NamePath, RESULT, valuePath } from "./name-paths.ts";

/** What one question may spend. */
const MAX_PARSED_FILES = 300;
const MAX_STEPS = 20_000;
/** Names that stand for each other can make a path grow without end. */
const MAX_PATH_LENGTH = 24;

export interface PackageFile extends ModuleFile, ParsedText {}

/** What a path leads to. */
export interface Declaration {
  file: PackageFile;
  /** Overloads and other declarations of one name. None if it is the module itself. */
  symbols: SymbolFact[];
}

type Search = Promise<Declaration | undefined>;

/** Reads installed packages for one question. It parses each file once, and nothing outlasts it. */
export class PackageReader {
  /** It met a limit, so what was not found may be there. */
  isCut = false;
  private steps = 0;
  private readonly parsed = new Map<string, Promise<ParsedText | undefined>>();
  private readonly found = new Map<string, Search>();

  constructor(private readonly parse: (path: string, text: string) => Promise<ParsedText | undefined>) {}

  find(ecosystem: Ecosystem, installed: Installed, module: Module, path: NamePath): Search {
    const search = (): Search => new Walk(this, ecosystem, installed).inModule(module, path);
    return memo(this.found, [module.path, ...path].join("\0"), search);
  }

  /** Those of a module's files that may declare a name. */
  async filesOf(module: Module, name: string): Promise<PackageFile[]> {
    const { files, folder } = module;
    const likely = files.length > 1 ? files.filter((path) => folder.text(path).includes(name)) : files;
    const read = await Promise.all(likely.map((path) => this.read({ module, path })));
    return read.filter((file) => file !== undefined);
  }

  async read({ module, path }: ModuleFile): Promise<PackageFile | undefined> {
    if (!this.parsed.has(path) && !this.allows(this.parsed.size < MAX_PARSED_FILES)) return undefined;
    const parsed = await memo(this.parsed, path, () => this.parse(posix.basename(path), module.folder.text(path)));
    return parsed && { ...parsed, module, path };
  }

  mayStep(): boolean {
    return this.allows(++this.steps <= MAX_STEPS);
  }

  private allows(isWithinLimit: boolean): boolean {
    this.isCut ||= !isWithinLimit;
    return isWithinLimit;
  }
}

/** Follows one path through exports, imports, bases and declared types, and takes the first way that reaches its end. */
class Walk {
  private readonly tried = new Set<string>();

  constructor(
    private readonly reader: PackageReader,
    private readonly ecosystem: Ecosystem,
    private readonly installed: Installed,
  ) {}

  async inModule(module: Module | undefined, path: NamePath): Search {
    if (!module || !this.isNew(`module ${module.path}`, path)) return undefined;
    const [name, ...rest] = path;
    if (name === undefined) return this.whole(module);
    const submodule = this.installed.submodule?.(module, name);
    const inSubmodule = (): Search => this.inModule(submodule, rest);
    // A submodule is found without parsing, but a function of its name is what the end of a path means.
    const leadsOn = submodule !== undefined && rest.length > 0;
    const inner = leadsOn ? await inSubmodule() : undefined;
    if (inner) return inner;
    const files = await this.reader.filesOf(module, name);
    // Wildcards would lead back to that submodule, each time with a longer path.
    return (
      (await firstOf(files, (file) => this.exportedBy(file, path, !leadsOn))) ??
      (await inSubmodule()) ??
      (await this.inModule(this.installed.definerOf?.(module, name), path)) ??
      (name === WHOLE_MODULE ? this.inModule(module, rest) : undefined)
    );
  }

  private async whole(module: Module): Search {
    const [path] = module.files;
    const file = path === undefined ? undefined : await this.reader.read({ module, path });
    return file && { file, symbols: [] };
  }

  private async exportedBy(file: PackageFile, [name = "", ...rest]: NamePath, withWildcards: boolean): Search {
    const { exports, imports } = file.outline;
    const through = (exported: string, path: NamePath): Search =>
      firstOf(
        exports.filter((fact) => fact.name === exported),
        ({ expression }) => this.from(file, expressionPath(expression), path),
      );
    const isTransitive = nameRulesOf(file.language)?.modules?.isTransitive;
    const passedOn = imports.filter((fact) => (fact.reexport || isTransitive) && (withWildcards || fact.name !== "*"));
    return (
      (await through(name, rest)) ??
      (await this.declaredIn(file, [name, ...rest], passedOn)) ??
      // `export = React` makes that object's members the module's.
      (name === WHOLE_MODULE ? undefined : through(WHOLE_MODULE, [name, ...rest]))
    );
  }

  private async declaredIn(file: PackageFile, [name = "", ...rest]: NamePath, imports: ImportFact[]): Search {
    const own = symbolsNamed(file, name).filter((symbol) => isTopLevel(file, symbol));
    const binding = imports.filter((fact) => boundName(this.ecosystem, fact) === name);
    // `mod parse; pub use parse::parse;` binds one name twice.
    const membersFirst = binding.toSorted((a, b) => Number(a.name === null) - Number(b.name === null));
    return (
      (await this.within(file, own, rest)) ??
      (await firstOf(membersFirst, (fact) => this.follow(file, [...importPath(this.ecosystem, fact), ...rest]))) ??
      this.throughWildcards(file, [name, ...rest], imports)
    );
  }

  private throughWildcards(file: PackageFile, path: NamePath, imports: ImportFact[]): Search {
    const starts = imports.filter(({ name }) => name === "*").map((fact) => importPath(this.ecosystem, fact));
    // An index may pass on hundreds of files, and reading one costs far less than parsing it.
    const likely = starts.filter(([start = ""]) => {
      const module = this.installed.open(start, file);
      return module?.files.some((each) => module.folder.text(each).includes(path[0] ?? ""));
    });
    return firstOf(new Set([...likely, ...starts]), (start) => this.follow(file, [...start, ...path]));
  }

  private async follow(file: PackageFile, [start = "", ...rest]: NamePath): Search {
    return this.inModule(this.installed.open(start, file), rest);
  }

  /** Goes on from what a file's own code calls `start`, which may be a member of the namespace `around`. */
  private async from(
    file: PackageFile,
    start: NamePath | undefined,
    rest: NamePath,
    around: string | null = null,
  ): Search {
    const path = [...(start ?? []), ...rest];
    if (!start || !this.isNew(`file ${file.path} ${around}`, path)) return undefined;
    const rules = nameRulesOf(file.language);
    const [first = "", ...others] = path;
    if (around && rules?.self?.includes(first)) return this.from(file, [around], others);
    const neighbours = symbolsNamed(file, first).filter(
      ({ parent, kind }) => around && parent === around && isTypeKind(kind),
    );
    return (
      (await this.within(file, neighbours, others)) ??
      (await this.declaredIn(file, path, file.outline.imports)) ??
      (rules?.visibility === "folder" ? await this.inModule(file.module, path) : undefined) ??
      (rules?.modules?.pathStarts ? this.follow(file, path) : undefined)
    );
  }

  private async within(file: PackageFile, symbols: SymbolFact[], path: NamePath): Search {
    if (symbols.length === 0) return undefined;
    const [name, ...rest] = path;
    if (name === undefined) return { file, symbols };
    return firstOf(symbols, async (symbol) => {
      const held = (next: NamePath): Search => this.from(file, heldPath(symbol), next, symbol.parent);
      if (name === RESULT && isTypeKind(symbol.kind)) return this.within(file, [symbol], rest);
      if (name === RESULT) return isCallableKind(symbol.kind) ? held(rest) : undefined;
      const membersIn = (other: PackageFile): Search => {
        const members = symbolsNamed(other, name).filter(({ parent, scope }) => parent === symbol.name && !scope);
        return this.within(other, members, rest);
      };
      return (
        (await firstOf(await this.reader.filesOf(file.module, name), membersIn)) ??
        (await firstOf(symbol.bases ?? [], (base) => this.from(file, valuePath(base), path, symbol.parent))) ??
        (isDataKind(symbol.kind) || symbol.kind === "type" ? held(path) : undefined)
      );
    });
  }

  private isNew(place: string, path: NamePath): boolean {
    const key = [place, ...path].join("\0");
    if (this.tried.has(key) || path.length > MAX_PATH_LENGTH) return false;
    this.tried.add(key);
    return this.reader.mayStep();
  }
}

function symbolsNamed({ outline }: PackageFile, name: string): SymbolFact[] {
  return [outline.symbols, outline.minorSymbols].flatMap((list) => list.filter((symbol) => symbol.name === name));
}

/** `declare module "fs" { … }` holds what is at the top of that module. */
function isTopLevel({ outline }: PackageFile, { parent, enclosing, scope, kind }: SymbolFact): boolean {
  if (scope || kind === "method" || kind === "field") return false;
  return parent === null || /\bmodule ["']/.test(outline.symbols[enclosing ?? -1]?.signature ?? "");
}

async function firstOf<Item>(items: Iterable<Item>, search: (item: Item) => Search): Search {
  for (const item of items) {
    const found = await search(item);
    if (found) return found;
  }
  return undefined;
}
