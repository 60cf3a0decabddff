import type { MentionKind } from "../protocol/relations.ts";
import { hashSpan, hashText } from "../text/hash.ts";
import type { TextRanges } from "./facts.ts";
import { rangeStartAt } from "./offsets.ts";

// A mention is a word that the parser did not account for: in a string, a comment or an import, or in a file with no grammar.

/** As `grep -w` sees them, but for numbers. */
const WORD = /(?<![\p{L}\p{N}\p{M}_])[\p{L}_][\p{L}\p{N}\p{M}_]*/gu;
const WORD_CHARACTER = /[\p{L}\p{N}\p{M}_]/u;
const IS_SEPARATOR = Uint8Array.from({ length: 128 }, (_, code) => Number(/\W/.test(String.fromCharCode(code))));
const LAST_DIGIT = "9".charCodeAt(0);
/** A comment, or a docstring: three quotes that start a line. */
const PROSE_OPENING = /\/[/*]|#(?!#*")|--|\{-|=begin|(?<=(?:^|\n)[ \t]*)[rRuU]?(?:"""|''')/y;

/** The distinct words of a file's mentions, by `hashText`. Those in comments and documents are apart: they matter least. */
export interface MentionedWords {
  code: Set<number>;
  prose: Set<number>;
}

/** `ranges` is null for a file that is not parsed. */
export function mentionedWords(text: string, ranges: TextRanges | null, isDocument: boolean): MentionedWords {
  const words: MentionedWords = { code: new Set(), prose: new Set() };
  const collect = (borders: number[], isProse: (start: number) => boolean): void => {
    for (let next = 0; next < borders.length; next += 2) {
      const start = borders[next] ?? 0;
      addWords(text, start, borders[next + 1] ?? text.length, isProse(start) ? words.prose : words.code);
    }
  };
  if (!ranges) collect([0, text.length], () => isDocument);
  else {
    collect(ranges.nonCode, (start) => opensProse(text, start));
    collect([...ranges.importRanges, ...ranges.unreadRanges], () => false);
  }
  return words;
}

/** Finds what `WORD` would. Only runs that are not ASCII are left to it, since it makes a string of every word. */
function addWords(text: string, from: number, to: number, hashes: Set<number>): void {
  for (let start = from, end = from; start < to; start = ++end) {
    let bits = 0;
    for (; end < to && !isAsciiSeparator(text.charCodeAt(end)); end++) bits |= text.charCodeAt(end);
    if (bits > 127) for (const word of text.slice(start, end).match(WORD) ?? []) hashes.add(hashText(word));
    else if (end > start && text.charCodeAt(start) > LAST_DIGIT) hashes.add(hashSpan(text, start, end));
  }
}

function isAsciiSeparator(code: number): boolean {
  return code < 128 && IS_SEPARATOR[code] === 1;
}

/** The word under which the mentions of a name are filed: `valid` for `valid?`. An operator has none. */
export function mainWordOf(name: string): string | undefined {
  return name.match(WORD)?.at(-1);
}

/** Where a text holds the name as a word. */
export function* occurrencesOf(name: string, text: string): Iterable<number> {
  const joins = (one: number, other: number): boolean =>
    WORD_CHARACTER.test(text.charAt(one)) && WORD_CHARACTER.test(text.charAt(other));
  for (let at = text.indexOf(name); at >= 0; at = text.indexOf(name, at + 1)) {
    if (!joins(at - 1, at) && !joins(at + name.length - 1, at + name.length)) yield at;
  }
}

/** What a word of a parsed file is; undefined if the file's facts account for it. */
export function mentionKindAt(text: string, ranges: TextRanges, offset: number): MentionKind | undefined {
  if (rangeStartAt(ranges.importRanges, offset) !== undefined) return "import";
  const start = rangeStartAt(ranges.nonCode, offset);
  if (start !== undefined) return opensProse(text, start) ? "comment" : "string";
  return rangeStartAt(ranges.unreadRanges, offset) === undefined ? undefined : "code";
}

/** Whether the range of `nonCode` that starts here is a comment or a docstring. */
export function opensProse(text: string, start: number): boolean {
  PROSE_OPENING.lastIndex = start;
  return PROSE_OPENING.test(text);
}
