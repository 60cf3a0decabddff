import { posix } from "node:path";
import { foldersAbove } from "../../platform/nearest.ts";
import type { ProjectFiles } from "../language.ts";

const CRATE_ROOTS = ["lib.rs", "main.rs"];

/** A module is known by the folder that holds its submodules: `src/cart` for `src/cart.rs` and `src/cart/mod.rs`. */
export function rustModuleFiles(module: string, importer: string, project: ProjectFiles): string[] {
  if (module === "self") return [importer];
  const [head = "", ...rest] = module.split(/::|\./);
  const tail = rest.map((segment) => (segment === "super" ? ".." : segment));
  for (const folder of startingFolders(head, importer, project)) {
    const path = posix.join(folder, ...tail);
    const files = [`${path}.rs`, ...["mod.rs", ...CRATE_ROOTS].map((name) => posix.join(path, name))];
    const file = files.find((candidate) => project.has(candidate));
    if (file) return [file];
  }
  return [];
}

function startingFolders(head: string, importer: string, project: ProjectFiles): string[] {
  const beside = posix.dirname(importer);
  const own = ["mod.rs", ...CRATE_ROOTS].includes(posix.basename(importer)) ? beside : importer.slice(0, -".rs".length);
  // A file in `tests/` or `examples/` is a crate root by itself, so its modules lie beside it.
  if (head === "self") return [own, beside];
  if (head === "super") return [posix.dirname(own)];
  const root = foldersAbove(importer).find((folder) =>
    CRATE_ROOTS.some((name) => project.has(posix.join(folder, name))),
  );
  if (head === "crate") return [root ?? beside];
  const manifests = project.endingWith("Cargo.toml").filter((file) => project.read(file, crateName) === head);
  return [
    posix.join(own, head),
    ...manifests.map((file) => posix.join(posix.dirname(file), "src")),
    posix.join(root ?? beside, head),
  ];
}

/** Code knows a crate by its library's name, which is the package's unless `[lib]` gives another. */
function crateName(manifest: string): string | undefined {
  const names = new Map<string, string>();
  let table = "";
  for (const line of manifest.split("\n")) {
    const bare = line.replace(/[\s"']/g, "");
    table = /^\[+([\w.-]+)/.exec(bare)?.[1] ?? table;
    const [, dotted, name] = /^(?:(\w+)\.)?name=([\w-]+)/.exec(bare) ?? [];
    if (name) names.set(table + (dotted ?? ""), name);
  }
  return (names.get("lib") ?? names.get("package"))?.replaceAll("-", "_");
}
