import { readFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { Command } from "commander";
import { $ } from "zx/core";
import { integer } from "../../scripts/cli/options.ts";
import type { HistoryReply } from "../../server/protocol/history.ts";
import { millisecondsOf } from "../speed/measure.ts";
import { Brain, inScratchFolder } from "../support/brain.ts";
import { type Ask, stableSample, withIndexedClone } from "../support/repositories.ts";
import { type Row, tableOf } from "../support/statistics.ts";

const SOURCES = /\.(?:go|java|js|php|py|rb|rs|tsx?)$/;
/** A shorter line is often a bracket or a keyword, which any commit may have written. */
const SHORTEST_LINE = 31;
const BUSY_FILES = 200;

const program = new Command("bench:history")
  .description("Compares the reasons that `history` gives with `git blame`, and times it in a long history")
  .argument("[repositories...]", "clones with their whole history")
  .option("--sample <count>", "how many lines in each, one from a file", integer(1), 20)
  .option("--commits <count>", "in the repository that is made for the times", integer(2), 100_000)
  .parse();
const flags = program.opts<{ sample: number; commits: number }>();

const rows: Row[] = [];
for (const repository of program.args.map((folder) => resolve(folder))) {
  rows.push({ Repository: basename(repository), ...(await withIndexedClone(repository, compareWithBlame)) });
}
if (rows.length > 0) console.log(`${tableOf(rows)}\n`);
console.log(tableOf(await inScratchFolder(timeLongHistory)));

async function compareWithBlame(ask: Ask, root: string): Promise<Row> {
  const git = $({ cwd: root, quiet: true });
  const files = (await git`git ls-files -z`).lines("\0").filter((path) => SOURCES.test(path));
  const places = files.flatMap((file) => {
    const lines = readFileSync(join(root, file), "utf8").split("\n");
    const long = lines.flatMap((text, at) => (text.trim().length >= SHORTEST_LINE ? at + 1 : []));
    return stableSample(long, 1, (line) => `${file}:${line}`).map((line) => ({ file, line }));
  });
  const sample = stableSample(places, flags.sample, ({ file }) => file);
  let agreed = 0;
  for (const { file, line } of sample) {
    const { reason_commit } = await ask<Partial<HistoryReply>>("/symbols/history", { symbol: `${file}:${line}` });
    const blamed = (await git`git blame -w -M -C --porcelain -L ${`${line},+1`} -- ${file}`).stdout;
    if (reason_commit && blamed.startsWith(reason_commit)) agreed++;
    else console.error(`differs\t${file}:${line}\t${reason_commit}\tblame: ${blamed.slice(0, 12)}`);
  }
  return { Lines: sample.length, "Agree with blame": agreed };
}

async function timeLongHistory(scratch: string): Promise<Row[]> {
  const root = join(scratch, "long");
  await $`git init --quiet --initial-branch=main ${root}`;
  const git = $({ cwd: root, quiet: true });
  await git({ input: longHistory() })`git fast-import`;
  await git`git reset --hard && echo '# Edited.' >> old.py`;
  const brain = new Brain(root);
  return brain.whileRunning(async () => {
    await brain.run("index", root, "--wait");
    const blameMs = await millisecondsOf(() => git`git blame -L 2,2 old.py`);
    const rowOf = (Command: string, ms: number): Row => ({
      Command,
      Seconds: (ms / 1000).toFixed(2),
      "Over blame": (ms / blameMs).toFixed(2),
    });
    const times = [rowOf("git blame -L 2,2 old.py", blameMs)];
    const commands = [
      "history oldest",
      "history old.py",
      "history old.py:2",
      `history oldest --depth ${flags.commits}`,
      "impact",
      "impact",
    ];
    for (const command of commands) {
      times.push(rowOf(`brain ${command}`, await millisecondsOf(() => brain.run(...command.split(" ")))));
    }
    return times;
  });
}

/** For `git fast-import`. Only the first commit touches `old.py`, so a search for its history reads as far as it may. */
function longHistory(): string {
  const data = (text: string): string => `data ${text.length}\n${text}\n`;
  return Array.from({ length: flags.commits }, (_, at) => {
    const [path, name] = at === 0 ? ["old.py", "oldest"] : [`src/file${at % BUSY_FILES}.py`, "busy"];
    const header = `commit refs/heads/main\ncommitter Test <test@example.com> ${1e9 + 60 * at} +0000\n`;
    return `${header}${data(`Change ${at}`)}M 644 inline ${path}\n${data(`def ${name}():\n    return ${at}\n`)}`;
  }).join("");
}
