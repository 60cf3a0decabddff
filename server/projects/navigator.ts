import type { CheckoutIndex } from "../navigation/checkout-index.ts";
import { projectMap, type Topic } from "../navigation/map/project-map.ts";
import type { Navigation } from "../navigation/navigation.ts";
import { BrainError } from "../platform/errors.ts";
import type { ProjectPaths } from "../platform/project-paths.ts";
import type { MaybePartial } from "../protocol/navigation.ts";
import type { MapReply } from "../protocol/relations.ts";
import { DEFAULT_QUERY, type QueryRequest } from "../protocol/search.ts";
import type { LiveIndex } from "./live-index.ts";
import type { Project } from "./project.ts";

const TOPIC_SEARCH: Omit<QueryRequest, "query"> = { ...DEFAULT_QUERY, top_k: 20, source_types: ["code"] };

/** Runs a navigation operation on a fresh index. While a long indexing run is under way, the reply or the error says so. */
export function navigate<Reply extends object>(
  project: Project,
  operation: (navigation: Navigation) => Reply | Promise<Reply>,
): Promise<Reply & MaybePartial> {
  return project.read(async (live, { partial, progress_percent }, notes) => {
    try {
      const reply = await operation({
        ...checkoutIndexOf(project.paths, live),
        graph: live.calls,
        links: live.links,
        notes,
      });
      return partial ? { ...reply, partial, progress_percent } : reply;
    } catch (error) {
      if (!partial || !(error instanceof BrainError) || error.kind !== "not_found") throw error;
      const remark = `Indexing is only ${Math.floor(progress_percent)}% done, so ask again shortly.`;
      throw error.withMessage(`${error.message}\n${remark}`);
    }
  });
}

/** The map of a project. A topic is searched for, and the map is drawn around what is found. */
export async function mapProject(project: Project, budget: number, words?: string): Promise<MapReply> {
  const topic = words?.trim() ? await topicOf(project, words) : null;
  return navigate(project, (navigation) => projectMap(navigation, budget, topic));
}

export function checkoutIndexOf(paths: ProjectPaths, { database }: LiveIndex): CheckoutIndex {
  return { paths, code: database.code, files: database.files };
}

async function topicOf(project: Project, words: string): Promise<Topic> {
  const { results } = await project.query({ ...TOPIC_SEARCH, query: words });
  const hits = results.map(({ metadata }) => ({
    path: metadata.path,
    line: metadata.key_lines[0] ?? metadata.start_line,
  }));
  return { words, hits };
}
