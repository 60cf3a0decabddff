import type { SourceType } from "../../protocol/search.ts";
import type { Span, SymbolFact } from "../../syntax/facts.ts";
import type { FileVectors } from "./file-vectors.ts";
import type { FilePostings } from "./postings.ts";
import type { TermIndex } from "./term-index.ts";

/** What a hit shows: a definition, a section, a piece of a long one, or the lines between them. */
export interface Chunk extends Span {
  /** 1-based and inclusive. */
  startLine: number;
  endLine: number;
  /** The position in `symbols` of the definition that it is, or is a piece of. */
  symbol?: number;
  /** The percentage of it that is comments and strings, if any is. */
  prose?: number;
  /** It is part of a test or of a module of tests, which may stand in the file that they test. */
  isTest?: true;
  /** The headings above a document's chunk, outermost first, joined by " > ". */
  heading?: string;
  page?: number;
  /** Of a notebook, counted from 1. */
  cell?: number;
  /** Written by the configured chat model. */
  summary?: string;
}

/** What a filter can ask about a file. */
export interface FileInfo {
  /** Identifies one version of one file: a change gives a new id. */
  id: number;
  /** POSIX; relative to the project root, or absolute for a file outside it. */
  path: string;
  absolutePath: string;
  language: string | null;
  sourceType: SourceType;
}

/** Enough to tell what part a file plays in its project. */
export type FileKind = Pick<FileInfo, "path" | "language" | "sourceType">;

/** What the ranker needs of a file. */
export interface FileRecord extends FileInfo {
  generated: boolean;
  terms: TermIndex;
  /** Null until a remote embedder has seen the file. */
  vectors: FileVectors | null;
}

/** What showing a hit needs of a file. */
export interface FileContent {
  text: string;
  chunks: Chunk[];
  symbols: readonly SymbolFact[];
}

/** A file's words and vectors, ready to store. */
export interface FileAnalysis {
  /** An encoded `TermIndex`. */
  terms: Uint8Array;
  /** The terms by which each chunk is nominated. A slot is a chunk. */
  postings: FilePostings;
  chunkCount: number;
  termCount: number;
  /** Encoded `FileVectors`. */
  vectors: Uint8Array | null;
}
