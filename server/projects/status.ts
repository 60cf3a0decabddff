import { percentOf } from "../indexing/progress.ts";
import { BrainError } from "../platform/errors.ts";
import { isWithin, type ProjectPaths } from "../platform/project-paths.ts";
import type { FileProblem, Folder, IndexStatus, JobResult, ProjectHealth } from "../protocol/indexing.ts";
import { counted } from "../render/rows.ts";
import type { Freshness } from "./index-view.ts";
import type { LiveIndex } from "./live-index.ts";

const PROBLEMS_LISTED = 20;
const PATHS_NAMED = 3;

interface Activity {
  jobId: string | null;
  lastError: string | null;
  embedderId: string;
  paths: ProjectPaths;
}

export function statusOf(live: LiveIndex, { jobId, lastError, embedderId, paths }: Activity): IndexStatus {
  const { files, vectors, code, lastIndexedAt } = live.database;
  // A progress bar asks several times a second, so this goes through the files once, and copies nothing.
  let docChunks = 0;
  const languages = new Set<string>();
  // A file that is missing from the index matters more than one that is there in part.
  const problems = [...files.skipped.values()].flatMap(problemOf);
  for (const file of files.indexed.values()) {
    if (file.sourceType === "doc") docChunks += file.chunkCount;
    if (file.language) languages.add(file.language);
    if (file.warning) problems.push(...problemOf(file));
  }
  const skipped: IndexStatus["skipped_files"] = {};
  for (const { reason } of files.skipped.values()) skipped[reason] = (skipped[reason] ?? 0) + 1;
  const { entities, relationships } = code.counts();
  const { progress } = live;
  const folders = live.indexer.folders.all;
  return {
    total_documents: files.indexed.size,
    total_chunks: files.chunkCount,
    total_doc_chunks: docChunks,
    total_code_chunks: files.chunkCount - docChunks,
    supported_languages: [...languages].sort(),
    // Asking for the status retries a run that failed, so whoever waits for the end would otherwise wait for ever.
    indexing_in_progress: jobId !== null || (progress !== null && !live.indexer.failure),
    current_job_id: jobId,
    progress_percent: progress || (folders.length > 0 && jobId === null) ? percentOf(progress) : 0,
    current_stage: progress?.stage ?? null,
    last_indexed_at: lastIndexedAt,
    indexed_folders: folders.map(({ path }) => path),
    graph_index: {
      enabled: true,
      initialized: folders.length > 0,
      entity_count: entities,
      relationship_count: relationships,
      store_type: "sqlite",
    },
    last_error: failureOf(live) ?? lastError,
    warnings: leftOutOf(live, paths),
    skipped_files: skipped,
    problem_count: problems.length,
    problems: problems.slice(0, PROBLEMS_LISTED),
    watcher: live.indexer.watching,
    embedder: { model: embedderId, pending_files: files.indexed.size - vectors.size },
  };
}

/** `embedderFailure` is why the last query could not be embedded, if it could not. */
export function healthOf(live: LiveIndex, usesOllama: boolean, embedderFailure: string | null): ProjectHealth {
  const failure = failureOf(live) ?? embedderFailure;
  const ollamaState = live.embeddings?.failure || embedderFailure ? "disconnected" : "connected";
  const connections = { database: "connected", ollama: usesOllama ? ollamaState : "not_configured" } as const;
  if (failure) return { status: "degraded", message: failure, ...connections };
  const { progress } = live;
  if (progress) return { status: "indexing", message: `${progress.stage}: ${percentOf(progress)}%`, ...connections };
  return { status: "healthy", message: "Ready", ...connections };
}

/** What a job that has indexed the folder's text has to report. */
export function outcomeOf(
  live: LiveIndex,
  folder: Folder,
  absolute: (path: string) => string,
): Omit<JobResult, "seconds"> {
  const { indexed, skipped, failed } = live.database.files;
  const files = [...indexed.values()].filter(({ absolutePath }) => isWithin(folder.path, absolutePath));
  const unreadable = [
    ...[...skipped.values()].filter(({ reason }) => reason === "unreadable"),
    ...files.filter(({ path }) => failed.has(path)),
  ]
    .filter(({ path }) => isWithin(folder.path, absolute(path)))
    .map(({ path, warning }) => `${path}: ${warning ?? "Cannot be read."}`);
  const errors = [
    live.embeddings?.failure,
    live.summaries?.failure,
    live.mirror?.failure,
    ...unreadable.slice(0, PROBLEMS_LISTED),
  ].flatMap((error) => error ?? []);
  const chunks = files.reduce((sum, { chunkCount }) => sum + chunkCount, 0);
  return { folder, files: files.length, chunks, status: errors.length > 0 ? "partial" : "success", errors };
}

