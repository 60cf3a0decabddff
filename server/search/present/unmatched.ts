import { best } from "../../platform/top-k.ts";
import type { QueryRequest, UnmatchedGuess } from "../../protocol/search.ts";
import type { SearchFilter } from "../../store/search-filter.ts";
import { CHUNKS_PER_FILE, type SearchStore } from "../../store/search-store.ts";
import { nameTerm } from "../../text/fields.ts";
import { nearest } from "../../text/nearest.ts";
import { termsOfWord, wordsOf } from "../../text/tokens.ts";
import { wordsOfPattern } from "../query/pattern.ts";
import type { PreparedQuery } from "../query/prepared-query.ts";
import type { PatternLines } from "../retrieve/line-matches.ts";

interface NameSources {
  store: SearchStore;
  filter: SearchFilter;
  /** The names that the hits' files define. */
  nearby: string[];
  /** Every name in the project, which is slow to gather. */
  allNames?(): string[];
}

const MAX_NEAR = 3;
/** Only so many guesses get near names, each from so many files. */
const MAX_EXPLAINED = 6;
const FILES_READ = 6;

/** The guesses that are nowhere in the project, each with names that are. */
export async function unmatchedGuesses(
  request: QueryRequest,
  { statistics }: PreparedQuery,
  pattern: PatternLines | undefined,
  sources: NameSources,
): Promise<UnmatchedGuess[]> {
  const isAbsent = (word: string): boolean => statistics.frequencies.get(termsOfWord(word)[0] ?? "") === 0;
  const unmatched: UnmatchedGuess[] = [];
  for (const [guess, lines] of pattern ?? [])
    if (lines.size === 0) unmatched.push({ guess, from: "pattern", near: [] });
  for (const guess of new Set(wordsOf(request.terms)))
    if (isAbsent(guess)) unmatched.push({ guess, from: "terms", near: [] });
  for (const entry of unmatched.slice(0, MAX_EXPLAINED)) {
    entry.near = await nearNames(wordsOfPattern(entry.guess).replaceAll(" ", "_"), sources);
  }
  return unmatched;
}

/** Misspellings first, then the names that share most of its words. */
async function nearNames(guess: string, sources: NameSources): Promise<string[]> {
  if (guess === "") return [];
  const parts = partsOf(guess);
  const names = [...new Set([...sources.nearby, ...(parts.length > 1 ? await namesWith(parts, sources) : [])])];
  const likeness = (name: string): number => {
    const own = partsOf(name);
    const shared = own.filter((part) => parts.includes(part)).length;
    return 2 * shared > parts.length ? shared / (own.length + parts.length - shared) : 0;
  };
  const alike = best(names, MAX_NEAR, likeness).filter((name) => likeness(name) > 0);
  const near = [...new Set([...nearest(names, guess, MAX_NEAR), ...alike])].slice(0, MAX_NEAR);
  // With hits to go on, a misspelling of an unrelated name is not worth its time.
  return near.length > 0 || sources.nearby.length > 0 ? near : nearest(sources.allNames?.() ?? [], guess, MAX_NEAR);
}

/** The names in files that define something with all of these words in its name, or all but one. */
async function namesWith(parts: string[], { store, filter }: NameSources): Promise<string[]> {
  const terms = parts.map(nameTerm);
  const fewer = terms.length > 2 ? terms.map((_, left) => terms.toSpliced(left, 1)) : [];
  const { keys, kindOf } = await store.findChunks([terms, ...fewer], filter);
  const ids = new Set(keys.flat().map((key) => Math.floor(key / CHUNKS_PER_FILE)));
  const files = [...ids].filter((id) => kindOf(id)?.sourceType === "code").slice(0, FILES_READ);
  const contents = await Promise.all(files.map((id) => store.content(id)));
  return contents.flatMap((content) => content?.symbols.map(({ name }) => name) ?? []);
}

function partsOf(name: string): string[] {
  const terms = termsOfWord(name);
  return [...new Set(terms.length > 1 ? terms.slice(1) : terms)];
}
