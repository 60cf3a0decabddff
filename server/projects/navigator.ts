import { existsSync } from "node:fs";
import { Budget } from "../graph/budget.ts";
import { isFolder, storedPath } from "../navigation/files/find-file.ts";
import { projectMap, type Topic } from "../navigation/map/project-map.ts";
import type { Navigation } from "../navigation/navigation.ts";
import { isWithin } from "../platform/project-paths.ts";
import type { Folder } from "../protocol/indexing.ts";
import type { MaybePartial } from "../protocol/navigation.ts";
import type { MapReply } from "../protocol/relations.ts";
import { DEFAULT_QUERY, type QueryRequest } from "../protocol/search.ts";
import { checkoutIndexOf } from "./live-index.ts";
import type { Project } from "./project.ts";
import { clonesLeftOut, leftOutOf } from "./status.ts";

const TOO_DEEP =
  "Some names rest on too long a chain of others to be resolved, so uses through them are only possible.";
const TOPIC_SEARCH: Omit<QueryRequest, "query"> = { ...DEFAULT_QUERY, top_k: 20, source_types: ["code"] };

/** Runs a navigation operation on a fresh index. If that lacks part of the project, the reply or the error says so. */
export function navigate<Reply extends object>(
  project: Project,
  operation: (navigation: Navigation) => Reply | Promise<Reply>,
): Promise<Reply & MaybePartial> {
  return project.read(async (live, freshness, notes) => {
    const { partial, progress_percent } = freshness;
    const leftOut = leftOutOf(live, project.paths);
    const budget = new Budget();
    const reply = await operation({
      ...checkoutIndexOf(project.paths, live, freshness),
      folders: project.folders().map(({ path }) => path),
      graph: live.calls.charging(budget),
      links: live.links,
      symbolsOfText: (path, text) => live.indexer.symbolsOfText(path, text),
      parseText: (path, text) => live.indexer.parseText(path, text),
      notes,
    });
    const isEmpty = "count" in reply && reply.count === 0;
    const warnings = isEmpty ? [...leftOut, ...clonesLeftOut(live)] : leftOut;
    const tooDeep = budget.cuts.has("expressions") ? [TOO_DEEP] : [];
    return withWarnings(partial ? { ...reply, partial, progress_percent } : reply, [...warnings, ...tooDeep]);
  });
}

export function withWarnings<Reply extends object>(reply: Reply, added: string[]): Reply & MaybePartial {
  const own = "warnings" in reply && Array.isArray(reply.warnings) ? reply.warnings : [];
  return added.length > 0 ? { ...reply, warnings: [...own, ...added] } : reply;
}

/** The map of the project, or of the folder that `words` name with a `/`. Other words are a topic to draw it around. */
export async function mapProject(project: Project, budget: number, words?: string): Promise<MapReply> {
  const { folder } = await navigate(project, (index) => ({
    folder: words && /[/\\]/.test(words) && isFolder(index, words) ? storedPath(index, words) : undefined,
  }));
  const covers = folder ? (path: string) => isWithin(folder, path) : ownFiles(project);
  const topic = folder === undefined && words?.trim() ? await topicOf(project, words) : null;
  return navigate(project, (navigation) => projectMap(navigation, { budget, topic, covers }));
}

/** Leaves out the other repositories that were added to the index, be they beside the project or inside it. */
function ownFiles(project: Project): (path: string) => boolean {
  const { root } = project.paths;
  if (!root) return () => true;
  const isOther = ({ path }: Folder): boolean => !isWithin(root, path) || (path !== root && existsSync(`${path}/.git`));
  const others = project
    .folders()
    .filter(isOther)
    .map(({ path }) => project.paths.stored(path));
  return (path) => !others.some((folder) => isWithin(folder, path));
}

async function topicOf(project: Project, words: string): Promise<Topic> {
  const { reply } = await project.search({ ...TOPIC_SEARCH, query: words }, { under: project.paths.root ?? undefined });
  const hits = reply.results.map(({ metadata }) => ({
    path: metadata.path,
    line: metadata.key_lines[0] ?? metadata.start_line,
  }));
  return { words, hits };
}
