import { rmSync } from "node:fs";
import { join } from "node:path";
import { $ } from "zx/core";
import { megabytesIn } from "../support/disk.ts";
import { peakMemoryMbDuring } from "../support/processes.ts";
import { percentile } from "../support/statistics.ts";
import { millisecondsOf, timeEach } from "./measure.ts";

const PEER = "@colbymchenry/codegraph@1.6.1";

export interface PeerFigures {
  indexSeconds: number;
  peakMb: number;
  diskMb: number;
  questionMs: number;
}

export async function installPeer(prefix: string): Promise<void> {
  await $({ quiet: true })`npm install --prefix ${prefix} --ignore-scripts ${PEER}`;
}

/** It leaves `root` as it found it. */
export async function measurePeer(prefix: string, root: string, queries: string[]): Promise<PeerFigures> {
  const env = { PATH: process.env.PATH, HOME: prefix, DO_NOT_TRACK: "1", CODEGRAPH_NO_DOWNLOAD: "1" };
  const run = $({ cwd: root, env, quiet: true });
  const command = join(prefix, "node_modules", ".bin", "codegraph");

  let peakMb = 0;
  const indexingMs = await millisecondsOf(async () => {
    const indexing = run`${command} init --yes`.run();
    peakMb = await peakMemoryMbDuring(indexing.pid ?? 0, indexing);
  });
  const diskMb = megabytesIn(join(root, ".codegraph"));
  const questions = await timeEach(queries.slice(0, 3), (query) => run`${command} explore ${query}`);
  rmSync(join(root, ".codegraph"), { recursive: true });
  return { indexSeconds: indexingMs / 1000, peakMb, diskMb, questionMs: percentile(questions, 0.5) };
}
