import { posix } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import {
  CONTEXT_LINES,
  type CodeSearch,
  type CodeSearchReply,
  type IndexedRepository,
} from "../mcp/repository-tools.ts";
import { BrainError } from "../platform/errors.ts";
import { toPosix } from "../platform/project-paths.ts";
import type { Folder } from "../protocol/indexing.ts";
import { DEFAULT_QUERY, type QueryResult } from "../protocol/search.ts";
import { ALL_REPOSITORIES } from "../protocol/team.ts";
import type { Answer } from "../search/answer.ts";
import type { Project } from "./project.ts";

const QUEUE_POLL_MS = 100;

/** Indexes a folder to the end, with the options that it had. It takes its turn behind a job that is running. */
export async function indexRepository(
  project: Project,
  request: { folder: string; name: string; force: boolean },
): Promise<IndexedRepository> {
  for (;;) {
    const options = project.folders().find(({ path }) => path === toPosix(request.folder))?.options ?? {};
    const job = await project.index({ ...request, options }).catch(unless("conflict"));
    if (job) {
      const { folder, files, chunks, seconds, status, errors } = await job.done;
      const duration_seconds = Math.round(seconds * 1000) / 1000;
      return {
        repository_id: folder.id,
        files_indexed: files,
        chunks_created: chunks,
        duration_seconds,
        status,
        errors,
      };
    }
    await sleep(QUEUE_POLL_MS);
  }
}

/** Searches the project's folders, or else the team's database, if `admitTeam` does not throw. An unknown id finds nothing. */
export async function searchCode(
  project: Project,
  search: CodeSearch,
  admitTeam: () => void,
): Promise<CodeSearchReply> {
  const started = performance.now();
  const answer = await answerTo(project, search, admitTeam);
  const latency_ms = Math.round(performance.now() - started);
  if (!answer) return { results: [], total_count: 0, latency_ms };
  const { results, total_matches, partial, progress_percent, warnings } = answer.reply;
  return {
    results: results.map((result, index) => inContext(result, answer.contents[index]?.text ?? "")),
    total_count: total_matches,
    latency_ms,
    ...(partial && { partial, progress_percent }),
    ...(warnings.length > 0 && { warnings }),
  };
}

async function answerTo(project: Project, search: CodeSearch, admitTeam: () => void): Promise<Answer | undefined> {
  const id = search.repository_id?.toLowerCase();
  if (!id) await project.ensureRootIndexed();
  const request = { ...DEFAULT_QUERY, query: search.query, top_k: search.limit };
  const folders = project.folders().filter((folder) => !id || folder.id === id);
  const globs = globsOf(search, folders);
  if (folders.length > 0) return project.search(request, { globs, under: id && folders[0]?.path });
  if (project.settings.store !== "postgres") return undefined;
  admitTeam();
  return project.searchRepository(id ?? ALL_REPOSITORIES, request, { globs }).catch(unless("not_found"));
}

function globsOf({ file_type, directory = "" }: CodeSearch, folders: Folder[]): string[][] {
  const globs = file_type
    ? [[file_type, file_type.toLowerCase(), file_type.toUpperCase()].map((end) => `*.${end}`)]
    : [];
  const folder = posix.normalize(toPosix(directory));
  if ([".", "./", "/"].includes(folder)) return globs;
  const inRepositories = posix.isAbsolute(folder) ? [] : folders.map(({ path }) => posix.join(path, folder));
  return [...globs, [folder, ...inRepositories]];
}

function inContext(result: QueryResult, fileText: string): CodeSearchReply["results"][number] {
  const { start_line, end_line } = result.metadata;
  const lines = fileText.replace(/\r?\n$/, "").split(/\r?\n/, end_line + CONTEXT_LINES);
  return {
    chunk_id: result.chunk_id,
    file_path: result.source,
    content: result.text,
    start_line,
    end_line,
    similarity_score: result.score,
    context_before: lines.slice(Math.max(0, start_line - 1 - CONTEXT_LINES), start_line - 1).join("\n"),
    context_after: lines.slice(end_line).join("\n"),
  };
}

/** A `catch` handler that throws every error again but one kind. */
function unless(kind: BrainError["kind"]): (error: unknown) => undefined {
  return (error) => {
    if (error instanceof BrainError && error.kind === kind) return undefined;
    throw error;
  };
}
