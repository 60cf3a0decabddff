import type { FileContent, FileRecord } from "../format/file-record.ts";
import { predicateOf, type SearchFilter } from "../search-filter.ts";
import type { ChunkMatches, SearchStore, TermStatistics } from "../search-store.ts";
import type { IndexDatabase } from "./index-database.ts";

export class SqliteSearchStore implements SearchStore {
  constructor(private readonly index: IndexDatabase) {}

  async statistics(terms: string[]): Promise<TermStatistics> {
    const { files, keywords } = this.index;
    const frequencies = keywords.frequenciesOf(terms);
    return { fileCount: files.indexed.size, chunkCount: files.chunkCount, termCount: files.termCount, frequencies };
  }

  async findChunks(groups: string[][], filter: SearchFilter): Promise<ChunkMatches> {
    const { files, keywords } = this.index;
    const passes = predicateOf(filter);
    return {
      keys: keywords.chunksWith(groups),
      kindOf(id) {
        const file = files.byId.get(id);
        return file && (!passes || passes(file)) ? file : null;
      },
    };
  }

  async findByVector(vector: Float32Array, filter: SearchFilter, limit: number): Promise<number[]> {
    const passes = predicateOf(filter);
    const allowed = passes && [...this.index.files.byId.values()].filter(passes).map(({ id }) => id);
    return this.index.vectors.nearest(vector, allowed, limit);
  }

  async findByPaths(paths: string[], filter: SearchFilter): Promise<number[]> {
    const passes = predicateOf(filter) ?? (() => true);
    const entries = paths.flatMap((path) => this.index.files.indexed.get(path) ?? []);
    return entries.filter(passes).map(({ id }) => id);
  }

  async records(ids: number[]): Promise<FileRecord[]> {
    return this.index.recordsOf(ids);
  }

  async content(id: number): Promise<FileContent | null> {
    return this.index.content(id);
  }
}
