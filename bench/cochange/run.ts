import { execFileSync } from "node:child_process";
import { basename, resolve } from "node:path";
import { Command } from "commander";
import { integer } from "../../scripts/cli/options.ts";
import {
  COMMITS_READ,
  CoChanges,
  type CommitFiles,
  folderOf,
  MAX_FILES,
  readCommits,
} from "../../server/history/co-change.ts";
import { Repository } from "../../server/history/repository.ts";
import { stableSample } from "../support/repositories.ts";
import { type Row, tableOf } from "../support/statistics.ts";

/** What was named for one commit. */
interface Trial {
  speaks: boolean;
  namesFile: boolean;
  namesFolder: boolean;
  silentOnWhole: boolean;
}

const LEAST_RIGHT = 0.5;
const LEAST_SILENT = 0.8;
const TIME_LIMIT_MS = 600_000;

const program = new Command("bench:cochange")
  .description("Hides one file of each real commit, and asks which files usually change with the rest")
  .argument("<repositories...>", "clones with their whole history; they need no files checked out")
  .option("--sample <count>", "how many of the latest commits in each", integer(1), 300)
  .parse();
const { sample } = program.opts<{ sample: number }>();

const rows: Row[] = [];
const all: Trial[] = [];
for (const folder of program.args.map((each) => resolve(each))) {
  const repository = await Repository.of(folder, TIME_LIMIT_MS);
  const commits = await readCommits(repository, 1_000_000);
  if (repository.failure) throw new Error(`${folder}: ${repository.failure}`);
  const graph = execFileSync("git", ["rev-list", "--parents", "--date-order", "HEAD"], {
    cwd: folder,
    maxBuffer: 2 ** 30,
  })
    .toString()
    .split("\n")
    .map((line) => line.split(" "));
  const trials = commits
    .filter(({ files }) => files.length >= 2 && files.length <= MAX_FILES)
    .slice(0, sample)
    .map((commit) => {
      const ancestors = ancestorsOf(commit.id, graph);
      return trialOf(commit, new CoChanges(commits.filter(({ id }) => ancestors.has(id)).slice(0, COMMITS_READ)));
    });
  rows.push(rowOf(`${basename(folder)} ${repository.head.slice(0, 7)}`, trials));
  all.push(...trials);
}
console.log(tableOf([...rows, rowOf("All", all)]));
const isRightEnough =
  shareOf(
    all.filter(({ speaks }) => speaks),
    "namesFile",
  ) >= LEAST_RIGHT;
if (!isRightEnough || shareOf(all, "silentOnWhole") < LEAST_SILENT) process.exitCode = 1;

/** `graph` has each commit with its parents, and children before parents. */
function ancestorsOf(commit: string, graph: string[][]): Set<string> {
  const ancestors = new Set<string>();
  for (const [id = "", ...parents] of graph) {
    if (id === commit || ancestors.has(id)) for (const parent of parents) ancestors.add(parent);
  }
  return ancestors;
}

function trialOf({ id, files }: CommitFiles, table: CoChanges): Trial {
  const [hidden] = stableSample(files, 1, ({ path }) => id + path);
  // As in a diff, a renamed file counts under both names.
  const namedFor = (shown: typeof files): string[] =>
    table
      .missingFrom(shown.flatMap(({ path, formerPath }) => (formerPath ? [path, formerPath] : path)))
      .map(({ file }) => file);
  const named = namedFor(files.filter((file) => file !== hidden));
  return {
    speaks: named.length > 0,
    namesFile: named.some((file) => file === hidden?.path),
    namesFolder: hidden?.status === "A" && named.includes(folderOf(hidden.path)),
    silentOnWhole: namedFor(files).length === 0,
  };
}

function shareOf(trials: Trial[], outcome: keyof Trial): number {
  return trials.filter((trial) => trial[outcome]).length / Math.max(1, trials.length);
}

function rowOf(name: string, trials: Trial[]): Row {
  const percent = (among: Trial[], outcome: keyof Trial): string => `${Math.round(100 * shareOf(among, outcome))}%`;
  const spoken = trials.filter(({ speaks }) => speaks);
  return {
    Repository: name,
    Commits: trials.length,
    Speaks: percent(trials, "speaks"),
    "Names the hidden file": percent(spoken, "namesFile"),
    "Names its folder": percent(spoken, "namesFolder"),
    "Silent on the whole commit": percent(trials, "silentOnWhole"),
  };
}
