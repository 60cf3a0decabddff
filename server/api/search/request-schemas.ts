import { z } from "zod";
import { CHUNK_STRATEGIES } from "../../protocol/indexing.ts";
import { SEARCH_MODES, SOURCE_TYPES } from "../../protocol/search.ts";

const MAX_LIST_LENGTH = 200;

const texts = z.array(z.string().min(1).max(1000)).max(MAX_LIST_LENGTH);
const share = z.number().min(0).max(1);
const projectId = z.string().optional().describe("Which project, on a server that has several.");

export const querySchema = z.object({
  query: z.string().min(1).max(1000).describe("Plain text: words, a question or an identifier."),
  top_k: z.int().min(1).max(50).default(5),
  mode: z.enum(SEARCH_MODES).default("hybrid"),
  alpha: share.default(0.5).describe("0 is all keywords, 1 all vectors."),
  similarity_threshold: share.default(0.7).describe("Trims the vector side only."),
  source_types: z.array(z.enum(SOURCE_TYPES)).max(MAX_LIST_LENGTH).nullable().default(null),
  languages: texts.nullable().default(null),
  file_paths: texts.nullable().default(null).describe("Globs on the relative or absolute path; * crosses /."),
  explain: z.boolean().default(false).describe("Adds each signal's share of the score."),
  repository: z
    .string()
    .min(1)
    .max(1000)
    .optional()
    .describe("Searches the team's database: a repository's name or id, or all."),
  project_id: projectId,
});

/** What is left out takes the project's default. */
export const indexSchema = z.object({
  folder_path: z.string().min(1).max(4096).describe("Absolute, or relative to the project's root; ~ expands."),
  recursive: z.boolean().optional(),
  include_code: z.boolean().optional(),
  chunk_size: z.int().min(128).max(100_000).optional().describe("In characters."),
  chunk_overlap: z.int().min(0).optional(),
  generate_summaries: z.boolean().optional(),
  code_chunk_strategy: z.enum(CHUNK_STRATEGIES).optional(),
  supported_languages: texts.optional(),
  include_patterns: texts.optional(),
  exclude_patterns: texts.optional(),
  force: z.boolean().optional().describe("Extracts every file again, changed or not."),
  project_id: projectId,
});
