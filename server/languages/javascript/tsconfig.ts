import { posix } from "node:path";
import { isJsonObject } from "../../platform/json.ts";
import { foldersAbove } from "../../platform/nearest.ts";
import type { ProjectFiles } from "../language.ts";
import { exported, manifestNamed, parseLooseJson, pathsIn, splitSpecifier } from "./package-json.ts";

// get-tsconfig would do this, but it gives up on a base whose package is not installed, as in any fresh clone, and
// takes a broken file for an empty one.

const CONFIG_NAMES = ["tsconfig.json", "jsconfig.json"];

/** How a configuration maps names to files, with all that it inherits. Folders and targets are from the project's root. */
export interface PathRules {
  baseUrl: string | undefined;
  paths: Record<string, string[]>;
  /** The files among it and its bases that cannot be parsed. */
  broken: string[];
}

/** The rules of each configuration in a folder above the file, nearest first. */
export function* pathRulesFor(file: string, project: ProjectFiles): Generator<PathRules> {
  for (const folder of foldersAbove(file)) {
    for (const config of CONFIG_NAMES.map((name) => posix.join(folder, name)).filter((path) => project.has(path))) {
      yield rulesOf(config, project);
      // A solution file, as Vite's templates have, leaves its sources to the projects that it refers to.
      for (const other of pathsIn(project.readUnindexed(config, parseConfig)?.json?.references)) {
        const referred = baseFile(`./${other}`, config, project);
        if (referred?.endsWith(posix.basename(other))) yield rulesOf(referred, project);
      }
    }
  }
}

function rulesOf(config: string, project: ProjectFiles): PathRules {
  const chain = chainOf(config, project, new Set());
  const setting = (name: string): { value?: unknown; folder: string } => {
    const found = chain.find(({ options }) => options?.[name] !== undefined);
    return { value: found?.options?.[name], folder: posix.dirname(found?.file ?? config) };
  };
  const resolve = (folder: string, path: string): string => {
    const [, own] = /^\$\{configDir\}(.*)/.exec(path) ?? [];
    return own === undefined ? posix.join(folder, path) : posix.join(posix.dirname(config), own);
  };
  const [base, paths] = [setting("baseUrl"), setting("paths")];
  const [baseUrl] = pathsIn(base.value).map((path) => resolve(base.folder, path));
  const entries = Object.entries(isJsonObject(paths.value) ? paths.value : {});
  return {
    baseUrl,
    paths: Object.fromEntries(
      entries.map(([key, targets]) => [key, pathsIn(targets).map((each) => resolve(baseUrl ?? paths.folder, each))]),
    ),
    broken: chain.flatMap(({ file, options }) => (options ? [] : file)),
  };
}

/** A configuration and then its bases, in the order in which they override each other. A broken one has no `options`. */
function chainOf(
  file: string,
  project: ProjectFiles,
  seen: Set<string>,
): { file: string; options?: Record<string, unknown> }[] {
  if (seen.has(file)) return [];
  seen.add(file);
  const { json } = project.readUnindexed(file, parseConfig) ?? {};
  if (!json) return [{ file }];
  const bases = pathsIn(json.extends).flatMap((name) => baseFile(name, file, project) ?? []);
  const options = isJsonObject(json.compilerOptions) ? json.compilerOptions : {};
  return [{ file, options }, ...bases.reverse().flatMap((base) => chainOf(base, project, seen))];
}

/** A base may be generated and ignored, as SvelteKit's is, or lie in a package of the project or of node_modules. */
function baseFile(written: string, config: string, project: ProjectFiles): string | undefined {
  const exists = (file: string): boolean => project.readUnindexed(file, parseConfig) !== undefined;
  const asFile = (path: string): string[] =>
    path.endsWith(".json") ? [path] : [`${path}.json`, `${path}/tsconfig.json`];
  if (written.startsWith(".")) return asFile(posix.join(posix.dirname(config), written)).find(exists);

  const { name, subpath } = splitSpecifier(written);
  const installed = foldersAbove(config).map((folder) => posix.join(folder, "node_modules", name, "package.json"));
  const manifest = manifestNamed(name, config, project) ?? installed.find(exists);
  if (!manifest) return undefined;
  const { exports, tsconfig } = project.readUnindexed(manifest, parseConfig)?.json ?? {};
  const targets = [...exported(exports, subpath), ...(subpath === "." ? pathsIn(tsconfig) : []), subpath];
  return targets.flatMap((target) => asFile(posix.join(posix.dirname(manifest), target))).find(exists);
}

/** Tells a file that is broken from one that is missing. An empty one is a valid configuration. */
function parseConfig(text: string): { json: Record<string, unknown> | undefined } {
  return { json: parseLooseJson(text) };
}
