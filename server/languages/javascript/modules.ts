import { posix } from "node:path";
import { isJsonObject } from "../../platform/json.ts";
import { foldersAbove } from "../../platform/nearest.ts";
import type { ProjectFiles } from "../../syntax/language.ts";
import { moduleStem } from "../../syntax/names.ts";
import { exported, manifestNamed, mapped, parseLooseJson, pathsIn, splitSpecifier, stringsIn } from "./package-json.ts";
import { pathRulesFor } from "./tsconfig.ts";

const EXTENSIONS = [".ts", ".tsx", ".mts", ".cts", ".js", ".jsx", ".mjs", ".cjs", ".d.ts"];
const SCRIPT_EXTENSION = /(?:\.d)?\.[cm]?[jt]sx?$/;
const BUILD_FOLDER = /^(?:\.\/)?(?:dist|build|lib|out)\/(?:(?:esm|cjs|types)\/)?/;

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
  const manifests = foldersAbove(path).map((folder) =>
    project.read(posix.join(folder, "package.json"), parseLooseJson),
  );
  const tables = [
    ...manifests.flatMap((manifest) => [manifest?.exports, manifest?.imports]),
    ...Array.from(pathRulesFor(path, project), ({ paths }) => paths),
  ].filter(isJsonObject);
  const aliases = tables.flatMap((table) => Object.keys(table).filter((key) => stringsIn(table[key]).some(leadsHere)));
  return [...manifests.flatMap((manifest) => stringsIn(manifest?.name)), ...aliases];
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

function* targetsOf(module: string, importer: string, project: ProjectFiles): Generator<string> {
  if (module.startsWith(".")) {
    const target = posix.join(posix.dirname(importer), module, ".").replace(/\/$/, "");
    yield target;
    yield* packageTargets(posix.join(target, "package.json"), ".", project);
    return;
  }
  for (const { paths, baseUrl } of pathRulesFor(importer, project)) {
    yield* mapped(paths, module).map((target) => posix.join(target, ".").replace(/\/$/, ""));
    if (baseUrl !== undefined) yield posix.join(baseUrl, module);
  }
  for (const folder of module.startsWith("#") ? foldersAbove(importer) : []) {
    const imports = project.read(posix.join(folder, "package.json"), parseLooseJson)?.imports;
    yield* mapped(imports, module).flatMap((target) => withSources(folder, target));
  }
  const { name, subpath } = splitSpecifier(module);
  const manifest = manifestNamed(name, importer, project);
  if (manifest) yield* packageTargets(manifest, subpath, project);
}

function packageTargets(file: string, subpath: string, project: ProjectFiles): string[] {
  const manifest = project.read(file, parseLooseJson);
  if (!manifest) return [];
  const { exports, source, module, main, types } = manifest;
  const entries = subpath === "." ? pathsIn([source, module, main, types]) : [];
  const folder = posix.dirname(file);
  const declared = [...exported(exports, subpath), ...entries].flatMap((target) => withSources(folder, target));
  return [...declared, posix.join(folder, "src", subpath), posix.join(folder, subpath)];
}

/** A package names its build output, but calls should lead to the source. */
function withSources(folder: string, target: string): string[] {
  return [posix.join(folder, target.replace(BUILD_FOLDER, "src/")), posix.join(folder, target)];
}

/** `./cart.js` may well mean `cart.ts`. */
function sourceFile(target: string, project: ProjectFiles): string | undefined {
  if (!target.endsWith(".d.ts") && project.has(target)) return target;
  const stems = [target.replace(SCRIPT_EXTENSION, ""), posix.join(target, "index")];
  return stems.flatMap((stem) => EXTENSIONS.map((extension) => stem + extension)).find((file) => project.has(file));
}
