import { posix } from "node:path";
import { foldersAbove } from "../../platform/nearest.ts";
import type { ProjectFiles } from "../language.ts";

/** What is known of one version of a project. Each package is imported from many folders. */
interface Layout {
  /** The innermost first: it has the longest name. */
  roots: { folder: string; name: string }[];
  filesByFolder: Map<string, string[]>;
}

const layouts = new WeakMap<ProjectFiles, Layout>();

export function goPackageFiles(module: string, importer: string, project: ProjectFiles): string[] {
  const { roots, filesByFolder } = layouts.get(project) ?? layoutOf(project);
  for (const folder of candidateFolders(module, importer, roots)) {
    const files = filesByFolder.get(folder) ?? project.inFolder(folder).filter(isImportable);
    filesByFolder.set(folder, files);
    if (files.length > 0) return files;
  }
  return [];
}

function isImportable(file: string): boolean {
  return file.endsWith(".go") && !file.endsWith("_test.go");
}

function layoutOf(project: ProjectFiles): Layout {
  const roots = project
    .endingWith("go.mod")
    .map((file) => ({ folder: posix.dirname(file), name: project.read(file, moduleName) ?? "" }))
    .sort((a, b) => b.name.length - a.name.length);
  const layout: Layout = { roots, filesByFolder: new Map() };
  layouts.set(project, layout);
  return layout;
}

/** The package at the root of a module goes by the module's name. */
export function goModuleNames(path: string, project: ProjectFiles): string[] {
  const name = project.read(posix.join(posix.dirname(path), "go.mod"), moduleName);
  return name ? [name] : [];
}

function* candidateFolders(module: string, importer: string, roots: Layout["roots"]): Generator<string> {
  if (module.startsWith(".")) yield posix.join(posix.dirname(importer), module);
  // The standard library's packages go without its name, `std`.
  for (const { folder, name } of roots) {
    if (name && `${module}/`.startsWith(`${name}/`)) yield posix.join(folder, `.${module.slice(name.length)}`);
    else if (name === "std") yield posix.join(folder, module);
  }
  for (const folder of foldersAbove(importer)) yield posix.join(folder, "vendor", module);
  // With no go.mod, the project is some tail of the import path.
  if (roots.length === 0 && module.includes(".")) {
    const segments = module.split("/");
    for (let start = 0; start < segments.length; start++) yield segments.slice(start).join("/");
  }
}

function moduleName(goMod: string): string | undefined {
  return /^[ \t]*module[\s(]+"?([^\s"]+)/m.exec(goMod.replace(/\/\/.*/g, ""))?.[1];
}
