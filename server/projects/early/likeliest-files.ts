// A ranking needs every file, but its first hits are nearly always in the few that hold the rarest of its words.

import { stem } from "porter2";
import { isBinaryDocument } from "../../indexing/classify.ts";
import type { ReadQueue } from "../../indexing/read-queue.ts";
import { finishesBy } from "../../indexing/serial-task.ts";
import { isPatternAlone, type QueryRequest } from "../../protocol/search.ts";
import { alternativesOf } from "../../search/query/pattern.ts";
import { UnreadFiles } from "./unread-files.ts";

export interface Likeliest {
  /** How many files that may match the pattern are still unread. Null without a pattern. */
  unreadMatches: number | null;
}

const MAX_WORDS = 4;
/** Shorter ones tell little, and ripgrep reports each place where they stand. */
const SHORTEST_WORD = 4;
const WORD = new RegExp(`[a-z]\\w{${SHORTEST_WORD - 1},}`, "g");
/** About half a second of reading. */
const BYTES_READ = 800_000;
/** A pattern is a better guess than a word. */
const PATTERN_WEIGHT = 2;
/** A file of this size or more holds many a word by chance. */
const USUAL_BYTES = 30_000;

/**
 * Has those files read ahead of the rest. Where the pattern is all that was asked, they are all that match it.
 * Undefined if they were not even found in time.
 */
export async function readLikeliest(
  request: QueryRequest,
  { queue, root, deadline }: { queue: ReadQueue; root: string | null; deadline: number },
): Promise<Likeliest | undefined> {
  const unread = new UnreadFiles(queue.unread, root);
  const matching = (pattern: string): Promise<string[]> => unread.matching({ pattern, ignoreCase: true });
  const release = queue.hold();
  try {
    const alternatives = request.pattern ? alternativesOf(request.pattern) : [];
    const words = wordsOf(request);
    const finding = Promise.all([
      Promise.all(alternatives.map(matching)),
      words.length > 0 ? unread.holding(words, { loosely: true }) : new Map<string, string[]>(),
    ]);
    if (!(await finishesBy(finding, deadline))) return undefined;
    const [byAlternative, byWord] = await finding;
    const matches = new Set(byAlternative.flat());
    const ranked = bestFirst(unread, [
      ...byAlternative.map((paths) => ({ paths, weight: PATTERN_WEIGHT })),
      ...[...byWord.values()].map((paths) => ({ paths, weight: 1 })),
    ]);
    const wanted = isPatternAlone(request) ? [...ranked, ...unread.documents()] : within(BYTES_READ, ranked, unread);
    await finishesBy(queue.readFirst(wanted), deadline);
    const left = [...queue.unread.keys()].filter((path) => matches.has(path) || isBinaryDocument(path));
    return { unreadMatches: request.pattern ? left.length : null };
  } finally {
    release();
  }
}

/** The longest are the rarest, as a rule. Guesses come before the request's own. */
function wordsOf({ terms, query }: QueryRequest): string[] {
  const longestFirst = (text: string): string[] =>
    (text.toLowerCase().match(WORD) ?? []).sort((a, b) => b.length - a.length);
  return [...new Set([...longestFirst(terms), ...longestFirst(query)].map(withoutEnding))].slice(0, MAX_WORDS);
}

/** So that "rotation" finds `rotate`, as it does in the index. A stem's last letter may not be the word's: "queri". */
function withoutEnding(word: string): string {
  const root = stem(word);
  return word.slice(0, Math.max(SHORTEST_WORD, word.startsWith(root) ? root.length : root.length - 1));
}

function bestFirst(unread: UnreadFiles, evidence: { paths: string[]; weight: number }[]): string[] {
  const scores = new Map<string, number>();
  for (const { paths, weight } of evidence) {
    const rarity = Math.log(1 + unread.reads.size / paths.length);
    for (const path of paths) scores.set(path, (scores.get(path) ?? 0) + weight * rarity);
  }
  const scored = [...scores].map(([path, score]) => ({
    path,
    score: score / (1 + Math.log10(1 + unread.bytesOf([path]) / USUAL_BYTES) / 2),
  }));
  return scored.sort((a, b) => b.score - a.score).map(({ path }) => path);
}

function within(bytes: number, paths: string[], unread: UnreadFiles): string[] {
  let room = bytes;
  return paths.filter((path) => {
    const size = unread.bytesOf([path]);
    if (size > room) return false;
    room -= size;
    return true;
  });
}
