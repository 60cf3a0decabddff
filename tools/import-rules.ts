import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import ts from "typescript";
import { toPosix } from "../server/platform/project-paths.ts";

/** All that scripts/ may import: a command pays for every module that it loads. */
const THIN_LAYERS = ["render", "config", "text", "protocol", "platform"];

/** A file of server/ may import from its own folder and from those after it. */
const SERVER_LAYERS = [
  ...["daemon", "api", "operations", "projects", "team"],
  ...["navigation", "search", "memory", "packages", "indexing", "graph", "history"],
  ...["providers", "store", "languages", "syntax", "simd"],
  ...THIN_LAYERS,
];

/** What each file imports, by paths from the package's root. */
type ImportGraph = Map<string, string[]>;

/** One line for each import that points the wrong way, and for each cycle. Imports of types count too. */
export function importFaults(root: string): string[] {
  const graph = readImports(root);
  const unplaced = [...graph.keys()].filter((file) => file.startsWith("server/") && layerOf(file) < 0);
  const wrongWay = [...graph].flatMap(([file, targets]) =>
    targets.filter((target) => !mayImport(file, target)).map((target) => `${file} may not import ${target}`),
  );
  return [
    ...unplaced.map((file) => `${file} is in no layer: move it, or add its folder to SERVER_LAYERS`),
    ...wrongWay,
    ...cyclesIn(graph).map((cycle) => `Cycle: ${cycle.join(" -> ")}`),
  ];
}

function readImports(root: string): ImportGraph {
  const files = ["scripts", "server"]
    .filter((folder) => existsSync(join(root, folder)))
    .flatMap((folder) =>
      readdirSync(join(root, folder), { recursive: true, encoding: "utf8" }).map((file) => toPosix(join(folder, file))),
    )
    .filter((file) => file.endsWith(".ts"))
    .sort();
  return new Map(files.map((file) => [file, importsOf(root, file)]));
}

function importsOf(root: string, file: string): string[] {
  const { importedFiles } = ts.preProcessFile(readFileSync(join(root, file), "utf8"));
  const relative = importedFiles.map(({ fileName }) => fileName).filter((name) => name.startsWith("."));
  return [...new Set(relative.map((name) => posix.join(posix.dirname(file), name)))];
}

function mayImport(file: string, target: string): boolean {
  if (target === "package.json") return true;
  if (file.startsWith("scripts/"))
    return target.startsWith("scripts/") || THIN_LAYERS.some((folder) => isIn(folder, target));
  return target.startsWith("server/") && layerOf(target) >= layerOf(file);
}

function layerOf(file: string): number {
  return SERVER_LAYERS.findIndex((folder) => isIn(folder, file));
}

function isIn(folder: string, file: string): boolean {
  return file.startsWith(`server/${folder}/`);
}

function cyclesIn(graph: ImportGraph): string[][] {
  const cycles: string[][] = [];
  const finished = new Set<string>();
  function visit(file: string, trail: string[]): void {
    if (trail.includes(file)) return void cycles.push([...trail.slice(trail.indexOf(file)), file]);
    if (finished.has(file)) return;
    for (const target of graph.get(file) ?? []) visit(target, [...trail, file]);
    finished.add(file);
  }
  for (const file of graph.keys()) visit(file, []);
  return cycles;
}
