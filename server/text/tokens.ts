import { stem } from "porter2";

// `c++` and `c#` are the only words in common use whose punctuation carries their meaning.
// The bound keeps normalising, which is quadratic in a run of accents, quick.
const WORD = /[cC]\+\+|[cCfF]#|[\p{L}\p{N}\p{M}_]{1,1000}/gu;
const SPELLED_OUT: ReadonlyMap<string, string> = new Map([
  ["c++", "cpp"],
  ["c#", "csharp"],
  ["f#", "fsharp"],
]);

// These scripts put no spaces between words, or (Hangul) glue particles on to them.
const UNSPACED_RUN = /([\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{scx=Hangul}\p{scx=Thai}]+)/u;
const IDENTIFIER_PART = /\p{Lu}{2,}s(?!\p{Ll})|\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{Lo}\p{Lm}\p{Lt}\p{M}]+|\p{N}+/gu;
const LATIN_ACCENTS = /(?<=\p{sc=Latin})\p{M}+/gu;
const PLAIN_WORD = /^\w+$/;
const ASCII_LETTERS = /^[a-z]+$/;

/** Longer words are hashes or encoded data: their start is enough to find them. */
const MAX_WORD_LENGTH = 80;
const MAX_REMEMBERED_WORDS = 20_000;

// Source code repeats few words very often, and stemming is the cost of tokenising.
const remembered = new Map<string, readonly string[]>();
const rememberedParts = new Map<string, string>();

/** The words of a text as written: runs of letters, digits and underscores. */
export function wordsOf(text: string): string[] {
  return text.match(WORD) ?? [];
}

/** A word's terms. An identifier gives itself as one term, then its parts: `maxRetries` → maxretri, max, retri. */
export function termsOfWord(word: string): readonly string[] {
  let terms = remembered.get(word);
  if (!terms) {
    if (remembered.size >= MAX_REMEMBERED_WORDS) remembered.clear();
    const copy = detached(word);
    terms = analyseWord(copy);
    remembered.set(copy, terms);
  }
  return terms;
}

/** The terms of a text in order. Indexing, queries and the built-in embedder all use these. */
export function tokenise(text: string): string[] {
  const terms: string[] = [];
  for (const word of wordsOf(text)) for (const term of termsOfWord(word)) terms.push(term);
  return terms;
}

/** As `termsOfWord`, for a caller that does its own remembering. */
export function analyseWord(word: string): string[] {
  if (PLAIN_WORD.test(word)) return identifierTerms(word);
  const spelled = SPELLED_OUT.get(word.toLowerCase());
  if (spelled) return [spelled];
  const folded = word.normalize("NFKD").replace(LATIN_ACCENTS, "").normalize("NFC");
  return folded.split(UNSPACED_RUN).flatMap((run, position) => (position % 2 ? bigrams(run) : identifierTerms(run)));
}

/** A copy to keep: a substring holds the whole file that it was cut from in memory. V8 copies the shorter ones itself. */
export function detached(text: string): string {
  return text.length < 13 ? text : Buffer.from(text).toString();
}

function identifierTerms(identifier: string): string[] {
  const clipped = identifier.length > MAX_WORD_LENGTH ? [...identifier].slice(0, MAX_WORD_LENGTH).join("") : identifier;
  const parts = clipped.match(IDENTIFIER_PART) ?? [];
  if (parts.length === 0) return [];
  const whole = normalise(parts.join(""));
  // A number such as 0x1f3a has no meaningful parts.
  return parts.length === 1 || /^\d/.test(clipped) ? [whole] : [whole, ...parts.map(normalisePart)];
}

/** New identifiers keep coming, but their parts are few. */
function normalisePart(part: string): string {
  let term = rememberedParts.get(part);
  if (term === undefined) {
    if (rememberedParts.size >= MAX_REMEMBERED_WORDS) rememberedParts.clear();
    const copy = detached(part);
    term = normalise(copy);
    rememberedParts.set(copy, term);
  }
  return term;
}

function normalise(part: string): string {
  const lower = part.toLowerCase();
  return ASCII_LETTERS.test(lower) ? stem(lower) : lower;
}

function bigrams(run: string): string[] {
  const characters = [...run];
  if (characters.length === 1) return characters;
  return characters.slice(1).map((character, position) => characters[position] + character);
}
