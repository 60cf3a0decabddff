import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { Command } from "commander";
import { groupBy } from "../../server/platform/group-by.ts";
import { packageRoot } from "../../server/platform/installation.ts";
import { toJsonText } from "../../server/platform/state-file.ts";
import { SIGNALS } from "../../server/search/signals.ts";
import { inScratchFolder } from "../support/brain.ts";
import { markdownTable } from "../support/statistics.ts";
import { type Example, examplesOf } from "./examples.ts";
import { readRepositories, SCOPES } from "./labels.ts";
import { fitWeights, scoresOf } from "./regression.ts";
import { meanOverRepositories, ndcg } from "./score.ts";

const FOLDS = 5;

/** Commit subjects are noisy, and twice as many. Whole repositories repeat the same queries. */
const IMPORTANCE = { questions: { root: 1, whole: 0.4 }, commits: { root: 0.35, whole: 0.1 } };

/** What the labels cannot teach. They name only source files, have no notes, and seldom quote a message. */
const BOUNDS: Record<string, [number, number]> = {
  note: [7, 7],
  phrase: [5, 10],
  definition: [4.5, 10],
  document: [-3.5, 0],
  test: [-3, 0],
  data: [-2, 0],
  generated: [-10, -1.5],
};

const program = new Command("bench:fit")
  .description("Fits the ranker's weights, and writes server/search/weights.json")
  .argument("<labels>", "a folder with repos.json, questions/ and commits/")
  .argument("<repositories>", "a folder with each repository under its name")
  .option("--keep <folder>", "keep the indexes here, for the next run")
  .option("--ablate", "also score the ranker without each signal")
  .parse();
const [labels = "", repositoriesFolder = ""] = program.args;
const flags = program.opts<{ keep?: string; ablate?: boolean }>();

const repositories = readRepositories(labels);
const examples = await inScratchFolder(async (scratch) => {
  const folders = { labels, repositories: repositoriesFolder, work: resolve(flags.keep ?? scratch) };
  const all: Example[] = [];
  for (const scope of SCOPES) {
    for (const repository of repositories) all.push(...(await examplesOf(repository, scope, folders)));
  }
  return all;
});

const weights = fit(examples);
const named = Object.fromEntries(SIGNALS.map(({ name }, column) => [name, weights[column]]));
writeFileSync(join(packageRoot(), "server", "search", "weights.json"), toJsonText(named));

const foldOf = ({ repository }: Example): number => repositories.findIndex(({ name }) => name === repository) % FOLDS;
const heldOut = Array.from({ length: FOLDS }, (_, fold) => fit(examples.filter((example) => foldOf(example) !== fold)));
const groups = groupBy(examples, ({ set, scope }) => `${set}, ${scope}`);
const rows = [
  rowOf("fitted on all", () => weights),
  rowOf("cross-validated by repository", (example) => heldOut[foldOf(example)] ?? []),
  ...(flags.ablate ? SIGNALS : []).map(({ name }) => {
    const without = fit(examples, name);
    return rowOf(`without ${name}`, () => without);
  }),
];
console.log(markdownTable(["NDCG@10, one hit for each file", ...groups.keys()], rows));

function fit(training: Example[], leftOut?: string): number[] {
  const bounds = SIGNALS.map(({ name, side }): [number, number] =>
    name === leftOut ? [0, 0] : (BOUNDS[name] ?? [side === "prior" ? -10 : 0, 10]),
  );
  return fitWeights(training, { bounds, importanceOf: ({ set, scope }) => IMPORTANCE[set][scope] });
}

function rowOf(title: string, weightsFor: (example: Example) => number[]): string[] {
  const scoreOf = (example: Example): { repository: string; ndcg: number } => {
    const scores = scoresOf(example, weightsFor(example));
    const order = [...scores.keys()].sort((a, b) => (scores[b] ?? 0) - (scores[a] ?? 0));
    return { repository: example.repository, ndcg: ndcg(example.answers.map((answer) => order.indexOf(answer))) };
  };
  return [title, ...[...groups.values()].map((group) => meanOverRepositories(group.map(scoreOf)).toFixed(3))];
}
