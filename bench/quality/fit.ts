import { mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { Command } from "commander";
import { packageRoot } from "../../server/platform/installation.ts";
import { WordVectors } from "../../server/providers/word-vectors.ts";
import { builtInQueryEmbedder } from "../../server/search/query/query-embedder.ts";
import { arrange } from "../../server/search/rank/arrange.ts";
import { SIGNALS } from "../../server/search/rank/signals.ts";
import { inScratchFolder } from "../support/brain.ts";
import { percentile } from "../support/statistics.ts";
import { type Example, examplesOf } from "./examples.ts";
import { FOLDS, foldOf, readSuites } from "./labels.ts";
import type { Scored } from "./measure.ts";
import { boundsOf, IMPORTANCE } from "./priors.ts";
import { type Bounds, fitWeights, KINDS, sumsOf, type Weights } from "./regression.ts";
import { scoreTable } from "./report.ts";
import { HITS_ASKED, type Place, scoresOf } from "./score.ts";

const program = new Command("bench:fit")
  .description("Fits the ranker's weights, and writes server/search/rank/weights.json")
  .argument("<labels>", "a folder with repos.json, issues.json, polyglot.json, apps.json, questions/ and commits/")
  .argument("<clones>", "a folder with each git repository under its name")
  .option("--keep <folder>", "keep the indexes and the mined commits here, for the next run")
  .option("--held-out <folder>", "write each fold's weights here, for bench:quality")
  .option("--ablate", "also cross-validate the ranker without each signal")
  .parse();
const [labels = "", clones = ""] = program.args;
const flags = program.opts<{ keep?: string; heldOut?: string; ablate?: boolean }>();

const examples = await inScratchFolder(async (scratch) => {
  const keep = resolve(flags.keep ?? scratch);
  mkdirSync(keep, { recursive: true });
  const embedQuery = builtInQueryEmbedder(WordVectors.load());
  const all: Example[] = [];
  for (const suite of readSuites(labels, clones, { keep })) all.push(...(await examplesOf(suite, keep, embedQuery)));
  return all;
});

// The history of a project with issues holds their answers.
const withIssues = new Set(examples.filter(({ scope }) => scope === "history").map(({ repository }) => repository));
const usable = examples.filter(
  ({ repository, scope, labelled }) =>
    scope === "history" || labelled.set === "questions" || !withIssues.has(repository),
);

const weights = fit(usable);
const folds = fitFolds();
write(join(packageRoot(), "server", "search", "rank", "weights.json"), weights);
if (flags.heldOut) {
  mkdirSync(flags.heldOut, { recursive: true });
  for (const [fold, own] of folds.entries()) write(join(flags.heldOut, `fold-${fold}.json`), own);
}
const scores = [
  ...score("fitted on all", Array(FOLDS).fill(weights)),
  ...score("cross-validated by repository", folds),
  ...(flags.ablate ? SIGNALS : []).flatMap(({ name }) => score(`without ${name}`, fitFolds(name))),
];
console.log(scoreTable("Weights", scores, ({ title }) => title));

function fit(training: Example[], leftOut?: string): Weights {
  const bounds = SIGNALS.map((signal): Bounds => (signal.name === leftOut ? [0, 0] : boundsOf(signal)));
  return fitWeights(training, { bounds, importanceOf: ({ labelled }) => IMPORTANCE[labelled.set] });
}

function fitFolds(leftOut?: string): Weights[] {
  return Array.from({ length: FOLDS }, (_, fold) => {
    const training = usable.filter(({ repository }) => foldOf(repository) !== fold);
    return fit(training, leftOut);
  });
}

function rank(example: Example, own: Weights): { item: Place; sum: number }[] {
  const sums = sumsOf(example, own);
  const placed = example.candidates.map((candidate, row) => ({ ...candidate, sum: sums[row] ?? 0 }));
  return arrange(placed, example);
}

function score(title: string, byFold: Weights[]): (Scored & { title: string })[] {
  return examples.map((example) => {
    const { repository, language, scope, labelled } = example;
    const hits = rank(example, byFold[foldOf(repository)] ?? []).slice(0, HITS_ASKED);
    const places = hits.map(({ item }) => item);
    return {
      title,
      repository,
      language,
      scope,
      set: labelled.set,
      isGuessed: !!labelled.terms,
      scores: scoresOf(labelled, places),
    };
  });
}

/** With the median sum of a best hit in each kind of query, which puts scores on their scale. */
function write(file: string, own: Weights): void {
  const typicalBest = Array.from({ length: KINDS }, (_, kind) => {
    const sums = usable.filter(({ blend }) => blend[kind] === 1).flatMap((example) => rank(example, own)[0]?.sum ?? []);
    return Number(percentile(sums, 0.5).toFixed(1));
  });
  const rows = SIGNALS.map(({ name }, column) => `    ${JSON.stringify(name)}: [${own[column]?.join(", ")}]`);
  writeFileSync(
    file,
    `{\n  "typicalBest": [${typicalBest.join(", ")}],\n  "signals": {\n${rows.join(",\n")}\n  }\n}\n`,
  );
}
