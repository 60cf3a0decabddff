import type { SourceType } from "../../protocol/search.ts";
import type { FileRecord } from "../../store/format/file-record.ts";
import type { ChunkEvidence, DefinitionEvidence, FileEvidence } from "./evidence.ts";
import type { Layer } from "./layers.ts";
import type { LineMatches } from "./line-matches.ts";
import type { PathEvidence } from "./path-evidence.ts";

export interface CandidateFile {
  record: FileRecord;
  evidence: FileEvidence;
  path: PathEvidence;
  layer: Layer;
  marks: readonly string[];
  /** From 0 to 1: how much of git's recent history is about it. */
  recency: number;
  /** What matches anywhere in it. */
  matches: LineMatches[];
  /** BM25 of its best definition. */
  best: number;
  /** Its layer has a folder such as `src/`, and it is in none. A backend need not have one because its frontend does. */
  isOutsideSource: boolean;
  // See `links.ts`.
  tested: number;
  namedByLeaders: number;
  besideLeaders: number;
}

/** A definition, or one piece of a long one, with all that the signals ask about it. */
export class Candidate {
  readonly definition: DefinitionEvidence;
  /** How the type that it is or belongs to matches, if it does. */
  readonly type: DefinitionEvidence | undefined;
  /** Its BM25 as a share of that of its definition's best piece. */
  pieceShare = 1;
  /** The weighted share of the query's terms in a note on it. */
  note = 0;
  /** 1 for the innermost frame of a stack trace, a half for the next, then a third; 0 if it is in none. */
  frame = 0;
  /** A line that is known to matter. */
  anchorLine: number | undefined = undefined;
  /** What matches in its own lines. */
  readonly matches: LineMatches[] = [];
  // See `links.ts`.
  beyondCode = 0;
  // See `wording.ts`.
  hasPhrase = false;
  pairs = 0;
  quoted = 0;

  constructor(
    readonly file: CandidateFile,
    readonly chunk: ChunkEvidence,
  ) {
    this.definition = chunk.definition;
    this.type = file.evidence.typeOf(chunk.definition);
  }

  get sourceType(): SourceType {
    return sourceTypeOf(this.file.record, this.chunk.shape);
  }
}

/** A test is a test wherever it stands. */
export function sourceTypeOf(file: Pick<FileRecord, "sourceType">, chunk: { isTest?: boolean }): SourceType {
  return chunk.isTest ? "test" : file.sourceType;
}
