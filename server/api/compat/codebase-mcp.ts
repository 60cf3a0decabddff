// Codebase MCP's six tools, which answer in JSON. What it calls a repository is one of a project's folders.

import { existsSync } from "node:fs";
import { isAbsolute, posix } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { adapt, type Caller, type InputOf, type Operation, operation } from "../../operations/operation.ts";
import { toggle, whole } from "../../operations/parameters.ts";
import { addTask, listTasks, showTask, updateTask } from "../../operations/tasks.ts";
import { BrainError } from "../../platform/errors.ts";
import { toPosix } from "../../platform/project-paths.ts";
import type { Folder } from "../../protocol/indexing.ts";
import { DEFAULT_QUERY, type QueryResult } from "../../protocol/search.ts";
import { TASK_STATUSES, type Task, type TaskList } from "../../protocol/tasks.ts";
import { ALL_REPOSITORIES } from "../../protocol/team.ts";
import type { Answer } from "../../search/present/answer.ts";

const CONTEXT_LINES = 10;
const QUEUE_POLL_MS = 100;

const status = z.enum(TASK_STATUSES);
const time = z.iso.datetime();
const id = z.guid().meta({ description: "the task's id", aliases: ["task_id"] });

const task = z.object({
  id: z.guid(),
  title: z.string(),
  description: z.string().nullable(),
  notes: z.string().nullable(),
  status,
  created_at: time,
  updated_at: time,
  branch: z.string().nullable().describe("the latest that was linked"),
  commit: z.string().nullable().describe("the latest that was linked"),
  planning_references: z.array(z.string()),
  branches: z.array(z.string()).describe("every one that was ever linked"),
  commits: z.array(z.string()).describe("every one that was ever linked"),
  status_history: z.array(z.object({ from: status.nullable(), to: status, at: time })),
}) satisfies z.ZodType<Task>;

const taskList = z.object({
  tasks: z.array(task),
  total_count: z.int().describe("the tasks that matched, before the limit"),
}) satisfies z.ZodType<TaskList>;

const codeSearch = {
  query: z.string().min(1).max(500).regex(/\S/, "Give some words to search for").describe("a question or some words"),
  repository_id: z.guid().optional().describe("only this repository, as index_repository named it"),
  file_type: z
    .string()
    .regex(/^[a-zA-Z0-9]+$/, "Give an extension without its dot, such as py")
    .optional()
    .describe("only files with this extension, such as py"),
  directory: z.string().max(500).optional().describe("only below this folder: absolute, or relative to a repository"),
  limit: whole(1, 50).default(10),
};

const codeResult = z.object({
  chunk_id: z.guid(),
  file_path: z.string(),
  content: z.string(),
  start_line: z.int(),
  end_line: z.int(),
  similarity_score: z.number().min(0).max(1),
  context_before: z.string(),
  context_after: z.string(),
});

const searchCode = operation({
  name: "search_code",
  summary: "search the indexed repositories",
  input: codeSearch,
  needsIndex: { when: ({ repository_id }) => !repository_id },
  async run(search, caller) {
    const started = performance.now();
    const answer = await answerTo(search, caller);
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
  },
  tool: {
    description: `Search the indexed repositories. Returns ranked chunks as JSON, each with ${CONTEXT_LINES} lines before and after it.`,
    output: z.object({
      results: z.array(codeResult),
      total_count: z.int().describe("the candidates that matched, before the limit"),
      latency_ms: z.int(),
      partial: z.boolean().optional().describe("present while a long indexing run is under way"),
      progress_percent: z.number().optional().describe("how far that run has come"),
      warnings: z.array(z.string()).optional().describe("what weakened this answer"),
    }),
    // Offered two searches, a model would often pick the one that costs more tokens.
    notInPlugin: true,
  },
});

