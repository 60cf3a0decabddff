import type { FileContent, FileKind, FileRecord } from "./format/file-record.ts";
import type { SearchFilter } from "./search-filter.ts";

export interface TermStatistics {
  fileCount: number;
  chunkCount: number;
  /** The number of terms in all files together. */
  termCount: number;
  /** For each term that was asked about, the number of chunks that hold it. */
  frequencies: Map<string, number>;
}

/** A chunk's key is its file's id times this, plus a number that tells it from the file's other chunks. */
export const CHUNKS_PER_FILE = 2 ** 16;

export interface ChunkMatches {
  /** For each group of terms, the keys of the chunks that hold them all. They ascend by file. */
  keys: number[][];
  /** Of a file that has a key there. Null if the filter leaves it out. */
  kindOf(fileId: number): FileKind | null;
}

/**
 * Where search reads. A store only tells which chunks hold a term and which files are near a vector;
 * every score is computed from those and from the records, so all stores rank alike.
 */
export interface SearchStore {
  statistics(terms: string[]): Promise<TermStatistics>;
  findChunks(groups: string[][], filter: SearchFilter): Promise<ChunkMatches>;
  /** The nearest files, with the filter applied before the limit. */
  findByVector(vector: Float32Array, filter: SearchFilter, limit: number): Promise<number[]>;
  findByPaths(paths: string[], filter: SearchFilter): Promise<number[]>;
  /** Leaves out an id whose file has changed or gone since it was found. */
  records(ids: number[]): Promise<FileRecord[]>;
  content(id: number): Promise<FileContent | null>;
}
