import { z } from "zod";
import { defineTool } from "./tool.ts";

export const CONTEXT_LINES = 10;

const searchCodeInput = z.strictObject({
  query: z.string().min(1).max(500).regex(/\S/, "Give some words to search for").describe("A question or some words."),
  repository_id: z.guid().optional().describe("Only this repository, as index_repository named it."),
  file_type: z
    .string()
    .regex(/^[a-zA-Z0-9]+$/, "Give an extension without its dot, such as py")
    .optional()
    .describe("Only files with this extension, such as py."),
  directory: z.string().max(500).optional().describe("Only below this folder: absolute, or relative to a repository."),
  limit: z.int().min(1).max(50).default(10),
});

const searchCodeOutput = z.object({
  results: z.array(
    z.object({
      chunk_id: z.guid(),
      file_path: z.string(),
      content: z.string(),
      start_line: z.int(),
      end_line: z.int(),
      similarity_score: z.number().min(0).max(1),
      context_before: z.string(),
      context_after: z.string(),
    }),
  ),
  total_count: z.int().describe("The candidates that matched, before the limit."),
  latency_ms: z.int(),
  partial: z.boolean().optional().describe("Present while a long indexing run is under way."),
  progress_percent: z.number().optional().describe("How far that run has come."),
  warnings: z.array(z.string()).optional().describe("What weakened this answer."),
});

const indexRepositoryInput = z.strictObject({
  path: z.string().regex(/^\/.*/, "Give an absolute path").max(500).describe("The repository's absolute path."),
  name: z.string().min(1).max(200).describe("A name to show."),
  force_reindex: z.boolean().default(false).describe("Reads every file again, changed or not."),
});

const indexRepositoryOutput = z.object({
  repository_id: z.guid().describe("The same for a path every time."),
  files_indexed: z.int().describe("The repository's total, unchanged files included."),
  chunks_created: z.int().describe("Likewise."),
  duration_seconds: z.number(),
  status: z.enum(["success", "partial", "failed"]).describe("partial: some files or the vectors are missing."),
  errors: z.array(z.string()),
});

export type CodeSearch = z.infer<typeof searchCodeInput>;
export type CodeSearchReply = z.infer<typeof searchCodeOutput>;
export type IndexedRepository = z.infer<typeof indexRepositoryOutput>;

export const searchCodeTool = defineTool({
  name: "search_code",
  description: `Search the indexed repositories. Returns ranked chunks as JSON, each with ${CONTEXT_LINES} lines before and after it.`,
  input: searchCodeInput,
  output: searchCodeOutput,
  effect: "reads",
});

export const indexRepositoryTool = defineTool({
  name: "index_repository",
  description: "Index a repository and keep it up to date from then on. A second call reads only what has changed.",
  input: indexRepositoryInput,
  output: indexRepositoryOutput,
  effect: "repeatable",
});
