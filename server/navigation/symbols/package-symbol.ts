// What `symbol` says of a name that the project imports from a package.

import { posix } from "node:path";
import { memo, unique } from "../../graph/memo.ts";
import type { Installed, Module } from "../../packages/ecosystem.ts";
import { importPath, type NamePath, RESULT } from "../../packages/name-paths.ts";
import { type Declaration, PackageReader } from "../../packages/package-reader.ts";
import { BrainError } from "../../platform/errors.ts";
import { checkoutOf } from "../../platform/git.ts";
import { groupBy } from "../../platform/group-by.ts";
import { isWithin, toPosix } from "../../platform/project-paths.ts";
import type { OverviewReply } from "../../protocol/relations.ts";
import { clip } from "../../render/budget.ts";
import type { NameRole } from "../../store/code-index.ts";
import { fileIfAny } from "../files/find-file.ts";
import type { Navigation } from "../navigation.ts";
import { qualifiedName } from "./find-symbol.ts";
import { importsNamed, type Naming, namingsIn, outsideImports, spelled } from "./imported-names.ts";
import type { OverviewRequest } from "./overview.ts";
import { type PackageUse, packageOverview } from "./package-overview.ts";

/** An alias that nothing uses is only a mention. */
const NAMING_ROLES: NameRole[] = ["refers", "loads", "mentions"];
const MAX_FILES = 2000;
const MAX_PARTS = 12;
const MAX_LISTED = 8;
const CUT = "The search met its limit, so there may be more.";
const UNFOLLOWED =
  "A use on a value of unknown type is listed, as possible, only in files that import the same module.";

interface PackageRequest extends OverviewRequest {
  /** Only this file's imports say what the name means. */
  file?: string | undefined;
}

type Imported = Naming & { origin: NamePath };

/** The answers about the project's own symbol of a name or, if it has none, about the one that it imports. */
export async function orFromPackage(
  navigation: Navigation,
  name: string,
  request: PackageRequest,
  findOwn: () => OverviewReply[],
): Promise<OverviewReply[]> {
  let own: OverviewReply[];
  try {
    own = findOwn();
  } catch (error) {
    if (!(error instanceof BrainError)) throw error;
    if (error.kind !== "not_found")
      throw error.withMessage([error.message, ...importRemark(navigation, name)].join("\n"));
    const imported = await packageSymbol(navigation, name, request);
    if (typeof imported === "object") return [imported];
    throw imported ? error.withMessage(`${imported}\n${error.message}`) : error;
  }
  const [first, ...others] = own;
  if (!first) return own;
  const imported = differsInCase(name, first) ? await packageSymbol(navigation, name, request) : undefined;
  if (typeof imported === "object") return [imported];
  const warnings = [...(first.warnings ?? []), ...(imported ? [imported] : importRemark(navigation, name))];
  return warnings.length > 0 ? [{ ...first, warnings }, ...others] : own;
}

function differsInCase(asked: string, { parent, name }: OverviewReply): boolean {
  const found = parent ? `${parent}.${name}` : name;
  return !endsIn(found, asked) && endsIn(found.toLowerCase(), asked.toLowerCase());
}

