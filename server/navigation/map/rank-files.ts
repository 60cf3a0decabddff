import type { DependencyTable, WeightedEdges } from "../../graph/files/dependency-table.ts";
import { VENDORED_FOLDER } from "../../indexing/classify.ts";
import { isTestFile, type Navigation } from "../navigation.ts";
import { centrality } from "./centrality.ts";

/** A little weight flows back to the files that use others, or no entry point would ever show. */
const BACK_FLOW = 0.3;
/** How much the use of a file by a test or an example counts. They show what the public interface is. */
const BYSTANDER_WEIGHT = 0.3;
const ILLUSTRATION_FOLDER = /(?:^|\/)(?:_?examples?|samples?|demos?|docs?(?:_src)?|bench(?:es|marks?)?)\//i;
const PERIPHERAL_WEIGHT = 0.2;
/** A file with fewer chunks than this counts for less: small files of aliases and constants are used by all, and say little. */
const SUBSTANTIAL_CHUNKS = 20;
/** Someone thought the file worth describing. */
const NOTE_BOOST = 2;
/** A long walk gets caught among files that use each other. Around a topic, it would end at the same utilities every time. */
const DAMPING = { project: 0.6, topic: 0.4 };

/** The project's own source files, the most central first. `seeds` weigh the files that a topic starts from. */
export function rankFiles(
  navigation: Navigation,
  seeds: Map<string, number> | null,
): { path: string; score: number }[] {
  const { files } = navigation;
  const paths = [...files.indexed.keys()];
  const isShown = paths.map((path) => isSource(navigation, path));
  const links = linksAmong(navigation.links.dependencies(paths.length), paths, isShown);
  const isLinked = new Uint8Array(paths.length);
  for (const from of links.from) isLinked[from] = 1;
  const preference = Float64Array.from(paths, (path, position) => {
    if (seeds) return seeds.get(path) ?? 0;
    // Configuration and data depend on nothing, and would crowd out the code of a small project.
    if (!isLinked[position]) return 0.1;
    return isShown[position] && !isPeripheral(path) ? 1 : BYSTANDER_WEIGHT;
  });
  const rank = centrality(links, preference, seeds ? DAMPING.topic : DAMPING.project);
  return paths
    .flatMap((path, position) => {
      const score = (rank[position] ?? 0) * interestOf(navigation, path);
      return isShown[position] && score > 0 ? { path, score } : [];
    })
    .sort((a, b) => b.score - a.score || (a.path < b.path ? -1 : 1));
}

/** The links that rank flows along, between positions in `paths`. The table may be a few edits older than those. */
function linksAmong(table: DependencyTable, paths: string[], isShown: boolean[]): WeightedEdges {
  const positionOf = new Map(paths.map((path, position) => [path, position]));
  const positions = table.paths.map((path) => positionOf.get(path));
  const links: WeightedEdges = { from: [], to: [], weights: [] };
  const add = (from: number, to: number, weight: number): void => {
    links.from.push(from);
    links.to.push(to);
    links.weights.push(weight);
  };
  table.weights.forEach((uses, row) => {
    const from = positions[table.from[row] ?? 0];
    const to = positions[table.to[row] ?? 0];
    if (from === undefined || to === undefined || !isShown[to]) return;
    // Twenty calls of one helper are not twenty reasons to read it.
    const weight = Math.sqrt(uses);
    add(from, to, weight);
    if (isShown[from]) add(to, from, weight * BACK_FLOW);
  });
  return links;
}

function interestOf({ files, notes }: Navigation, path: string): number {
  if (notes.ofFile(path)) return NOTE_BOOST;
  const substance = Math.min(1, (files.indexed.get(path)?.chunkCount ?? 0) / SUBSTANTIAL_CHUNKS);
  return Math.sqrt(substance) * (isPeripheral(path) ? PERIPHERAL_WEIGHT : 1);
}

/** Code that comes with a project without being it. */
function isPeripheral(path: string): boolean {
  return ILLUSTRATION_FOLDER.test(path) || VENDORED_FOLDER.test(path);
}

function isSource(navigation: Navigation, path: string): boolean {
  const file = navigation.files.indexed.get(path);
  if (file?.sourceType !== "code" || file.generated || isTestFile(navigation, path)) return false;
  return !navigation.notes.marksOf(path).some((mark) => mark === "ignore" || mark === "generated");
}
