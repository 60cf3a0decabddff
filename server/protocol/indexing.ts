export const CHUNK_STRATEGIES = ["ast_aware", "text_based"] as const;

/** How one folder is indexed: the fields of `POST /index` with their defaults filled in. */
export interface FolderOptions {
  recursive: boolean;
  include_code: boolean;
  chunk_size: number;
  chunk_overlap: number;
  generate_summaries: boolean;
  code_chunk_strategy: (typeof CHUNK_STRATEGIES)[number];
  supported_languages: string[] | null;
  include_patterns: string[] | null;
  exclude_patterns: string[] | null;
}

export interface IndexRequest {
  /** Absolute. */
  folder: string;
  /** An option that is left out or undefined takes the project's default. */
  options: Partial<FolderOptions>;
  /** A display name; the folder's own name by default. */
  name?: string;
  /** Extracts every file again, changed or not. */
  force?: boolean;
}

export interface Folder {
  /** Stable across runs; the `repository_id` of the MCP tools. */
  id: string;
  /** Absolute, with symlinks resolved. */
  path: string;
  name: string;
  options: FolderOptions;
  /** False for a root that an automatic command added. Text goes to a remote provider only from requested folders. */
  requested: boolean;
}

export interface JobResult {
  folder: Folder;
  /** The folder's totals after the job, unchanged files included. */
  files: number;
  chunks: number;
  seconds: number;
  /** `partial`: keyword search works, but some files or the vectors are missing. */
  status: "success" | "partial" | "failed";
  errors: string[];
}

export interface Job {
  id: string;
  /** Never rejects: a failure is in the result. */
  done: Promise<JobResult>;
}

export type SkipReason =
  | "binary"
  | "secret"
  | "lockfile"
  | "minified"
  | "too_large"
  | "link"
  | "outside_link"
  | "nested_repository"
  | "special_file"
  | "unreadable"
  | "no_text"
  | "filtered";

export interface FileProblem {
  path: string;
  message: string;
}

/** The reply of `GET /health/status`. */
export interface IndexStatus {
  total_documents: number;
  total_chunks: number;
  total_doc_chunks: number;
  total_code_chunks: number;
  supported_languages: string[];
  indexing_in_progress: boolean;
  current_job_id: string | null;
  progress_percent: number;
  current_stage: string | null;
  last_indexed_at: string | null;
  indexed_folders: string[];
  graph_index: {
    enabled: boolean;
    initialized: boolean;
    entity_count: number;
    relationship_count: number;
    store_type: string;
  };
  last_error: string | null;
  /** Code that a folder's options leave out, and how to have it indexed. */
  warnings?: string[];
  skipped_files: Partial<Record<SkipReason, number>>;
  /** How many files were skipped or only partly understood for a cause worth reading, and the first of them. */
  problem_count: number;
  problems: FileProblem[];
  /** `scanning` keeps answers fresh without file events, more slowly; `reason` says why. */
  watcher: { state: "watching" | "scanning" | "off"; reason: string | null };
  embedder: { model: string; pending_files: number };
}

/** A project's share of `GET /health`. */
export interface ProjectHealth {
  status: "healthy" | "indexing" | "degraded";
  message: string;
  database: "connected" | "disconnected";
  ollama: "connected" | "disconnected" | "not_configured";
}
