import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { QueryReply, SearchMode } from "../../server/protocol/search.ts";
import { Brain, type Requester } from "../support/brain.ts";
import type { Scope, Suite } from "./labels.ts";
import { HITS_ASKED, isRequestSet, isShown, type LabelledQuery, placeOf, type QuerySet, scoresOf } from "./score.ts";

export interface Scored {
  repository: string;
  language: string;
  scope: Scope;
  set: QuerySet;
  /** It was asked with terms and a pattern. */
  isGuessed: boolean;
  scores: Record<string, number>;
}

export interface Measurement extends Scored {
  mode: SearchMode;
  category: string | undefined;
  /** Of the default answer. */
  characters: number;
  hitLines: number[];
  ms: number;
}

export interface Measuring {
  scratch: string;
  modes: SearchMode[];
  /** Another version's `scripts/brain.mjs`. */
  launcher?: string;
  /** Cuts each query, for a version that takes only so much. */
  cut?: number;
  /** For a version that takes none. */
  withoutGuesses?: boolean;
}

/** Asks the real daemon, with default settings. */
export async function measure(
  suite: Suite,
  { scratch, modes, launcher, cut, withoutGuesses }: Measuring,
): Promise<Measurement[]> {
  const { repository, language, scope, clone, steps } = suite;
  const folder = join(scratch, scope, repository);
  const brain = new Brain(join(folder, suite.root), launcher);
  const measurements: Measurement[] = [];
  console.error(`${repository} (${scope})`);
  // Elsewhere the history holds the very commits that are asked about.
  const exporting = { withHistory: scope === "history" };
  if (steps[0]) clone.export(steps[0].commit, folder, exporting);
  await brain.whileRunning(async () => {
    const request = brain.connect();
    for (const { commit, queries } of steps) {
      clone.export(commit, folder, exporting);
      await brain.run("index", "--wait");
      for (const labelled of queries.filter(({ terms }) => !terms || !withoutGuesses)) {
        // The other modes are compared on the sets that name files, which is quick.
        for (const mode of modes.filter((one) => one === "hybrid" || ["questions", "commits"].includes(labelled.set))) {
          const judged = await ask({ ...labelled, query: labelled.query.slice(0, cut) }, mode, request, brain.root);
          measurements.push({ repository, language, scope, mode, ...judged });
        }
      }
    }
  });
  rmSync(folder, { recursive: true });
  return measurements;
}

/** Asks twice: for enough hits to score, and for the text that a user gets. */
async function ask(
  labelled: LabelledQuery,
  mode: SearchMode,
  request: Requester,
  root: string,
): Promise<Omit<Measurement, "repository" | "language" | "scope" | "mode">> {
  const { set, category, query, terms, pattern } = labelled;
  const input = { query, terms, pattern, mode };
  const reply = await request<QueryReply>({
    path: "/query",
    body: { ...input, top_k: set === "issues" ? HITS_ASKED : 10 },
  });
  if (reply.partial) throw new Error(`${root} was not fully indexed.`);
  const body = { input, terminal: { cwd: root, colour: false } };
  const { text } = await request<{ text: string }>({ path: "/commands/search", body });
  const linesOf = (path: string): string[] => readFileSync(join(root, path), "utf8").split("\n");
  const shown = isRequestSet(set) ? { shown: Number(isShown(labelled, text, linesOf)) } : undefined;
  return {
    set,
    isGuessed: !!terms,
    category,
    scores: { ...shown, ...scoresOf(labelled, reply.results.map(placeOf)) },
    characters: text.length,
    hitLines: reply.results.map(({ metadata }) => metadata.end_line - metadata.start_line + 1),
    ms: reply.query_time_ms,
  };
}
