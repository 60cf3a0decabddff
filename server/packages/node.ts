import { isBuiltin } from "node:module";
import { posix } from "node:path";
import { exported, parseLooseJson, pathsIn, splitSpecifier } from "../languages/javascript/package-json.ts";
import { isWithin, pathBelow } from "../platform/project-paths.ts";
import { ConfinedFolder, realPathOf } from "./confined-folder.ts";
import type { Ecosystem, Module } from "./ecosystem.ts";

const PACKAGE_NAME = /^(?:@\w[\w.-]*\/)?\w[\w.-]*$/;
const VERSION = /^\d[\w.+-]{0,80}$/;
const EXTENSION = /(?:\.d)?\.([cm]?)[jt]sx?$/;
const DECLARATIONS = [".d.ts", ".d.mts", ".d.cts"];
const SOURCES = [".js", ".mjs", ".cjs", ".ts", ".tsx", ".jsx"];

export const node: Ecosystem = {
  looksIn: "node_modules",
  installedFor: (importer, top) => ({
    open(specifier, from) {
      if (!from || !specifier.startsWith(".")) return packageModule(specifier, from?.path ?? importer, top);
      const target = posix.join(posix.dirname(from.path), specifier);
      return moduleAt(from.module, [target], DECLARATIONS) ?? moduleAt(from.module, [target], SOURCES);
    },
  }),
};

/** Declarations come first, since what is shipped to run is often bundled beyond reading. */
function packageModule(specifier: string, importer: string, top: string): Module | undefined {
  const entry = (name: string, subpath: string, extensions: string[]): Module | undefined => {
    const folder = folderOf(name, importer, top);
    return folder && entryOf(folder, name, subpath, extensions);
  };
  if (isBuiltin(specifier)) return entry("@types/node", `./${specifier.replace(/^node:/, "")}`, DECLARATIONS);
  const { name, subpath } = splitSpecifier(specifier);
  if (!PACKAGE_NAME.test(name)) return undefined;
  const types = `@types/${name.replace("@", "").replace("/", "__")}`;
  return entry(name, subpath, DECLARATIONS) ?? entry(types, subpath, DECLARATIONS) ?? entry(name, subpath, SOURCES);
}

/** pnpm links each package to its place, so a link is followed if it ends in a `node_modules` of the checkout. */
function folderOf(name: string, importer: string, top: string): ConfinedFolder | undefined {
  for (const folder of new ConfinedFolder(top).foldersAbove(importer)) {
    const real = realPathOf(posix.join(folder, "node_modules", name));
    if (real === undefined) continue;
    const isInstalled = isWithin(top, real) && `/${pathBelow(top, real)}`.includes("/node_modules/");
    return isInstalled ? new ConfinedFolder(real) : undefined;
  }
  return undefined;
}

function entryOf(folder: ConfinedFolder, name: string, subpath: string, extensions: string[]): Module | undefined {
  const { types, typings, exports, module, main, version } =
    parseLooseJson(folder.text(`${folder.path}/package.json`)) ?? {};
  const mapped = exported(exports, subpath);
  const targets = subpath === "." ? pathsIn([types, typings, mapped, module, main]) : mapped;
  const installed = { name, version: typeof version === "string" && VERSION.test(version) ? version : null };
  const paths = [...targets, subpath].map((target) => posix.join(folder.path, target));
  return moduleAt({ folder, packageOf: () => installed }, paths, extensions);
}

function moduleAt(
  home: Pick<Module, "folder" | "packageOf">,
  targets: string[],
  extensions: string[],
): Module | undefined {
  const path = targets
    .flatMap((target) => {
      // `./a.cjs` is declared by `a.d.cts`, which may have an `a.d.ts` beside it.
      const format = EXTENSION.exec(target)?.[1];
      const fitting = extensions.filter((extension) => EXTENSION.exec(extension)?.[1] === format);
      const stems = [target.replace(EXTENSION, ""), posix.join(target, "index")];
      return stems.flatMap((stem) => [...fitting, ...extensions].map((extension) => stem + extension));
    })
    .find((file) => home.folder.has(file));
  return path === undefined ? undefined : { ...home, path, files: [path] };
}
