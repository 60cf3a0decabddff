import type { WordVectors } from "../providers/word-vectors.ts";
import type { Chunk, FileAnalysis, FileContent } from "../store/file-record.ts";
import { FileVectors } from "../store/file-vectors.ts";
import { TermIndex } from "../store/term-index.ts";
import {
  definitionStrength,
  definitionTerm,
  LICENCE_TERM,
  LICENCE_WORDING,
  nameTerm,
  pathTerm,
  spellingTerm,
  withoutExtension,
} from "../text/fields.ts";
import { hashText } from "../text/hash.ts";
import { countTerms, type TermCounts } from "../text/term-counts.ts";
import { tokenise } from "../text/tokens.ts";

/** The keyword index only nominates files, and BM25 gains little from further repeats. */
const MAX_REPEATS = 3;

/** Turns a file into terms and, with the built-in embedder, vectors. Its text is tokenised once for both. */
export function analyseFile(path: string, content: FileContent, wordVectors: WordVectors | null): FileAnalysis {
  const chunkTerms = content.chunks.map((chunk) => termsOfChunk(content.text, chunk));
  const chunkLengths = chunkTerms.map(totalOf);
  const chunkWords = chunkTerms.map(asWords);
  const pathTerms = countTerms(withoutExtension(path));
  const nameTerms = countTerms(namesOf(content).join(" "));
  const vectors =
    wordVectors &&
    FileVectors.encode({
      path: wordVectors.embed(pathTerms),
      names: wordVectors.embed(nameTerms),
      chunks: chunkTerms.map((terms) => wordVectors.embed(terms)),
    });

  const chunkFacts = definitionsByChunk(content);
  if (startsWithLicence(content)) chunkFacts[0]?.set(LICENCE_TERM, 1);
  chunkTerms.forEach(({ hashes, counts }, position) => {
    for (const [term, count] of chunkFacts[position] ?? []) {
      hashes.push(hashText(term));
      counts.push(count);
    }
  });
  const outline = [
    ...tokenise(path).map(pathTerm),
    asWords(nameTerms),
    ...new Set(content.symbols.map(({ name }) => definitionTerm(lastSegmentOf(name)))),
  ];
  return {
    terms: TermIndex.encode(chunkTerms, chunkLengths),
    chunkWords,
    outlineWords: outline.join(" "),
    termCount: chunkLengths.reduce((sum, length) => sum + length, 0),
    vectors,
  };
}

/** What a file is about, in its own words: the names that it defines, or its headings. */
export function namesOf({ symbols, chunks }: FileContent): string[] {
  return [...new Set([...symbols.map(({ name }) => name), ...chunks.flatMap(ownHeadingOf)])];
}

function termsOfChunk(text: string, { start, end, heading, summary }: Chunk): TermCounts {
  const own = text.slice(start, end);
  return countTerms(heading || summary ? [own, heading, summary].join("\n") : own);
}

/** The terms for each name that the file defines, with the chunk that holds it. */
function definitionsByChunk({ symbols, chunks }: FileContent): Map<string, number>[] {
  const chunkTerms = chunks.map(() => new Map<string, number>());
  const addName = (name: string, terms: Map<string, number>): void => {
    for (const term of tokenise(name).map(nameTerm)) terms.set(term, (terms.get(term) ?? 0) + 1);
  };
  chunkTerms.forEach((terms, position) => {
    const chunk = chunks[position];
    if (chunk?.heading !== chunks[position - 1]?.heading) addName(ownHeadingOf(chunk).join(), terms);
  });

  let position = 0;
  for (const { name, kind, parent, nameLine } of symbols.toSorted((a, b) => a.nameLine - b.nameLine)) {
    while (position < chunks.length - 1 && (chunks[position]?.endLine ?? 0) < nameLine) position++;
    const terms = chunkTerms[position];
    if (!terms) continue;
    addName(name, terms);
    const strength = definitionStrength(kind, parent !== null);
    const own = lastSegmentOf(name);
    for (const term of [definitionTerm(own), spellingTerm(own), definitionTerm(`${parent ?? ""}${name}`)]) {
      terms.set(term, Math.max(terms.get(term) ?? 0, strength));
    }
  }
  return chunkTerms;
}

function startsWithLicence({ text, chunks: [first, second], symbols: [symbol] }: FileContent): boolean {
  if (!first || !second || first.heading || (symbol && symbol.start < first.end)) return false;
  return LICENCE_WORDING.test(text.slice(first.start, first.end));
}

function ownHeadingOf(chunk: Chunk | undefined): string[] {
  return chunk?.heading?.split(" > ").slice(-1) ?? [];
}

/** Some languages name a module by its whole path, as in `Shop.Cart`. */
function lastSegmentOf(name: string): string {
  return /[^.:\\]+$/.exec(name)?.[0] ?? name;
}

function totalOf({ counts }: TermCounts): number {
  return counts.reduce((sum, count) => sum + count, 0);
}

function asWords({ terms, counts }: TermCounts): string {
  const words: string[] = [];
  terms.forEach((term, position) => {
    for (let repeat = Math.min(counts[position] ?? 0, MAX_REPEATS); repeat > 0; repeat--) words.push(term);
  });
  return words.join(" ");
}
