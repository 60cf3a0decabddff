import { posix } from "node:path";
import { isJsonObject } from "../../platform/json.ts";
import { foldersAbove } from "../../platform/nearest.ts";
import { moduleStem } from "../../syntax/names.ts";
import type { ProjectFiles } from "../language.ts";
import { exported, manifestNamed, mapped, parseLooseJson, pathsIn, splitSpecifier, stringsIn } from "./package-json.ts";
import { pathRulesFor } from "./tsconfig.ts";

const EXTENSIONS = [".ts", ".tsx", ".mts", ".cts", ".js", ".jsx", ".mjs", ".cjs", ".d.ts"];
const SCRIPT_EXTENSION = /(?:\.d)?\.[cm]?[jt]sx?$/;
const BUILD_FOLDER = /^(?:\.\/)?(?:dist|build|lib|out)\/(?:(?:esm|cjs|types)\/)?/;
/** React Native's bundler takes `Badge.ios.tsx` for `./Badge`. */
const PLATFORMS = [".native", ".ios", ".android", ".web"];
const PLATFORM_EXTENSIONS = [".tsx", ".ts", ".jsx", ".js"];

/**
 * Follows relative paths, `paths` and `baseUrl` of tsconfig.json, and the packages that the project itself holds.
 * Where conditions or platforms choose between files, it gives them all.
 */
export function nodeModuleFiles(module: string, importer: string, project: ProjectFiles): string[] {
  for (const files of readingsOf(module, importer, project)) {
    if (files.length > 0) return [...new Set(files)];
  }
  return [];
}

/** The packages around a file, the aliases and subpaths whose target is named like it, and its name without a platform. */
export function nodeModuleAliases(path: string, project: ProjectFiles): string[] {
  const stem = path.replace(SCRIPT_EXTENSION, "");
  const withoutPlatform = PLATFORMS.includes(posix.extname(stem)) ? [posix.parse(stem).name] : [];
  const stems = [path, ...withoutPlatform].map(moduleStem);
  const leadsHere = (target: string): boolean => stems.includes(moduleStem(target));
  const manifests = foldersAbove(path).map((folder) =>
    project.read(posix.join(folder, "package.json"), parseLooseJson),
  );
  const tables = [
    ...manifests.flatMap((manifest) => [manifest?.exports, manifest?.imports]),
    ...Array.from(pathRulesFor(path, project), ({ paths }) => paths),
  ].filter(isJsonObject);
  const aliases = tables.flatMap((table) => Object.keys(table).filter((key) => stringsIn(table[key]).some(leadsHere)));
  return [...manifests.flatMap((manifest) => stringsIn(manifest?.name)), ...aliases, ...withoutPlatform];
}

export function nodeModuleWarnings(importer: string, project: ProjectFiles): string[] {
  const configs = [...pathRulesFor(importer, project)].flatMap(({ broken }) => broken);
  const manifests = foldersAbove(importer)
    .map((folder) => posix.join(folder, "package.json"))
    .filter((file) => project.has(file) && !project.read(file, parseLooseJson));
  const warningOf = (file: string, means: string): string =>
    `${file} cannot be parsed, so uses through its ${means} may be missing. Correct its JSON.`;
  return [
    ...configs.map((file) => warningOf(file, "paths or baseUrl")),
    ...manifests.map((file) => warningOf(file, "name or imports")),
  ];
}

/** The files that each way of reading the specifier finds, in the order in which the ways are tried. */
function* readingsOf(module: string, importer: string, project: ProjectFiles): Generator<string[]> {
  if (module.startsWith(".")) {
    const target = posix.join(posix.dirname(importer), module, ".").replace(/\/$/, "");
    yield sourceFiles(target, project);
    yield* packageReadings(posix.join(target, "package.json"), ".", project);
    return;
  }
  for (const { paths, baseUrl } of pathRulesFor(importer, project)) {
    for (const target of mapped(paths, module)) yield sourceFiles(posix.join(target, ".").replace(/\/$/, ""), project);
    if (baseUrl !== undefined) yield sourceFiles(posix.join(baseUrl, module), project);
  }
  for (const folder of module.startsWith("#") ? foldersAbove(importer) : []) {
    const imports = project.read(posix.join(folder, "package.json"), parseLooseJson)?.imports;
    yield mapped(imports, module).flatMap((target) => sourcesOfBuild(folder, target, project));
  }
  const { name, subpath } = splitSpecifier(module);
  const manifest = manifestNamed(name, importer, project);
  if (manifest) yield* packageReadings(manifest, subpath, project);
  // A bundler's configuration is code and is not read, but nearly all give these the same meaning.
  const [, alias, below = ""] = /^([@~]|\$lib)\/(.+)/.exec(module) ?? [];
  const home = alias && foldersAbove(importer).find((folder) => project.has(posix.join(folder, "package.json")));
  if (home) yield sourceFiles(posix.join(home, alias === "$lib" ? "src/lib" : "src", below), project);
}

function* packageReadings(file: string, subpath: string, project: ProjectFiles): Generator<string[]> {
  const manifest = project.read(file, parseLooseJson);
  if (!manifest) return;
  const folder = posix.dirname(file);
  const filesOf = (target: string): string[] => sourcesOfBuild(folder, target, project);
  yield exported(manifest.exports, subpath).flatMap(filesOf);
  if (subpath === ".") {
    // These are builds of one source, while a platform's entry is code of its own.
    const builds = pathsIn([manifest.source, manifest.module, manifest.main, manifest.types]).map(filesOf);
    const entry = builds.find((files) => files.length > 0) ?? [];
    const platforms = [manifest.browser, manifest["react-native"]].filter((field) => typeof field === "string");
    if (entry.length > 0) yield [...entry, ...pathsIn(platforms).flatMap(filesOf)];
  }
  yield sourceFiles(posix.join(folder, "src", subpath), project);
  yield sourceFiles(posix.join(folder, subpath), project);
}

/** A package names its build output, but calls should lead to the source. */
function sourcesOfBuild(folder: string, target: string, project: ProjectFiles): string[] {
  const sources = sourceFiles(posix.join(folder, target.replace(BUILD_FOLDER, "src/")), project);
  return sources.length > 0 ? sources : sourceFiles(posix.join(folder, target), project);
}

/** `./cart.js` may well mean `cart.ts`. */
function sourceFiles(target: string, project: ProjectFiles): string[] {
  if (!target.endsWith(".d.ts") && project.has(target)) return [target];
  const fileAt = (stem: string, extensions: string[]): string[] => {
    const extension = extensions.find((each) => project.has(stem + each));
    return extension ? [stem + extension] : [];
  };
  for (const stem of [target.replace(SCRIPT_EXTENSION, ""), posix.join(target, "index")]) {
    const variants = PLATFORMS.flatMap((platform) => fileAt(stem + platform, PLATFORM_EXTENSIONS));
    const files = [...fileAt(stem, EXTENSIONS), ...variants];
    if (files.length > 0) return files;
  }
  return [];
}
