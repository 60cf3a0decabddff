import { CHUNKS_PER_FILE } from "../../store/search-store.ts";

/** Terms that a chunk must hold together, and what it gains if it does. */
export interface Clause {
  terms: string[];
  weight: number;
  field: "text" | "name" | "path";
}

/** What some clauses say of each file that matches one, side by side. Thousands do, which is too many for an object each. */
interface FileTally {
  ids: number[];
  /** The score of its best chunk, and half that of the file as a whole. */
  overall: number[];
  /** What its names and its path add to the file's score. */
  outline: number[];
}

const NONE = Number.POSITIVE_INFINITY;

/** The scores of one file's chunks. All 0 between files. */
const chunkScores = new Float64Array(CHUNKS_PER_FILE);

/** `matches` has the keys of each clause's chunks, ascending by file. All the lists are walked together, file by file. */
export function tallyByFile(clauses: Clause[], matches: number[][]): FileTally {
  const cursors = clauses.map(({ weight, field }, at) => new Cursor(matches[at] ?? [], weight, field));
  const ids: number[] = [];
  const overall: number[] = [];
  const outline: number[] = [];
  const file: FileScores = { best: 0, text: 0, outline: 0, chunks: [] };
  for (let id = Math.min(...cursors.map(({ fileId }) => fileId)), next = NONE; id !== NONE; id = next, next = NONE) {
    for (const cursor of cursors) {
      if (cursor.fileId === id) cursor.addTo(file);
      if (cursor.fileId < next) next = cursor.fileId;
    }
    ids.push(id);
    overall.push(file.best + (file.text + file.outline) / 2);
    outline.push(file.outline);
    while (file.chunks.length > 0) chunkScores[file.chunks.pop() ?? 0] = 0;
    file.best = file.text = file.outline = 0;
  }
  return { ids, overall, outline };
}

interface FileScores {
  best: number;
  text: number;
  outline: number;
  /** Those that have a score in `chunkScores`. */
  chunks: number[];
}

/** A place in one clause's matches. */
class Cursor {
  /** Of the next match. */
  fileId = NONE;
  private at = 0;

  constructor(
    private readonly keys: number[],
    private readonly weight: number,
    private readonly field: Clause["field"],
  ) {
    this.moveTo(0);
  }

  /** Adds its matches in the current file, and moves on to the next. */
  addTo(file: FileScores): void {
    const { keys, weight, field } = this;
    const firstKey = this.fileId * CHUNKS_PER_FILE;
    let end = this.at;
    for (; end < keys.length && (keys[end] ?? 0) < firstKey + CHUNKS_PER_FILE; end++) {
      if (field === "path") continue;
      const chunk = ((keys[end] ?? 0) - firstKey) | 0;
      const score = (chunkScores[chunk] ?? 0) + weight;
      chunkScores[chunk] = score;
      file.chunks.push(chunk);
      if (score > file.best) file.best = score;
    }
    const count = end - this.at;
    // A path counts in full, although a file's evidence is halved. Each further chunk adds less: a half, a sixth, a twelfth.
    const added = field === "path" ? 2 * weight : (weight * count) / (count + 1);
    if (field === "text") file.text += added;
    else file.outline += added;
    this.moveTo(end);
  }

  private moveTo(at: number): void {
    this.at = at;
    this.fileId = at < this.keys.length ? Math.floor((this.keys[at] ?? 0) / CHUNKS_PER_FILE) : NONE;
  }
}
