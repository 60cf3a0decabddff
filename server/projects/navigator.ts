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
import type { Project } from "./project.ts";
import { clonesLeftOut, leftOutOf } from "./status.ts";
import { Turn } from "./turn.ts";

const TOO_DEEP =
  "Some names rest on too long a chain of others to be resolved, so uses through them are only possible.";
const TOPIC_SEARCH: Omit<QueryRequest, "query"> = { ...DEFAULT_QUERY, top_k: 20, source_types: ["code"] };

const CHANGED_MEANWHILE = "Files changed while this was worked out, so it may be wrong about them. Ask again.";

/** Ends the first try at an operation, if a file changes during one of its pauses. */
class Overtaken extends Error {}

type NavigationOperation<Reply> = (navigation: Navigation) => Reply | Promise<Reply>;

/**
 * Runs a navigation operation on a fresh index. If that lacks part of the project, the reply or the error says so.
 * It may be run more than once, so it must change nothing.
 */
export function navigate<Reply extends object>(
  project: Project,
  operation: NavigationOperation<Reply>,
  signal?: AbortSignal,
): Promise<Reply & MaybePartial> {
  return Turn.take(async (turn) => {
    try {
      return await attempt(project, operation, turn, "start again");
    } catch (error) {
      if (error instanceof Overtaken) return attempt(project, operation, turn, "warn");
      throw error;
    }
  }, signal);
}

function attempt<Reply extends object>(
  project: Project,
  operation: NavigationOperation<Reply>,
  turn: Turn,
  onChange: "start again" | "warn",
): Promise<Reply & MaybePartial> {
  return project.ask(async ({ calls, freshness, ...index }, live) => {
    const { partial, progress_percent } = freshness;
    const warnings = new Set(leftOutOf(live, project.paths));
    const { code, files } = live.database;
    let { removals } = code;
    const afterPause = (): void => {
      if (code.removals === removals || partial) return;
      removals = code.removals;
      // An early answer has not seen the earlier texts of the files that were unread.
      if (index.code.needs && [...index.files.read.values()].every(({ id }) => files.has(id))) return;
      if (onChange === "start again") throw new Overtaken();
      warnings.add(CHANGED_MEANWHILE);
    };
    const budget = new Budget();
    const reply = await operation({
      ...index,
      folders: project.folders().map(({ path }) => path),
      graph: (partial ? calls.pinned() : calls).charging(budget),
      inSlices: (steps) => turn.inSlices(steps, afterPause),
      symbolsOfText: (path, text) => live.indexer.symbolsOfText(path, text),
      parseText: (path, text) => live.indexer.parseText(path, text),
    });
    const clones = "count" in reply && reply.count === 0 ? clonesLeftOut(live) : [];
    const tooDeep = budget.cuts.has("expressions") ? [TOO_DEEP] : [];
    return withWarnings(partial ? { ...reply, partial, progress_percent } : reply, [
      ...warnings,
      ...clones,
      ...tooDeep,
    ]);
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
