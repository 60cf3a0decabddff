import { createHash } from "node:crypto";
import type { Settings } from "../config/settings.ts";
import { isWithin } from "../platform/project-paths.ts";
import type { Folder } from "../protocol/indexing.ts";
import { FolderWalker } from "./walk/folder-walker.ts";
import type { Watcher } from "./watcher.ts";

interface IndexedFolder {
  folder: Folder;
  walker: FolderWalker;
  /** A digest of the options that shape what is stored of a file. When it changes, the file is read again. */
  recipe: string;
}

/** The folders that a project indexes. They may nest: a file follows the innermost that reaches it. */
export class FolderSet {
  private readonly innermostFirst: IndexedFolder[];

  constructor(
    readonly all: Folder[],
    settings: Settings,
    private readonly watcher: Watcher,
  ) {
    this.innermostFirst = all
      .toSorted((a, b) => b.path.length - a.path.length)
      .map((folder) => ({
        folder,
        walker: new FolderWalker(folder, settings.exclude_patterns, watcher),
        recipe: recipeOf(folder, settings),
      }));
  }

  ownerOf(path: string): IndexedFolder | undefined {
    return this.innermostFirst.find(({ walker }) => walker.covers(path));
  }

  /** Whether a change at this path could matter. */
  admits(path: string): boolean {
    return this.innermostFirst.some(({ walker }) => walker.admits(path));
  }

  /** The folders whose changes no event will report: their rules changed, or they were deleted and may be back. */
  unobserved(): string[] {
    return this.innermostFirst
      .filter(({ folder, walker }) => walker.rulesChanged() || !this.watcher.isWatching(folder.path))
      .map(({ folder }) => folder.path);
  }

  /** See `FolderWalker`. A folder inside another may name the same places. */
  notCheckedOut(): Map<string, number> {
    return new Map(this.innermostFirst.flatMap(({ walker }) => [...walker.notCheckedOut]));
  }

  /** The files at or below the scopes, and possibly others. */
  async walk(scopes: string[]): Promise<string[]> {
    const lists = this.innermostFirst.map(async ({ folder, walker }) => {
      const whole = scopes.some((scope) => isWithin(scope, folder.path));
      const own = whole ? [folder.path] : scopes.filter((scope) => walker.admits(scope));
      const files = own.length > 0 ? await walker.walk(own) : [];
      return files.filter((file) => this.ownerOf(file)?.walker === walker);
    });
    return (await Promise.all(lists)).flat();
  }
}

function recipeOf({ options }: Folder, settings: Settings): string {
  const shaping = [
    [options.chunk_size, options.chunk_overlap, options.code_chunk_strategy],
    [options.include_code, options.supported_languages],
    [settings.max_file_size, settings.max_document_size, settings.fallback_encoding],
    options.generate_summaries && [settings.summary_provider, settings.summary_model],
  ];
  return createHash("sha1").update(JSON.stringify(shaping)).digest("base64url").slice(0, 8);
}
