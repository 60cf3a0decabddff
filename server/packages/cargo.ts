import { join, posix } from "node:path";
import type { ProjectFiles } from "../languages/language.ts";
import { rustModuleFiles } from "../languages/rust/modules.ts";
import { userHome } from "../platform/paths.ts";
import type { InstalledPackage } from "../protocol/relations.ts";
import { ConfinedFolder, usersFolder } from "./confined-folder.ts";
import type { Ecosystem, Module, ModuleFile } from "./ecosystem.ts";

interface LockedCrate {
  name: string;
  version: string;
  isFromRegistry: boolean;
  /** Each is a name, followed by a version where the lock has several. */
  dependencies: string[];
}

export const cargo: Ecosystem = {
  looksIn: "Cargo's registry at the version in Cargo.lock",
  partsOf: (module) => module.split("::"),
  installedFor(importer, top) {
    const checkout = new ConfinedFolder(top);
    const textOf = (name: string): string => checkout.text(checkout.nearest(name, importer) ?? "");
    const locked = cratesIn(textOf("Cargo.lock"));
    const own = { name: valueIn(tableIn(textOf("Cargo.toml"), "package"), "name"), version: null };
    const registries = usersFolder(join(process.env.CARGO_HOME || join(userHome(), ".cargo"), "registry", "src"));
    return {
      open(name, from) {
        const inner = from && moduleBeside(from, name);
        if (inner) return inner;
        const crate = dependencyOf(from?.module.packageOf(from.path) ?? own, name, locked);
        return crate?.isFromRegistry && registries ? rootOf(crate, registries) : undefined;
      },
      definerOf,
      submodule: (module, name) =>
        /^\w+$/.test(name) ? moduleBeside({ module, path: module.path }, `self::${name}`) : undefined,
    };
  },
};

function moduleBeside({ module, path: importer }: ModuleFile, name: string): Module | undefined {
  const crate: ProjectFiles = {
    has: (file) => module.folder.has(file),
    inFolder: () => [],
    endingWith: () => [],
    read: () => undefined,
    readUnindexed: () => undefined,
  };
  const [path] = rustModuleFiles(name, importer, crate);
  return path === undefined ? undefined : { ...module, path, files: [path] };
}

/** A crate's root has the macros of all its files, and a macro may write its `pub use`. A macro or trait that one file defines is taken from that. */
function definerOf(root: Module, name: string): Module | undefined {
  if (posix.basename(root.path) !== "lib.rs" || !/^\w+$/.test(name)) return undefined;
  const definition = new RegExp(`^(?:macro_rules!|pub trait) ${name}\\b`, "m");
  const sourcesIn = (path: string): string[] =>
    path.endsWith(".rs") ? [path] : root.folder.list(path).flatMap((entry) => sourcesIn(`${path}/${entry}`));
  const files = sourcesIn(posix.dirname(root.path)).filter((file) => definition.test(root.folder.text(file)));
  const [path] = files;
  return path !== undefined && files.length === 1 ? { ...root, path, files } : undefined;
}

function dependencyOf(user: InstalledPackage, name: string, locked: LockedCrate[]): LockedCrate | undefined {
  const named = locked.filter((crate) => crate.name.replaceAll("-", "_") === name);
  if (named.length < 2) return named[0];
  const entry = locked.find((crate) => crate.name === user.name && crate.version === (user.version ?? crate.version));
  return named.find((crate) => entry?.dependencies.includes(`${crate.name} ${crate.version}`));
}

function rootOf({ name, version }: LockedCrate, registries: ConfinedFolder): Module | undefined {
  if (!/^[\w-]+$/.test(name) || !/^\d[\w.+-]*$/.test(version)) return undefined;
  for (const registry of registries.list(registries.path)) {
    const folder = new ConfinedFolder(`${registries.path}/${registry}/${name}-${version}`);
    const library = valueIn(tableIn(folder.text(`${folder.path}/Cargo.toml`), "lib"), "path");
    const path = posix.join(folder.path, library.endsWith(".rs") ? library : "src/lib.rs");
    if (folder.has(path)) return { folder, path, files: [path], packageOf: () => ({ name, version }) };
  }
  return undefined;
}

function cratesIn(lock: string): LockedCrate[] {
  return lock.split("[[package]]").map((entry) => ({
    name: valueIn(entry, "name"),
    version: valueIn(entry, "version"),
    isFromRegistry: /^(?:registry|sparse)\+/.test(valueIn(entry, "source")),
    dependencies: Array.from(entry.matchAll(/^[ \t]+"([^"(\n]+)/gm), ([, dependency = ""]) => dependency.trim()),
  }));
}

function tableIn(manifest: string, name: string): string {
  return manifest.split(/^\uFEFF?\[/m).find((table) => table.startsWith(`${name}]`)) ?? "";
}

function valueIn(table: string, key: string): string {
  return new RegExp(`^[ \\t]*${key}[ \\t]*=[ \\t]*["']([^"'\\n]*)`, "m").exec(table)?.[1] ?? "";
}