/** Its overview, or why there is none though the project imports it. Undefined if it does not. */
async function packageSymbol(
  navigation: Navigation,
  name: string,
  request: PackageRequest,
): Promise<OverviewReply | string | undefined> {
  const parts = name.replace(/(?:\(\)|!)$/, "").split(/::|[.#]/);
  if (parts.length > MAX_PARTS || parts.includes("")) return undefined;
  const search = new PackageSearch(navigation);
  const meant = await search.meanings(parts, request.file);
  const found: { naming: Imported; declaration: Declaration }[] = [];
  for (const naming of meant) {
    const declaration = await search.declarationOf(naming);
    if (declaration) found.push({ naming, declaration });
  }
  const distinct = [...groupBy(found, ({ declaration }) => keyOf(declaration)).values()].flatMap(([one]) => one ?? []);
  const [first] = distinct;
  if (!first) return search.whyMissing(name, meant);
  if (distinct.length > 1) {
    const lines = distinct.slice(0, MAX_LISTED).map(({ naming, declaration: { file } }) => {
      const { name, version } = file.module.packageOf(file.path);
      return `  ${spelled(naming.origin).replaceAll(`.${RESULT}`, RESULT)}  ${name} ${version ?? ""}  ${placeOf(naming)}`;
    });
    const heading = `'${clip(name, 200)}' is ambiguous: it fits ${distinct.length} symbols of installed packages. Write its module or type in front, or give a file that uses it:`;
    throw new BrainError("invalid", [heading, ...lines].join("\n"));
  }
  const { naming, declaration } = first;
  const names = [parts.at(-1) ?? name, naming.origin.at(-1) ?? name];
  const uses = await search.usesOf(declaration, names, naming);
  const reply = packageOverview(navigation, declaration, uses, request);
  const warnings = [...(search.isCut ? [CUT] : []), ...(isMember(declaration) ? [UNFOLLOWED] : [])];
  return { ...reply, ...(warnings.length > 0 && { warnings }) };
}

/** For a name that led to a symbol of the project. */
function importRemark(navigation: Navigation, name: string): string[] {
  for (const file of navigation.code.filesWith("loads", name).slice(0, MAX_FILES)) {
    const origin = importsNamed(navigation, file, name).find(({ origin }) => origin?.at(-1) === name)?.origin;
    // An alias that leads nowhere, such as `@/tax`, is no package.
    if (origin && origin.length > 1 && /^@?\w/.test(origin[0] ?? ""))
      return [`A package's symbol has this name too. Ask for '${spelled(origin)}'.`];
  }
  return [];
}

class PackageSearch {
  private hasMoreFiles = false;
  private readonly reader: PackageReader;
  private readonly namings = new Map<string, Naming[]>();
  private readonly installs = new Map<string, Installed>();
  private readonly modules = new Map<string, Module | null>();

  constructor(private readonly navigation: Navigation) {
    this.reader = new PackageReader(navigation.parseText);
  }

  get isCut(): boolean {
    return this.hasMoreFiles || this.reader.isCut;
  }

  /** What the name may stand for. Of `Router.Get`, the code need only name `Router`, or call `Get` on one. */
  async meanings(parts: string[], file: string | undefined): Promise<Imported[]> {
    const only = file === undefined ? undefined : fileIfAny(this.navigation, file)?.path;
    const candidates = (name = ""): Imported[] =>
      this.named(name)
        .filter(isImported)
        .filter((naming) => file === undefined || naming.file.path === only);
    for (let length = parts.length; length > 0; length--) {
      const asked = parts.slice(0, length).join(".");
      const all = candidates(parts[length - 1]);
      const asWritten = all.filter(({ written }) => spelled(written) === asked);
      const byOrigin = all.filter(({ origin }) => endsIn(spelled(origin), asked));
      const fitting = asWritten.length > 0 ? asWritten : byOrigin;
      const members = parts.slice(length);
      if (fitting.length > 0) return fitting.map((naming) => ({ ...naming, origin: [...naming.origin, ...members] }));
    }
    const byOwner: Imported[] = [];
    for (const naming of parts.length === 2 ? candidates(parts[1]) : []) {
      const [symbol] = (await this.declarationOf(naming))?.symbols ?? [];
      if (symbol && qualifiedName(symbol) === parts.join(".")) byOwner.push(naming);
    }
    return byOwner;
  }

  async declarationOf(naming: Imported): Promise<Declaration | undefined> {
    const module = this.moduleOf(naming);
    return module && this.reader.find(naming.ecosystem, this.installedFor(naming), module, naming.origin.slice(1));
  }

  /** The namings that lead to a declaration, and for a member those that may. */
  async usesOf(declaration: Declaration, names: string[], example: Imported): Promise<PackageUse[]> {
    const { navigation } = this;
    const [symbol] = declaration.symbols;
    const [start] = example.origin;
    const uses: PackageUse[] = [];
    const namings = unique([...names, symbol?.name ?? ""]).flatMap((name) => this.named(name));
    for (const [file, inFile] of groupBy(namings, (naming) => naming.file.path)) {
      const open: Naming[] = [];
      for (const naming of inFile.filter(({ ecosystem }) => ecosystem === example.ecosystem)) {
        const found = isImported(naming) ? await this.declarationOf(naming) : undefined;
        if (found && keyOf(found) === keyOf(declaration)) uses.push({ ...naming, confidence: "resolved" });
        // Another type of the same package may implement or override it.
        else if (!naming.origin || (naming.origin[0] === start && naming.origin.includes(RESULT))) open.push(naming);
      }
      const [some] = open;
      if (!some || !symbol || !isMember(declaration)) continue;
      if (!outsideImports(navigation, some.file).some((fact) => importPath(some.ecosystem, fact)[0] === start))
        continue;
      const own = navigation.graph.usesOfName(file, symbol.name).filter(({ targets }) => targets.length > 0);
      const ownOffsets = new Set(own.map(({ reference }) => reference.at));
      for (const naming of open)
        if (!ownOffsets.has(naming.reference?.at ?? -1)) uses.push({ ...naming, confidence: "possible" });
    }
    return uses;
  }

  whyMissing(name: string, meant: Imported[]): string | undefined {
    // What a call returns may be of any package's type.
    const direct = meant.filter(({ origin }) => !origin.includes(RESULT));
    const byModule = [...groupBy(direct, ({ origin }) => origin[0]).values()].slice(0, MAX_LISTED);
    const sentences = byModule.flatMap((namings) => {
      const [first] = namings;
      if (!first) return [];
      const module = this.moduleOf(first);
      const places = unique(namings.map(placeOf));
      const more = places.length > MAX_LISTED ? ` and ${places.length - MAX_LISTED} more` : "";
      const why = module
        ? `which is installed at ${this.navigation.paths.stored(module.path)}, but no declaration of it was found there.`
        : `which was not found in ${first.ecosystem.looksIn}. It may not be installed, be part of the language, or be linked from elsewhere.`;
      const source = `'${clip(name, 200)}' is imported from ${clip(first.origin[0] ?? "", 200)}`;
      return `${source}, ${why} See ${places.slice(0, MAX_LISTED).join(", ")}${more}.`;
    });
    return sentences.length > 0 ? [...sentences, ...(this.isCut ? [CUT] : [])].join("\n") : undefined;
  }

  private named(name: string): Naming[] {
    return memo(this.namings, name, () => {
      const { code } = this.navigation;
      const holding = name ? NAMING_ROLES.flatMap((role) => code.filesWith(role, name)) : [];
      const files = [...new Map(holding.map((file) => [file.path, file])).values()];
      this.hasMoreFiles ||= files.length > MAX_FILES;
      return files.slice(0, MAX_FILES).flatMap((file) => namingsIn(this.navigation, file, name));
    });
  }

  private moduleOf(naming: Imported): Module | undefined {
    const [name = ""] = naming.origin;
    const open = (): Module | null => this.installedFor(naming).open(name) ?? null;
    return memo(this.modules, `${installKey(naming)}\0${name}`, open) ?? undefined;
  }

  private installedFor(naming: Naming): Installed {
    return memo(this.installs, installKey(naming), () => {
      const importer = this.navigation.paths.absolute(naming.file.path);
      return naming.ecosystem.installedFor(importer, topAbove(this.navigation, importer));
    });
  }
}

/** A workspace installs at the top of its checkout, and a worktree inside the main checkout uses what that one has. */
function topAbove({ paths: { root }, folders }: Navigation, file: string): string {
  if (!root || !isWithin(root, file)) return folders.find((folder) => isWithin(folder, file)) ?? posix.dirname(file);
  const { mainRoot, subfolder } = checkoutOf(root);
  const up = subfolder.replace(/[^/]+/g, "..");
  const mainTop = posix.join(toPosix(mainRoot), up);
  return isWithin(mainTop, root) ? mainTop : posix.join(root, up);
}

function installKey({ file }: Naming): string {
  return `${file.language} ${posix.dirname(file.path)}`;
}

function isImported(naming: Naming): naming is Imported {
  return naming.origin !== undefined;
}

function isMember({ symbols }: Declaration): boolean {
  return symbols.some(({ kind }) => kind === "method" || kind === "field" || kind === "property");
}

function endsIn(path: string, ending: string): boolean {
  return path === ending || path.endsWith(`.${ending}`) || path.endsWith(`/${ending}`);
}

function keyOf({ file, symbols }: Declaration): string {
  return `${symbols[0]?.start} ${file.path}`;
}

function placeOf({ file, line }: Naming): string {
  return `${file.path}:${line}`;
}
