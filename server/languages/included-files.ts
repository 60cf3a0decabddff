import { posix } from "node:path";
import { nearestTo } from "../platform/nearest.ts";
import type { ProjectFiles } from "../syntax/language.ts";

/** A path from the importing file's own folder, as in Zig. */
export function relativeFile(path: string, importer: string, project: ProjectFiles): string[] {
  const file = posix.join(posix.dirname(importer), path);
  return project.has(file) ? [file] : [];
}

/** The search path is a matter of the build, so any folder may be on it. The nearest match wins. */
export function includedFiles(path: string, importer: string, project: ProjectFiles): string[] {
  const beside = relativeFile(path, importer, project);
  if (beside.length > 0) return beside;
  const nearest = nearestTo(importer, project.endingWith(path.replace(/^(?:\.{0,2}\/)+/, "")));
  return nearest ? [nearest] : [];
}

export function requiredFiles(feature: string, importer: string, project: ProjectFiles): string[] {
  return includedFiles(feature.endsWith(".rb") ? feature : `${feature}.rb`, importer, project);
}

export function luaModuleFiles(module: string, importer: string, project: ProjectFiles): string[] {
  const path = module.replaceAll(".", "/");
  const files = [`${path}.lua`, `${path}/init.lua`].flatMap((ending) => project.endingWith(ending));
  // A wrapper is often named after what it requires.
  const nearest = nearestTo(
    importer,
    files.filter((file) => file !== importer),
  );
  return nearest ? [nearest] : [];
}

/** Of `$ROOT/lib/cart.sh`, only what follows the last variable is known. Bats leaves out `.bash`. */
export function sourcedFiles(word: string, importer: string, project: ProjectFiles): string[] {
  const path = word.replace(/["']/g, "").replace(/^.*[$)][^/]*\//, "");
  return [path, `${path}.bash`].flatMap((file) => includedFiles(file, importer, project)).slice(0, 1);
}
