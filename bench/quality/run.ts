import { cpSync, existsSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { packageRoot } from "../../server/platform/installation.ts";
import { SEARCH_MODES } from "../../server/protocol/search.ts";
import { inScratchFolder } from "../support/brain.ts";
import { foldOf, readRepositories, readSuites } from "./labels.ts";
import { type Measurement, measure } from "./measure.ts";
import { report } from "./report.ts";

interface Flags {
  only?: string[];
  modes?: string[];
  scopes?: string[];
  keep?: string;
  heldOut?: string;
  launcher?: string;
  cut?: number;
  guesses: boolean;
  json?: string;
}

const list = (text: string): string[] => text.split(",");
const program = new Command("bench:quality")
  .description("Scores the real daemon's search against labelled queries")
  .argument("<labels>", "a folder with repos.json, issues.json, polyglot.json, apps.json, questions/ and commits/")
  .argument("<clones>", "a folder with each git repository under its name")
  .option("--only <names>", "only these repositories", list)
  .option("--modes <list>", "only these modes; issues and mined commits are asked in hybrid alone", list)
  .option("--scopes <list>", "only some of root, whole and history", list)
  .option("--keep <folder>", "keep the mined commits here, for the next run")
  .option("--held-out <folder>", "rank each repository by the weights that bench:fit fitted without it")
  .option("--launcher <file>", "measure another version, by its scripts/brain.mjs")
  .option("--cut <characters>", "send only the start of each query", Number)
  .option("--no-guesses", "leave out the queries with terms and a pattern")
  .option("--json <file>", "also write each query's scores")
  .parse();
const [labels = "", clones = ""] = program.args;
const flags = program.opts<Flags>();

const repositories = readRepositories(labels).filter(({ name }) => flags.only?.includes(name) ?? true);
const modes = SEARCH_MODES.filter((mode) => flags.modes?.includes(mode) ?? true);
const measurements: Measurement[] = [];
await inScratchFolder(async (scratch) => {
  for (const suite of readSuites(labels, clones, flags)) {
    const fold = `fold-${foldOf(suite.repository)}`;
    const launcher = flags.heldOut
      ? copyWith(join(flags.heldOut, `${fold}.json`), join(scratch, fold))
      : flags.launcher;
    measurements.push(
      ...(await measure(suite, { scratch, modes, launcher, cut: flags.cut, withoutGuesses: !flags.guesses })),
    );
    if (flags.json) writeFileSync(flags.json, JSON.stringify(measurements));
  }
});
console.log(report(measurements, repositories));

/** The launcher of a copy of Brain that differs only in its weights. */
function copyWith(weights: string, folder: string): string {
  if (!existsSync(folder)) {
    mkdirSync(folder);
    for (const part of ["scripts", "server", "models", "package.json", "package-lock.json", "plugin.json"]) {
      cpSync(join(packageRoot(), part), join(folder, part), { recursive: true });
    }
    symlinkSync(join(packageRoot(), "node_modules"), join(folder, "node_modules"), "junction");
    cpSync(weights, join(folder, "server", "search", "rank", "weights.json"));
  }
  return join(folder, "scripts", "brain.mjs");
}