const indexRepository = operation({
  name: "index_repository",
  summary: "index a folder to the end, with the options that it had",
  input: {
    path: z.string().regex(/^\/.*/, "Give an absolute path").max(500).describe("the repository's absolute path"),
    name: z.string().min(1).max(200).describe("a name to show"),
    force_reindex: toggle("read every file again, changed or not"),
  },
  effect: "ensures",
  needsIndex: false,
  async run({ path, name, force_reindex: force }, { project, admitFolder }) {
    if (!existsSync(path))
      throw new BrainError("not_found", `Repository path does not exist: ${path}. Check the path.`);
    const folder = admitFolder(path);
    // It takes its turn behind a job that is running.
    for (; ; await sleep(QUEUE_POLL_MS)) {
      const options = project.folders().find((each) => each.path === toPosix(folder))?.options ?? {};
      const job = await project.index({ folder, name, force, options }).catch(unless("conflict"));
      if (!job) continue;
      const done = await job.done;
      return {
        repository_id: done.folder.id,
        files_indexed: done.files,
        chunks_created: done.chunks,
        duration_seconds: Math.round(done.seconds * 1000) / 1000,
        status: done.status,
        errors: done.errors,
      };
    }
  },
  tool: {
    description: "Index a repository and keep it up to date from then on. A second call reads only what has changed.",
    output: z.object({
      repository_id: z.guid().describe("the same for a path every time"),
      files_indexed: z.int().describe("the repository's total, unchanged files included"),
      chunks_created: z.int().describe("likewise"),
      duration_seconds: z.number(),
      status: z.enum(["success", "partial", "failed"]).describe("partial: some files or the vectors are missing"),
      errors: z.array(z.string()),
    }),
    notInPlugin: true,
    slow: true,
  },
});

export const CODEBASE_MCP = [
  taskTool(
    "create_task",
    addTask,
    {},
    task,
    'Record a task that outlives this conversation. It starts as "need to be done".',
  ),
  taskTool("get_task", showTask, { id }, task, "One task, with its history."),
  taskTool(
    "list_tasks",
    listTasks,
    {
      status: z
        .enum([...TASK_STATUSES, "open"])
        .optional()
        .describe("open is all but complete"),
      limit: whole(1, 100).default(20),
    },
    taskList,
    "This repository's tasks, the newest first.",
  ),
  taskTool(
    "update_task",
    updateTask,
    { id, status: status.optional(), if_version: z.string().optional().describe("its updated_at") },
    task,
    "Change a task's status or text, or link a branch or commit. Other fields stay.",
  ),
  searchCode,
  indexRepository,
] as const;

/** `input` has the parameters that this protocol holds to stricter rules. */
function taskTool(
  name: string,
  original: Operation,
  input: z.ZodRawShape,
  output: z.ZodType,
  description: string,
): Operation {
  const adapted = adapt(original, undefined, { input, listsAliases: ["task_id"] });
  return { ...adapted, name, render: undefined, tool: { description, output } };
}

/** Searches the project's folders, or else the team's database. An unknown id finds nothing. */
async function answerTo(
  search: InputOf<typeof codeSearch>,
  { project, admitTeam }: Caller,
): Promise<Answer | undefined> {
  const id = search.repository_id?.toLowerCase();
  const request = { ...DEFAULT_QUERY, query: search.query, top_k: search.limit };
  const folders = project.folders().filter((folder) => !id || folder.id === id);
  const globs = globsOf(search, folders);
  if (folders.length > 0) return project.search(request, { globs, under: id && folders[0]?.path });
  if (project.settings.store !== "postgres") return undefined;
  admitTeam();
  return project.searchRepository(id ?? ALL_REPOSITORIES, request, { globs }).catch(unless("not_found"));
}

function globsOf({ file_type, directory = "" }: InputOf<typeof codeSearch>, folders: Folder[]): string[][] {
  const globs = file_type
    ? [[file_type, file_type.toLowerCase(), file_type.toUpperCase()].map((end) => `*.${end}`)]
    : [];
  const folder = posix.normalize(toPosix(directory));
  if ([".", "./", "/"].includes(folder)) return globs;
  const inRepositories = isAbsolute(folder) ? [] : folders.map(({ path }) => posix.join(path, folder));
  return [...globs, [folder, ...inRepositories]];
}

function inContext(result: QueryResult, fileText: string): z.infer<typeof codeResult> {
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
