import { accessSync, constants, existsSync, realpathSync, statSync } from "node:fs";
import { basename } from "node:path";
import type { Settings } from "../config/settings.ts";
import { BrainError, codeOf } from "../platform/errors.ts";
import { toPosix } from "../platform/project-paths.ts";
import { stableUuid } from "../platform/uuid.ts";
import type { Folder, IndexRequest } from "../protocol/indexing.ts";

/** The folder that a request names, with the project's defaults for the options that it leaves out. */
export function folderOf({ folder, options, name }: IndexRequest, settings: Settings, requested: boolean): Folder {
  const path = readableFolder(folder);
  if (options.generate_summaries && !settings.summary_provider) {
    throw new BrainError(
      "invalid",
      "Summaries need a chat model. Set summary_provider (ollama or openai) and summary_model with `brain config`, " +
        "then run `brain stop` and index again.",
    );
  }
  return {
    id: stableUuid("folder", path),
    path,
    name: name ?? basename(path),
    requested,
    options: {
      recursive: options.recursive ?? true,
      include_code: options.include_code ?? true,
      chunk_size: options.chunk_size ?? settings.chunk_size,
      chunk_overlap: options.chunk_overlap ?? settings.chunk_overlap,
      generate_summaries: options.generate_summaries ?? false,
      code_chunk_strategy: options.code_chunk_strategy ?? "ast_aware",
      supported_languages: options.supported_languages?.map((language) => language.toLowerCase()) ?? null,
      include_patterns: options.include_patterns ?? null,
      exclude_patterns: options.exclude_patterns ?? null,
    },
  };
}

/** Whether a path exists, and leads where it seems to: through no link and no `..`. */
export function isRealPath(path: string): boolean {
  return existsSync(path) && toPosix(realpathSync(path)) === path;
}

function readableFolder(folder: string): string {
  let path: string;
  try {
    path = realpathSync(folder);
    if (statSync(path).isDirectory()) accessSync(path, constants.R_OK | constants.X_OK);
  } catch (error) {
    const isMissing = codeOf(error) !== "EACCES" && codeOf(error) !== "EPERM";
    const problem = isMissing
      ? `Folder not found: ${folder}. Check the path.`
      : `Cannot read ${folder}. Check its permissions.`;
    throw new BrainError("invalid", problem, { cause: error });
  }
  if (!statSync(path).isDirectory())
    throw new BrainError("invalid", `${folder} is not a directory. Name the folder that holds it.`);
  return toPosix(path);
}
