import { spawnSync } from "node:child_process";
import { readFileSync, realpathSync } from "node:fs";
import { basename, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { Command } from "commander";
import { $ } from "zx/core";
import { integer } from "../../scripts/cli/options.ts";
import type { ImpactReply } from "../../server/protocol/relations.ts";
import { launcherOption } from "../support/options.ts";
import { type Ask, portions, withIndexedClone } from "../support/repositories.ts";
import { percentile, type Row, tableOf } from "../support/statistics.ts";

interface Edit {
  spoke: boolean;
  /** It named a definition none of whose uses is in a file that the commit goes on to change. */
  isWrong: boolean;
  /** It was silent, though `impact` finds a use that this file's change certainly broke. */
  isMissed: boolean;
  hookMs: number;
  bareMs: number;
}

const CODE = /\.(?:py|go|rb|rs|php|[jt]sx?|vue)$/;
const MAX_FILES = 15;
const HIGHEST_RATIO = 2;
/** An agent thinks between its edits. */
const PAUSE_MS = 100;

const program = new Command("bench:remarks")
  .description("Replays real commits file by file, and runs the hook after each file")
  .argument("<repositories...>", "git repositories with their history")
  .option(
    "--sample <count>",
    `how many commits in all: the latest that change at most ${MAX_FILES} files`,
    integer(1),
    120,
  )
  .addOption(launcherOption())
  .option("--misses", "list on stderr all that it says, and whether that was borne out")
  .parse();
const flags = program.opts<{ sample: number; launcher: string; misses?: boolean }>();

const rows: Row[] = [];
const all: Edit[] = [];
for (const [folder, count] of portions(program.args, flags.sample)) {
  const edits = await withIndexedClone(folder, (ask, root) => replay(ask, root, count), flags.launcher);
  rows.push(rowOf(basename(realpathSync(folder)), edits));
  all.push(...edits);
}
console.log(tableOf([...rows, rowOf("All", all)]));
if (ratioAt(all, 0.95) > HIGHEST_RATIO) process.exitCode = 1;

async function replay(ask: Ask, root: string, count: number): Promise<Edit[]> {
  const git = $({ cwd: root, quiet: true });
  const edits: Edit[] = [];
  let left = count;
  for (const commit of (await git`git log --no-merges --min-parents=1 --topo-order --format=%h`).lines()) {
    const changes = (await git`git diff --no-renames --name-status ${commit}^ ${commit}`)
      .lines()
      .map((line) => line.split("\t"));
    const pathsWith = (status: string): string[] => changes.flatMap(([own, path = ""]) => (own === status ? path : []));
    const edited = pathsWith("M").filter((path) => CODE.test(path));
    if (edited.length === 0 || changes.length > MAX_FILES) continue;
    if (left-- === 0) break;
    await git`git checkout --force --detach ${commit}^`;
    if (pathsWith("A").length > 0) await git`git checkout ${commit} -- ${pathsWith("A")}`;
    for (const [position, path] of edited.entries()) {
      await ask("/symbols", { file: path, limit: 1 });
      const hook = (tool_response: object): ReturnType<typeof timed> =>
        timed([flags.launcher, "hook", "after-tool"], {
          cwd: root,
          session_id: commit,
          tool_input: { file_path: path },
          tool_response,
        });
      // An agent reads a file before it edits it.
      hook({});
      await setTimeout(PAUSE_MS);
      const bare = timed(["-e", "0"], {});
      const originalFile = readFileSync(join(root, path), "utf8");
      await git`git checkout ${commit} -- ${path}`;
      const { output, ms } = hook({ originalFile });
      const said: string[] = output ? JSON.parse(output).hookSpecificOutput.additionalContext.match(/^- .*/gm) : [];
      const later = [...edited.slice(position + 1), ...pathsWith("D")];
      const isBorneOut = (line: string): boolean => later.some((other) => line.includes(`${other.slice(0, 60)}`));
      for (const line of flags.misses ? said : [])
        console.error([isBorneOut(line) ? "right" : "wrong", commit, path, line].join("\t"));
      const { broken = [] } = said.length > 0 ? {} : await ask<Partial<ImpactReply>>("/impact", { depth: 1, limit: 1 });
      const isMissed = broken.some(
        ({ file, uses }) => file === path && uses.some((use) => use.confidence === "resolved"),
      );
      if (isMissed && flags.misses) console.error(["missed", commit, path].join("\t"));
      edits.push({ isMissed, spoke: said.length > 0, isWrong: !said.every(isBorneOut), hookMs: ms, bareMs: bare.ms });
    }
  }
  return edits;
}

function timed(args: string[], input: object): { output: string; ms: number } {
  const started = performance.now();
  const { stdout } = spawnSync(process.execPath, args, { input: JSON.stringify(input), encoding: "utf8" });
  return { output: stdout, ms: performance.now() - started };
}

function ratioAt(edits: Edit[], share: number): number {
  const at = (side: "hookMs" | "bareMs"): number =>
    percentile(
      edits.map((edit) => edit[side]),
      share,
    );
  return at("hookMs") / at("bareMs");
}

function rowOf(Repository: string, edits: Edit[]): Row {
  return {
    Repository,
    Edits: edits.length,
    Speaks: edits.filter(({ spoke }) => spoke).length,
    Wrongly: edits.filter(({ isWrong }) => isWrong).length,
    "Silent where impact is not": edits.filter(({ isMissed }) => isMissed).length,
    "Over Node, p50": ratioAt(edits, 0.5).toFixed(2),
    "Over Node, p95": ratioAt(edits, 0.95).toFixed(2),
  };
}
