import { posix } from "node:path";
import { nearestTo } from "../platform/nearest.ts";
import type { ProjectFiles } from "./language.ts";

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
