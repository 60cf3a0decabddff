import { readFileSync, realpathSync } from "node:fs";
import { basename, join } from "node:path";
import { Command } from "commander";
import { type Ask, cached, DEFAULT_CACHE, filesIn, stableSample, withIndexedCopy } from "../support/repositories.ts";
import { markdownTable } from "../support/statistics.ts";
import { type Definition, type Judgement, KINDS, type Oracle, oraclesWith } from "./oracle.ts";
import { type Answer, Score } from "./score.ts";

const PRECISION_TARGET = 0.98;
const RECALL_TARGETS = { function: 0.9, type: 0.95, field: 0.85 };
const CPP_RECALL_TARGET = 0.65;
const HIGHEST_LIMIT = 10_000;

const program = new Command("bench:callers")
  .description("Scores the uses of sampled definitions against a compiler")
  .argument("<repositories...>", "folders of TypeScript, Python, Java, Go or C++")
  .option("--python <program>", "a Python that has Jedi and libclang", "/usr/bin/python3")
  .option("--sample <count>", "how many definitions of each kind", Number, 200)
  .option("--cache <folder>", "keep the oracles' answers here", DEFAULT_CACHE)
  .option("--misses", "list on stderr each unknown definition, and each line that is wrong or not resolved")
  .parse();
const flags = program.opts<{ python: string; sample: number; cache: string; misses?: boolean }>();

const rows: string[][] = [];
for (const root of program.args.map((folder) => realpathSync(folder))) rows.push(...(await measure(root)));
const counts = ["Sampled", "Unknown", "Cut", "Uses"];
const shares = ["Precision", "Recall", "Listed", "False zeros", "`possible` is right"];
console.log(markdownTable(["Repository", "Kind", ...counts, ...shares], rows));

async function measure(root: string): Promise<string[][]> {
  const files = filesIn(root);
  const [chosen] = oraclesWith(flags.python)
    .map((oracle) => ({ oracle, paths: files.filter((path) => oracle.files.test(path)) }))
    .sort((a, b) => b.paths.length - a.paths.length);
  if (!chosen?.paths.length) return program.error(`No oracle reads the files of ${root}.`);
  const { oracle, paths } = chosen;
  const lines = new Map(paths.map((path) => [path, readFileSync(join(root, path), "utf8").split("\n")]));
  const judged = await cached(flags.cache, [oracle.name, flags.sample, [...lines]], () => judge(oracle, root, paths));

  return withIndexedCopy(root, async (ask) => {
    const rows: string[][] = [];
    for (const kind of KINDS) {
      const score = new Score((path, line) => lines.get(path)?.[line - 1] ?? "");
      let cut = 0;
      for (const definition of judged.definitions.filter((each) => each.kind === kind)) {
        const { name, id } = definition;
        const { answer, wasCut } = await usesOf(ask, definition);
        score.add(
          definition,
          judged.occurrences.filter((each) => each.name === name || each.targets.includes(id)),
          answer,
        );
        cut += Number(wasCut);
      }
      if (flags.misses) for (const miss of score.misses) console.error(miss);
      const [precision, recall] = [score.right / (score.right + score.wrong), score.resolved / score.uses];
      const recallTarget = oracle.name === "libclang" ? CPP_RECALL_TARGET : RECALL_TARGETS[kind];
      if (precision < PRECISION_TARGET || recall < recallTarget || score.listed < score.spelt) process.exitCode = 1;
      rows.push([
        basename(root),
        kind,
        ...[score.definitions, score.unknown, cut, score.uses].map(String),
        ...[precision, recall, score.listed / score.spelt].map((share) => share.toFixed(3)),
        String(score.falseZeros),
        `${score.possibleAndRight} of ${score.possible}`,
      ]);
    }
    return rows;
  });
}

/** Keeps the sampled definitions, and only what bears on them. */
async function judge(oracle: Oracle, root: string, paths: string[]): Promise<Judgement> {
  const keyOf = ({ path, line, name }: Definition): string => `${path}:${line}:${name}`;
  const sample = (all: Definition[]): Definition[] =>
    KINDS.flatMap((kind) =>
      stableSample(
        all.filter((each) => each.kind === kind),
        flags.sample,
        keyOf,
      ),
    );
  const whole = await oracle.judge(root, paths, sample);
  const definitions = sample(whole.definitions);
  const [names, ids] = [new Set(definitions.map(({ name }) => name)), new Set(definitions.map(({ id }) => id))];
  const occurrences = whole.occurrences.filter(
    ({ name, targets }) => names.has(name) || targets.some((id) => ids.has(id)),
  );
  return { definitions, occurrences };
}

/** Asks as a default command does, and again with a higher limit only if that reply says that it was cut. */
async function usesOf(ask: Ask, { name, path, line }: Definition): Promise<{ answer: Answer; wasCut: boolean }> {
  const query = { symbol: name, file: path, line };
  const answer = await ask<Answer>("/symbols/callers", query);
  if (!answer.truncated && !answer.mentions_truncated) return { answer, wasCut: false };
  return { answer: await ask("/symbols/callers", { ...query, limit: HIGHEST_LIMIT }), wasCut: true };
}
