import { posix } from "node:path";
import { pathBelow } from "../platform/project-paths.ts";
import type { InstalledPackage } from "../protocol/relations.ts";
import { ConfinedFolder, usersFolder } from "./confined-folder.ts";
import type { Ecosystem, Module } from "./ecosystem.ts";

const ENVIRONMENT_NAMES = [".venv", "venv", "env", ".env"];
const ENDINGS = ["/__init__.py", ".py", "/__init__.pyi", ".pyi"];

export const python: Ecosystem = {
  looksIn: "a virtual environment",
  partsOf(module) {
    const dots = /^\.+/.exec(module)?.[0] ?? "";
    return [dots, ...module.slice(dots.length).split(".")].filter(Boolean);
  },
  installedFor(importer, top) {
    const site = sitePackagesFor(importer, new ConfinedFolder(top));
    return {
      open(name, from) {
        if (!site) return undefined;
        if (!from || !name.startsWith(".")) return moduleIn(site, site.path, name);
        const folder = posix.join(posix.dirname(from.path), "../".repeat(name.length - 1));
        return moduleIn(site, posix.dirname(folder), posix.basename(folder));
      },
      submodule: ({ folder, path }, name) => moduleIn(folder, path, name),
    };
  },
};

/** Neither `pyvenv.cfg` nor a `.pth` file is read: each could name any folder. */
function sitePackagesFor(importer: string, checkout: ConfinedFolder): ConfinedFolder | undefined {
  const own = checkout
    .foldersAbove(importer)
    .flatMap((folder) => ENVIRONMENT_NAMES.map((name) => new ConfinedFolder(posix.join(folder, name))));
  for (const environment of [...own, usersFolder(process.env.VIRTUAL_ENV) ?? []].flat()) {
    if (!environment.has(`${environment.path}/pyvenv.cfg`)) continue;
    const libraries = environment.list(`${environment.path}/lib`).map((version) => `lib/${version}`);
    const site = [...libraries, "Lib"]
      .map((library) => `${environment.path}/${library}/site-packages`)
      .find((folder) => environment.list(folder).length > 0);
    if (site) return new ConfinedFolder(site);
  }
  return undefined;
}

function moduleIn(site: ConfinedFolder, folder: string, name: string): Module | undefined {
  if (!/^[\p{L}\p{N}_]+$/u.test(name)) return undefined;
  const path = `${folder}/${name}`;
  const file = ENDINGS.map((ending) => path + ending).find((candidate) => site.has(candidate));
  // A namespace package is a folder with no file of its own.
  if (file === undefined && site.list(path).length === 0) return undefined;
  return { folder: site, path, files: file ? [file] : [], packageOf: (own) => distributionOf(site, own) };
}

/** The one whose record lists the file. Its name need not be the module's: PyYAML installs `yaml`. */
function distributionOf(site: ConfinedFolder, file: string): InstalledPackage {
  const listed = pathBelow(site.path, file);
  for (const entry of site.list(site.path)) {
    const [, name, version] = /^([\w.]+)-([\w.!+]+)\.dist-info$/.exec(entry) ?? [];
    if (!name || !version) continue;
    if (`\n${site.text(`${site.path}/${entry}/RECORD`)}`.includes(`\n${listed},`)) return { name, version };
  }
  return { name: listed.split(/[/.]/)[0] ?? listed, version: null };
}
