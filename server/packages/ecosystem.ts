import type { InstalledPackage } from "../protocol/relations.ts";
import type { ConfinedFolder } from "./confined-folder.ts";

/** Where one language's tools install what its imports name. */
export interface Ecosystem {
  /** Where it looks, to end the words "not found in". */
  looksIn: string;
  /** An import's module as the name to open, and then the names of the modules inside that. */
  partsOf?(module: string): string[];
  /** The name that an import binds if it states none. */
  nameOf?(module: string): string;
  /** What is installed for a file of the project. No folder above `top` is the project's. Both are absolute. */
  installedFor(importer: string, top: string): Installed;
}

export interface Installed {
  /** What an import of the project's file leads to or, with `from`, an import of a package's file. */
  open(name: string, from?: ModuleFile): Module | undefined;
  /** The module inside another, where that needs no import. */
  submodule?(outer: Module, name: string): Module | undefined;
  /** The module that defines a name which another has without importing it. */
  definerOf?(outer: Module, name: string): Module | undefined;
}

export interface Module {
  /** Its files lie in here. */
  folder: ConfinedFolder;
  /** Its file, or the folder of its files. */
  path: string;
  files: string[];
  packageOf(file: string): InstalledPackage;
}

export interface ModuleFile {
  module: Module;
  path: string;
}
