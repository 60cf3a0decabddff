import { z } from "zod";
import { SOURCE_TYPES } from "../../protocol/search.ts";

// These describe the replies for OpenAPI, and a test holds real replies to them. Replies may have further fields.

const count = z.int().min(0);
const texts = z.array(z.string());
const time = z.iso.datetime();

export const aboutReply = z.looseObject({
  name: z.string(),
  version: z.string(),
  docs: z.string(),
  health: z.string(),
});

export const healthReply = z.looseObject({
  status: z.enum(["healthy", "indexing", "degraded"]),
  message: z.string(),
  timestamp: time,
  version: z.string(),
  mode: z.enum(["project", "shared"]),
  instance_id: z.string(),
  project_id: z.string().nullable(),
  active_projects: count,
  database: z.string(),
  ollama: z.string(),
  uptime_seconds: count,
});

export const statusReply = z.looseObject({
  total_documents: count,
  total_chunks: count,
  total_doc_chunks: count,
  total_code_chunks: count,
  supported_languages: texts,
  indexing_in_progress: z.boolean(),
  current_job_id: z.string().nullable(),
  progress_percent: z.number(),
  current_stage: z.string().nullable(),
  last_indexed_at: time.nullable(),
  indexed_folders: texts,
  graph_index: z.looseObject({
    enabled: z.boolean(),
    initialized: z.boolean(),
    entity_count: count,
    relationship_count: count,
    store_type: z.string(),
  }),
  last_error: z.string().nullable(),
  skipped_files: z.record(z.string(), count),
});

const result = z.looseObject({
  text: z.string(),
  source: z.string().describe("The file's absolute path."),
  score: z.number().min(0).max(1),
  vector_score: z.number().nullable(),
  bm25_score: z.number().nullable(),
  graph_score: z.number().nullable(),
  chunk_id: z.string(),
  source_type: z.enum(SOURCE_TYPES),
  language: z.string().nullable(),
  related_entities: texts.nullable(),
  relationship_path: texts.nullable(),
  metadata: z.looseObject({ file_name: z.string(), path: z.string(), start_line: count, end_line: count }),
});

export const queryReply = z.looseObject({
  results: z.array(result),
  query_time_ms: z.number(),
  total_results: count,
  total_matches: count,
  partial: z.boolean().describe("True while a long indexing run is under way."),
  progress_percent: z.number(),
  warnings: texts,
});

export const countReply = z.looseObject({ total_chunks: count, ready: z.boolean() });

export const jobReply = z.looseObject({
  job_id: z.string(),
  status: z.enum(["started", "completed"]),
  message: z.string(),
});

export const projectStatusReply = z.looseObject({
  project_id: z.string(),
  project_root: z.string().nullable(),
  total_chunks: count,
  last_indexed_at: time.nullable(),
});

export const errorReply = z.object({ detail: z.string() });

export const violationReply = z.object({
  detail: z.array(z.object({ type: z.string(), loc: z.array(z.union([z.string(), z.int()])), msg: z.string() })),
});
