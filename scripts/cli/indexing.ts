import { resolve } from "node:path";
import { createInterface } from "node:readline/promises";
import { setTimeout as sleep } from "node:timers/promises";
import type { Command } from "commander";
import { BrainError } from "../../server/platform/errors.ts";
import { findProjectRoot, realFolder } from "../../server/platform/project-root.ts";
import { isLoopbackUrl } from "../../server/platform/urls.ts";
import type { JobReply } from "../../server/protocol/daemon.ts";
import type { IndexStatus } from "../../server/protocol/indexing.ts";
import { printable } from "../../server/render/terminal.ts";
import { commandNamed } from "../catalogue.ts";
import { connect } from "../daemon/client.ts";
import type { Connection } from "../daemon/connection.ts";
import { addOperation, type Input, show } from "./operation.ts";
import type { ServerFlags } from "./options.ts";
import { isTerminal, notify, print } from "./output.ts";
import { PROGRESS_POLL_MS, ProgressBar } from "./progress.ts";

export function register(program: Command): void {
  addOperation(program, commandNamed("index"), index).option("--wait", "show progress until it is done");
  addOperation(program, commandNamed("reset"), reset).option("-y, --yes", "do not ask first");
}

async function reset(input: Input, flags: ServerFlags & { yes?: boolean }): Promise<void> {
  await connect("recover", { url: flags.url, notify });
  if (!flags.yes) await confirm("Empty the index and forget its folders? Notes and tasks stay.");
  await show(commandNamed("reset"), input, flags);
}

async function index(input: Input, flags: ServerFlags & { wait?: boolean }): Promise<void> {
  const folder = folderOf(input.folder, flags.url ?? process.env.DOC_SERVE_URL);
  const connection = await connect("recover", { url: flags.url, notify });
  const job = await connection.request<JobReply>({ path: "/index", body: { ...input, folder } });
  for (const warning of job.warnings ?? []) notify(`Warning: ${warning}`);
  const started = printable(`Indexing started: ${job.job_id}\nFolder: ${folder}`);
  if (!flags.wait) return print(flags, { ...job, folder }, () => `${started}\n\`brain status\` shows the progress.`);

  notify(started);
  const { last_error, total_documents, total_chunks, problem_count } = await awaitIndexing(connection);
  if (last_error) throw new BrainError("unavailable", `Indexing failed: ${last_error}`);
  if (problem_count) notify(`${problem_count} files were skipped or only partly understood: see \`brain status\`.`);
  const reply = { ...job, status: "completed", message: "Indexing complete", folder, total_documents, total_chunks };
  print(
    flags,
    reply,
    (paint) => `${paint.green("Indexing complete!")}\nFiles: ${total_documents}\nTotal chunks: ${total_chunks}`,
  );
}

/** A server on another machine has folders that this one cannot check. */
function folderOf(path: unknown, url: string | undefined): string {
  if (typeof path !== "string") return findProjectRoot(".");
  return url && !isLoopbackUrl(url) ? resolve(path) : realFolder(path);
}

async function awaitIndexing(connection: Connection): Promise<IndexStatus> {
  const bar = new ProgressBar();
  try {
    for (;;) {
      const status = await connection.request<IndexStatus>({ path: "/health/status" });
      if (!status.indexing_in_progress) return status;
      bar.show(status);
      await sleep(PROGRESS_POLL_MS);
    }
  } finally {
    bar.clear();
  }
}

async function confirm(question: string): Promise<void> {
  if (isTerminal(process.stdin.fd)) {
    const terminal = createInterface({ input: process.stdin, output: process.stderr });
    const answer = await terminal.question(`${question} [y/N] `).catch(() => "");
    terminal.close();
    if (/^y(?:es)?$/i.test(answer.trim())) return;
  }
  throw new BrainError("invalid", "Nothing was changed. Pass --yes to confirm.");
}
