import { posix } from "node:path";
import { isJsonObject } from "../../platform/json.ts";
import type { ProjectFiles } from "../language.ts";
import { moduleStem } from "../names.ts";
import { parseLooseJson } from "./loose-json.ts";
import { foldersAbove, nearestTo } from "./nearest.ts";

const EXTENSIONS = [".ts", ".tsx", ".mts", ".cts", ".js", ".jsx", ".mjs", ".cjs", ".d.ts"];
const SCRIPT_EXTENSION = /(?:\.d)?\.[cm]?[jt]sx?$/;
const BUILD_FOLDER = /^(?:\.\/)?(?:dist|build|lib|out)\/(?:(?:esm|cjs|types)\/)?/;
const DEEPEST_EXTENDS = 5;

/** Follows relative paths, `paths` and `baseUrl` of tsconfig.json, and the packages that the project itself holds. */
export function nodeModuleFiles(module: string, importer: string, project: ProjectFiles): string[] {
  for (const target of targetsOf(module, importer, project)) {
    const file = sourceFile(target, project);
    if (file) return [file];
  }
  return [];
}

/** The names of the packages around a file, and the aliases and subpaths whose target is named like it. */
export function nodeModuleAliases(path: string, project: ProjectFiles): string[] {
  const leadsHere = (target: string): boolean => moduleStem(target) === moduleStem(path);
  return foldersAbove(path).flatMap((folder) => {
    const manifest = project.read(posix.join(folder, "package.json"), parseLooseJson);
    const options = project.read(posix.join(folder, "tsconfig.json"), parseLooseJson)?.compilerOptions;
    const tables = [manifest?.exports, manifest?.imports, isJsonObject(options) && options.paths].filter(isJsonObject);
    const aliases = tables.flatMap((table) =>
      Object.keys(table).filter((key) => stringsIn(table[key]).some(leadsHere)),
    );
    return [...stringsIn(manifest?.name), ...aliases];
  });
}

function* targetsOf(module: string, importer: string, project: ProjectFiles): Generator<string> {
  if (module.startsWith(".")) {
    const target = posix.join(posix.dirname(importer), module, ".").replace(/\/$/, "");
    yield target;
    yield* packageTargets(posix.join(target, "package.json"), ".", project);
    return;
  }
  for (const folder of foldersAbove(importer)) {
    yield* configTargets(posix.join(folder, "tsconfig.json"), module, project, 0);
    yield* configTargets(posix.join(folder, "jsconfig.json"), module, project, 0);
    if (!module.startsWith("#")) continue;
    const imports = project.read(posix.join(folder, "package.json"), parseLooseJson)?.imports;
    yield* mapped(imports, module).flatMap((target) => withSources(folder, target));
  }
  const name = module.split("/", module.startsWith("@") ? 2 : 1).join("/");
  const manifests = project
    .endingWith("package.json")
    .filter((file) => project.read(file, parseLooseJson)?.name === name);
  const manifest = nearestTo(importer, manifests);
  if (manifest) yield* packageTargets(manifest, `.${module.slice(name.length)}`, project);
}

function* configTargets(file: string, module: string, project: ProjectFiles, depth: number): Generator<string> {
  const config = project.read(file, parseLooseJson);
  if (!config || depth > DEEPEST_EXTENDS) return;
  const { baseUrl, paths } = isJsonObject(config.compilerOptions) ? config.compilerOptions : {};
  const base = posix.join(posix.dirname(file), typeof baseUrl === "string" ? baseUrl : ".");
  for (const target of mapped(paths, module)) yield posix.join(base, target);
  if (typeof baseUrl === "string") yield posix.join(base, module);
  for (const other of stringsIn([config.extends, config.references])) {
    const path = posix.join(posix.dirname(file), other);
    yield* configTargets(path.endsWith(".json") ? path : `${path}.json`, module, project, depth + 1);
  }
}

function packageTargets(file: string, subpath: string, project: ProjectFiles): string[] {
  const manifest = project.read(file, parseLooseJson);
  if (!manifest) return [];
  const { exports, source, module, main, types } = manifest;
  const hasSubpaths = isJsonObject(exports) && Object.keys(exports).some((key) => key.startsWith("."));
  const exported = mapped(hasSubpaths ? exports : { ".": exports }, subpath);
  const entries = subpath === "." ? stringsIn([source, module, main, types]) : [];
  const folder = posix.dirname(file);
  const declared = [...exported, ...entries].flatMap((target) => withSources(folder, target));
  return [...declared, posix.join(folder, "src", subpath), posix.join(folder, subpath)];
}

/** A package names its build output, but calls should lead to the source. */
function withSources(folder: string, target: string): string[] {
  return [posix.join(folder, target.replace(BUILD_FOLDER, "src/")), posix.join(folder, target)];
}

/** Looks a specifier up in a table whose keys may hold one `*`. The longest prefix wins. */
function mapped(table: unknown, specifier: string): string[] {
  if (!isJsonObject(table)) return [];
  if (Object.hasOwn(table, specifier)) return stringsIn(table[specifier]);
  const patterns = Object.keys(table).sort((a, b) => b.indexOf("*") - a.indexOf("*"));
  return patterns.flatMap((pattern) => {
    const [prefix = "", suffix] = pattern.split("*");
    if (suffix === undefined || !specifier.startsWith(prefix) || !specifier.endsWith(suffix)) return [];
    const middle = specifier.slice(prefix.length, specifier.length - suffix.length);
    return stringsIn(table[pattern]).map((target) => target.replaceAll("*", () => middle));
  });
}

function stringsIn(value: unknown): string[] {
  if (typeof value === "string") return [value];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(stringsIn) : [];
}

/** `./cart.js` may well mean `cart.ts`. */
function sourceFile(target: string, project: ProjectFiles): string | undefined {
  if (!target.endsWith(".d.ts") && project.has(target)) return target;
  const stems = [target.replace(SCRIPT_EXTENSION, ""), posix.join(target, "index")];
  return stems.flatMap((stem) => EXTENSIONS.map((extension) => stem + extension)).find((file) => project.has(file));
}
