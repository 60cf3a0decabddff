import { posix } from "node:path";
import { nearestTo } from "../../platform/nearest.ts";
import type { ProjectFiles } from "../language.ts";

const ENDINGS = ["/__init__.py", ".py", "/__init__.pyi", ".pyi"];

export function pythonModuleFiles(module: string, importer: string, project: ProjectFiles): string[] {
  const name = module.replace(/^\.+/, "");
  const dots = module.length - name.length;
  const path = name.replaceAll(".", "/");
  if (dots > 0) {
    const base = posix.join(posix.dirname(importer), "../".repeat(dots - 1), path, ".");
    const files = ENDINGS.map((ending) => posix.normalize(base + ending));
    return files.filter((file) => project.has(file)).slice(0, 1);
  }
  // Any folder that is not itself a package may be on `sys.path`: the root, `src/`, or a script's own.
  const candidates = ENDINGS.flatMap((ending) =>
    project
      .endingWith(path + ending)
      .filter((file) => !project.has(`${file.slice(0, -(path + ending).length)}__init__.py`) || file === path + ending),
  );
  const nearest = nearestTo(importer, candidates);
  return nearest ? [nearest] : [];
}