/** The warnings about what the index lacks, for an answer that is about code or about documents alone. */
export function leftOutOf(live: LiveIndex, paths: ProjectPaths, { withCode = true } = {}): string[] {
  return [...failedReads(live), ...sparseCheckout(live, paths), ...(withCode ? codeLeftOut(live, paths) : [])];
}

/** Adds to the error of a lookup whatever the index lacks. */
export function withWhatIsLeftOut(error: unknown, live: LiveIndex, paths: ProjectPaths, freshness: Freshness): unknown {
  if (!(error instanceof BrainError) || !(error.kind === "not_found" || error.options.isLookup)) return error;
  const { partial, progress_percent } = freshness;
  const unfinished = partial ? [`Indexing is only ${Math.floor(progress_percent)}% done, so ask again shortly.`] : [];
  const message = [error.message, ...unfinished, ...leftOutOf(live, paths), ...clonesLeftOut(live)].join("\n");
  const details = partial ? { ...error.options.details, ...freshness } : error.options.details;
  return new BrainError(error.kind, message, { ...error.options, details });
}

/** For an answer that found nothing. A clone inside the project is often a dependency, and not worth a word otherwise. */
export function clonesLeftOut({ database }: LiveIndex): string[] {
  const skipped = [...database.files.skipped.values()];
  const clones = skipped.flatMap(({ path, reason }) => (reason === "nested_repository" ? path : [])).sort();
  if (clones.length === 0) return [];
  return [`Repositories inside this one are not indexed: ${firstOf(clones)}. \`brain index ${clones[0]}\` adds one.`];
}

function sparseCheckout({ indexer }: LiveIndex, paths: ProjectPaths): string[] {
  const missing = [...indexer.folders.notCheckedOut()].sort(([, a], [, b]) => b - a);
  if (missing.length === 0) return [];
  const count = missing.reduce((sum, [, files]) => sum + files, 0);
  const places = firstOf(missing.map(([path]) => paths.stored(path)));
  return [
    `This checkout is partial, so the answer lacks ${counted(count, "file")} and any uses there: ${places}. ` +
      "`git sparse-checkout add` brings a folder in.",
  ];
}

function firstOf(paths: string[]): string {
  return paths.slice(0, PATHS_NAMED).join(", ") + (paths.length > PATHS_NAMED ? " and others" : "");
}

function failedReads({ database: { files } }: LiveIndex): string[] {
  const missing = [...files.failed].filter((path) => !files.indexed.has(path));
  const unparsed = [...files.failed].filter((path) => files.indexed.has(path));
  const warning = (paths: string[], loss: string): string[] => {
    if (paths.length === 0) return [];
    return [
      `This answer lacks ${loss} ${counted(paths.length, "file")} that Brain failed to read and will try again: ${firstOf(paths)}`,
    ];
  };
  return [...warning(missing, "all of"), ...warning(unparsed, "the definitions and calls of")];
}

/**
 * A sentence for each folder whose options keep code out of the index. agent-brain's client switches code off unless it
 * is told otherwise, so its user may never have chosen that.
 */
function codeLeftOut({ indexer, database }: LiveIndex, paths: ProjectPaths): string[] {
  const { folders } = indexer;
  const narrowed = folders.all.filter(({ options }) => !options.include_code || options.supported_languages?.length);
  if (narrowed.length === 0) return [];
  const filtered = [...database.files.skipped.values()].filter(({ reason }) => reason === "filtered");
  return narrowed.flatMap((folder) => {
    const count = filtered.filter(({ path }) => folders.ownerOf(paths.absolute(path))?.folder === folder).length;
    if (count === 0) return [];
    const [what, option] = folder.options.include_code
      ? [`Code other than ${folder.options.supported_languages?.join(", ")}`, "a list of languages"]
      : ["Code", "include_code off"];
    return (
      `${what} is switched off in ${folder.path}, which was indexed with ${option} (${counted(count, "file")} left out). ` +
      "To switch it on, index that folder again with Brain's own index command and no options."
    );
  });
}

function failureOf({ indexer, embeddings, summaries, mirror }: LiveIndex): string | null {
  return indexer.failure ?? embeddings?.failure ?? summaries?.failure ?? mirror?.failure ?? null;
}

function problemOf({ path, warning }: { path: string; warning: string | null }): FileProblem[] {
  return warning ? [{ path, message: warning }] : [];
}
