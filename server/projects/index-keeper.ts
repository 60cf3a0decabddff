import { messageOf } from "../platform/errors.ts";
import type { Folder } from "../protocol/indexing.ts";
import { explainWriteFailure, isDamage } from "../store/sqlite/index-file.ts";
import { LiveIndex, type LiveIndexOptions } from "./live-index.ts";

/** Holds a project's live index, and replaces it when it is reset or turns out to be damaged. */
export class IndexKeeper {
  current: LiveIndex;
  private folders: Folder[] = [];
  private replacing: Promise<void> | null = null;

  constructor(private readonly options: LiveIndexOptions) {
    this.current = new LiveIndex(options);
  }

  /** Resolves when exactly these folders are indexed. The files of `forced` are read again, changed or not. */
  cover(folders: Folder[], forced?: string): Promise<void> {
    this.folders = folders;
    return this.use((live) => live.cover(this.folders, forced));
  }

  /** Runs `work`, and once more if the index had to be replaced under it. */
  async use<Result>(work: (live: LiveIndex) => Result | Promise<Result>): Promise<Result> {
    if (this.replacing) await this.replacing;
    const live = this.current;
    try {
      return await work(live);
    } catch (error) {
      if (live === this.current && !this.replacing) {
        if (!isDamage(error)) throw explainWriteFailure(error, this.options.indexDir);
        this.options.log.warn("index_damaged", { error: messageOf(error), action: "rebuilding" });
        await this.replace();
      }
      await this.replacing;
      return work(this.current);
    }
  }

  async empty(): Promise<void> {
    this.folders = [];
    await this.replace();
  }

  async close(): Promise<void> {
    await this.replacing;
    await this.current.close();
  }

  private replace(): Promise<void> {
    this.replacing ??= this.current
      .destroy()
      .then(() => {
        this.current = new LiveIndex(this.options);
        // A failure is kept by the indexer, and the next read meets it.
        this.current.cover(this.folders).catch(() => {});
      })
      .finally(() => {
        this.replacing = null;
      });
    return this.replacing;
  }
}
