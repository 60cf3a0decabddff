import { resolve } from "node:path";
import { createInterface } from "node:readline/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { type Command, Option } from "commander";
import { BrainError } from "../../server/platform/errors.ts";
import { isLoopbackUrl } from "../../server/platform/loopback.ts";
import { findProjectRoot, realFolder } from "../../server/platform/project-root.ts";
import type { JobReply } from "../../server/protocol/daemon.ts";
import { CHUNK_STRATEGIES, type IndexStatus } from "../../server/protocol/indexing.ts";
import { printable } from "../../server/render/terminal.ts";
import { connect } from "../daemon/client.ts";
import type { Connection } from "../daemon/connection.ts";
import { integer, list, type ServerFlags, serverCommand } from "./options.ts";
import { isTerminal, notify, print } from "./output.ts";
import { PROGRESS_POLL_MS, ProgressBar } from "./progress.ts";

interface IndexFlags extends ServerFlags {
  recursive?: boolean;
  includeCode?: boolean;
  chunkSize?: number;
  chunkOverlap?: number;
  generateSummaries?: boolean;
  languages?: string[];
  codeStrategy?: string;
  includePatterns?: string[];
  excludePatterns?: string[];
  force?: boolean;
  wait?: boolean;
}

export function register(program: Command): void {
  serverCommand(program, "index [folder]", "index a folder (default: the project's root) and keep it up to date")
    .option("--recursive", "include subfolders (the default)")
    .option("--no-recursive", "only the folder's own files")
    .option("--include-code", "index code as well as documents (the default)")
    .option("--no-include-code", "only documents")
    .option("--chunk-size <characters>", "the size of a chunk (default: 1000)", integer(128, 100_000))
    .option("--chunk-overlap <characters>", "the overlap between chunks (default: 200)", integer(0))
    .option("--generate-summaries", "summarise code with the configured summary_provider")
    .option("--languages <list>", "only code in these languages", list)
    .addOption(new Option("--code-strategy <name>", "how to chunk code (default: ast_aware)").choices(CHUNK_STRATEGIES))
    .option("--include-patterns <globs>", "only files that match", list)
    .option("--exclude-patterns <globs>", "no files that match", list)
    .option("--force", "read every file again, changed or not")
    .option("--wait", "show progress until it is done")
    .action(index);

  serverCommand(program, "reset", "empty the index; notes and tasks stay")
    .option("-y, --yes", "do not ask first")
    .action(async (flags: ServerFlags & { yes?: boolean }) => {
      const connection = await connect("recover", { url: flags.url, notify });
      if (!flags.yes) await confirm("Empty the index and forget its folders? Notes and tasks stay.");
      const reply = await connection.request<JobReply>({ method: "DELETE", path: "/index" });
      print(flags, reply, () => printable(reply.message));
    });
}

async function index(path: string | undefined, flags: IndexFlags): Promise<void> {
  const folder = folderOf(path, flags.url ?? process.env.DOC_SERVE_URL);
  const connection = await connect("recover", { url: flags.url, notify });
  const job = await connection.request<JobReply>({ path: "/index", body: bodyOf(folder, flags) });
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
function folderOf(path: string | undefined, url: string | undefined): string {
  if (path === undefined) return findProjectRoot(".");
  return url && !isLoopbackUrl(url) ? resolve(path) : realFolder(path);
}

function bodyOf(folder: string, flags: IndexFlags): object {
  return {
    folder_path: folder,
    recursive: flags.recursive,
    include_code: flags.includeCode,
    chunk_size: flags.chunkSize,
    chunk_overlap: flags.chunkOverlap,
    generate_summaries: flags.generateSummaries,
    supported_languages: flags.languages,
    code_chunk_strategy: flags.codeStrategy,
    include_patterns: flags.includePatterns,
    exclude_patterns: flags.excludePatterns,
    force: flags.force,
  };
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
