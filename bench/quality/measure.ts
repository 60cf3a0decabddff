import { rmSync } from "node:fs";
import { join } from "node:path";
import type { QueryReply, SearchMode } from "../../server/protocol/search.ts";
import { DEFAULT_QUERY } from "../../server/protocol/search.ts";
import { tokensIn } from "../../server/render/budget.ts";
import { renderSearch } from "../../server/render/search.ts";
import { Brain } from "../support/brain.ts";
import type { Scope, Suite } from "./labels.ts";
import { HITS_ASKED, type LabelledQuery, placeOf, type QuerySet, scoresOf } from "./score.ts";

export interface Scored {
  repository: string;
  language: string;
  scope: Scope;
  set: QuerySet;
  scores: Record<string, number>;
}

export interface Measurement extends Scored {
  mode: SearchMode;
  category: string | undefined;
  /** Of the default answer. */
  tokens: number;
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
}

/** Asks the real daemon, with default settings. */
export async function measure(suite: Suite, { scratch, modes, launcher, cut }: Measuring): Promise<Measurement[]> {
  const { repository, language, scope, clone, steps } = suite;
  const folder = join(scratch, scope, repository);
  const brain = new Brain(join(folder, suite.root), launcher);
  const measurements: Measurement[] = [];
  console.error(`${repository} (${scope})`);
  if (steps[0]) clone.export(steps[0].commit, folder);
  await brain.whileRunning(async () => {
    const request = brain.connect();
    for (const { commit, queries } of steps) {
      clone.export(commit, folder);
      await brain.run("index", "--wait");
      for (const labelled of queries) {
        // The other modes are compared on the sets that name files, which is quick.
        for (const mode of modes.filter((one) => one === "hybrid" || ["questions", "commits"].includes(labelled.set))) {
          const body = {
            query: labelled.query.slice(0, cut),
            mode,
            top_k: labelled.set === "issues" ? HITS_ASKED : 10,
          };
          const reply = await request<QueryReply>({ path: "/query", body });
          if (reply.partial) throw new Error(`${repository} was not fully indexed.`);
          measurements.push({ repository, language, scope, mode, ...judge(labelled, reply) });
        }
      }
    }
  });
  rmSync(folder, { recursive: true });
  return measurements;
}

function judge(
  labelled: LabelledQuery,
  reply: QueryReply,
): Omit<Measurement, "repository" | "language" | "scope" | "mode"> {
  const { set, category, query } = labelled;
  const shown = reply.results.slice(0, DEFAULT_QUERY.top_k);
  return {
    set,
    category,
    scores: scoresOf(labelled, reply.results.map(placeOf)),
    tokens: tokensIn(renderSearch({ ...reply, results: shown }, { query })),
    hitLines: shown.map(({ metadata }) => metadata.end_line - metadata.start_line + 1),
    ms: reply.query_time_ms,
  };
}
