import { existsSync, readFileSync, statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import type { Command } from "commander";
import { loadConfiguration } from "../../server/config/config.ts";
import { BrainError } from "../../server/platform/errors.ts";
import { refuseLinkedStateFolder, stateFilesIn, stateFolderOf } from "../../server/platform/paths.ts";
import { printable } from "../../server/render/terminal.ts";
import { integer, type ProjectFlags, projectCommand, rootOf } from "./options.ts";
import { print, STDOUT, write } from "./output.ts";

interface LogFlags extends ProjectFlags {
  lines: number;
  errors?: boolean;
  follow?: boolean;
}

const FOLLOW_POLL_MS = 300;

export function register(program: Command): void {
  projectCommand(program, "logs", "show the daemon's log: each request's latency, and errors")
    .option("-n, --lines <count>", "how many of the last lines", integer(1), 50)
    .option("--errors", "only warnings and errors, and what the daemon wrote to stderr")
    .option("-f, --follow", "keep printing new lines")
    .action(showLogs);
}

async function showLogs(flags: LogFlags): Promise<void> {
  if (flags.follow && flags.json)
    throw new BrainError("invalid", "--follow never ends, so it cannot print JSON. Drop one.");
  const root = rootOf(flags);
  const folder = stateFolderOf(loadConfiguration(root).settings.mode === "shared" ? null : root);
  refuseLinkedStateFolder(folder);
  const { log, errorLog } = stateFilesIn(folder);
  const wanted = (bytes: Buffer): string[] =>
    linesOf(bytes).filter((line) => !flags.errors || !/^\S+ info /.test(line));

  const current = contentOf(log);
  const lines = [
    ...wanted(contentOf(`${log}.1`)),
    ...wanted(current),
    ...(flags.errors ? linesOf(contentOf(errorLog)) : []),
  ].slice(-flags.lines);
  print(flags, { log_file: log, lines }, () => printable(lines.join("\n") || `Nothing to show in ${log}`));

  for (let seen = current.length; flags.follow; await sleep(FOLLOW_POLL_MS)) {
    if (statSync(log, { throwIfNoEntry: false })?.size === seen) continue;
    const content = contentOf(log);
    const wasRotated = content.length < seen;
    for (const line of wanted(content.subarray(wasRotated ? 0 : seen))) write(STDOUT, `${printable(line)}\n`);
    seen = content.length;
  }
}

/** Rotation keeps a log small enough to read whole. */
function contentOf(path: string): Buffer {
  return existsSync(path) ? readFileSync(path) : Buffer.alloc(0);
}

function linesOf(bytes: Buffer): string[] {
  return bytes.toString().split("\n").filter(Boolean);
}
