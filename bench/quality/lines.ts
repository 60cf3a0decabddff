import { basename, resolve } from "node:path";
import { Command } from "commander";
import { inScratchFolder } from "../support/brain.ts";
import { Clone } from "./clone.ts";
import { mineCommits } from "./commit-lines.ts";
import { COMMITS_MINED, queriesOfCommits, type Suite } from "./labels.ts";
import { type Measurement, measure } from "./measure.ts";
import { scoreTable } from "./report.ts";

const program = new Command("bench:lines")
  .description("Asks each small commit's subject, and scores whether search finds the lines that it added")
  .argument("<repositories...>", "git repositories, which are only read")
  .option("--commits <count>", "how many commits to ask of each", Number, COMMITS_MINED)
  .option("--launcher <file>", "measure another version, by its scripts/brain.mjs")
  .option("--cut <characters>", "send only the start of each query", Number)
  .parse();
const { commits, launcher, cut } = program.opts<{ commits: number; launcher?: string; cut?: number }>();

const measurements: Measurement[] = [];
await inScratchFolder(async (scratch) => {
  for (const path of program.args) {
    const clone = new Clone(path);
    const mined = mineCommits(clone, "HEAD", commits);
    console.error(`${path}: ${mined.length} commits qualify`);
    if (mined.length === 0) continue;
    const steps = [{ commit: "HEAD", queries: queriesOfCommits(mined) }];
    const suite: Suite = { repository: basename(resolve(path)), language: "", scope: "whole", clone, root: ".", steps };
    measurements.push(...(await measure(suite, { scratch, modes: ["hybrid"], launcher, cut })));
  }
});
console.log(scoreTable("Repository", measurements, ({ repository }) => repository));
if (program.args.length > 1) console.log(`\n${scoreTable("Mean", measurements, () => "all")}`);
