import { readFileSync, realpathSync } from "node:fs";
import { basename, join } from "node:path";
import { Command } from "commander";
import { packageRoot } from "../../server/platform/installation.ts";
import { launcherOption } from "../support/options.ts";
import {
  type Ask,
  cached,
  DEFAULT_CACHE,
  filesIn,
  HIGHEST_LIMIT,
  stableSample,
  withIndexedCopy,
} from "../support/repositories.ts";
import { mean, percentile, tableOf } from "../support/statistics.ts";
import { type Cell, earlierCell, FALSE_POSSIBLE, regressions } from "./gate.ts";
import { type Definition, type Judgement, KINDS, type Oracle, oraclesWith } from "./oracle.ts";
import { type Answer, Score } from "./score.ts";

const MANUAL = join(packageRoot(), "docs/measurements/navigation.md");

const program = new Command("bench:callers")
  .description("Scores the uses of sampled definitions against a compiler")
  .argument("<repositories...>", "folders of TypeScript, Python, Java, Go or C++")
  .option("--python <program>", "a Python that has Jedi and libclang", "/usr/bin/python3")
  .option("--sample <count>", "how many definitions of each kind", Number, 200)
  .option("--cache <folder>", "keep the oracles' answers here", DEFAULT_CACHE)
  .option("--against <file>", "fail if a figure is worse than in this table: a saved run, or the manual's", MANUAL)
  .addOption(launcherOption())
  .option("--misses", "list on stderr each unknown definition, and each line that is wrong or not resolved")
  .parse();
const flags = program.opts<{
  python: string;
  sample: number;
  cache: string;
  against: string;
  launcher: string;
  misses?: boolean;
}>();

const cells: Cell[] = [];
for (const root of program.args.map((folder) => realpathSync(folder))) cells.push(...(await measure(root)));
console.log(tableOf(cells));

async function measure(root: string): Promise<Cell[]> {
  const files = filesIn(root);
  const [chosen] = oraclesWith(flags.python)
    .map((oracle) => ({ oracle, paths: files.filter((path) => oracle.files.test(path)) }))
    .sort((a, b) => b.paths.length - a.paths.length);
  if (!chosen?.paths.length) return program.error(`No oracle reads the files of ${root}.`);
  const { oracle, paths } = chosen;
  const lines = new Map(paths.map((path) => [path, readFileSync(join(root, path), "utf8").split("\n")]));
  const judged = await cached(flags.cache, [oracle.name, flags.sample, [...lines]], () => judge(oracle, root, paths));

  const textOf = (path: string, line: number): string => lines.get(path)?.[line - 1] ?? "";
  return withIndexedCopy(root, (ask) => scoreKinds(ask, basename(root), judged, textOf), flags.launcher);
}

async function scoreKinds(
  ask: Ask,
  repository: string,
  { definitions, occurrences }: Judgement,
  textOf: (path: string, line: number) => string,
): Promise<Cell[]> {
  const cells: Cell[] = [];
  for (const kind of KINDS) {
    const score = new Score(textOf);
    let cut = 0;
    for (const definition of definitions.filter((each) => each.kind === kind)) {
      const { answer, wasCut } = await usesOf(ask, definition);
      const own = occurrences.filter(
        ({ name, targets }) => name === definition.name || targets.includes(definition.id),
      );
      score.add(definition, own, answer);
      if (wasCut) cut++;
    }
    if (flags.misses) for (const miss of score.misses) console.error(miss);
    const cell = { Repository: repository, Kind: kind, ...figuresOf(score, cut) };
    const earlier = earlierCell(readFileSync(flags.against, "utf8"), repository, kind);
    if (!earlier) console.error(`${repository}, ${kind}: ${flags.against} has no figures to compare with`);
    for (const regression of earlier ? regressions(earlier, cell) : []) {
      console.error(`${repository}, ${kind}: ${regression}`);
      process.exitCode = 1;
    }
    cells.push(cell);
  }
  return cells;
}

function figuresOf(score: Score, cut: number): Cell {
  return {
    Sampled: String(score.definitions),
    Unknown: String(score.unknown),
    Cut: String(cut),
    Uses: String(score.uses),
    Precision: (score.right / (score.right + score.wrong)).toFixed(3),
    Recall: (score.resolved / score.uses).toFixed(3),
    Listed: (score.listed / score.spelt).toFixed(3),
    "False zeros": String(score.falseZeros),
    "`possible` is right": `${score.possibleAndRight} of ${score.possible}`,
    [FALSE_POSSIBLE]: String(percentile(score.falsePossible, 0.5)),
    "False `possible`, mean": mean(score.falsePossible).toFixed(2),
  };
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
  const names = new Set(definitions.map(({ name }) => name));
  const ids = new Set(definitions.map(({ id }) => id));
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
