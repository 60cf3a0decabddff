import type { SearchStore } from "../../store/search-store.ts";
import { termsOfWord, wordsOf } from "../../text/tokens.ts";
import type { PreparedQuery } from "../query/prepared-query.ts";
import type { Candidate } from "../retrieve/candidate.ts";

/** Reading texts is the costly part of ranking, so only the most promising candidates' are read. */
const READ = { question: 10, report: 50 };
const MAX_PHRASE_CHUNKS = 12;
/** So many words in a row are shared by chance too seldom to be anything but a quotation. */
const QUOTATION_WORDS = 4;

/** Weighs the order of words, which the index does not keep: phrases, neighbouring terms, and quoted messages or code. */
export async function weighWording(
  candidates: Candidate[],
  prepared: PreparedQuery,
  store: SearchStore,
): Promise<void> {
  const { query, terms } = prepared;
  const words = wordsOf(query.text);
  if (terms.length === 0 || words.length < 2) return;
  // Only a chunk that holds every term can hold the phrase.
  const complete = query.quotation > 0 ? candidates.filter(({ chunk }) => chunk.coverage > 0.999) : [];
  const leading = candidates.slice(0, query.verbosity > 0 ? READ.report : READ.question);
  const phrase = asPhrase(words);
  const weights = new Map(terms.map(({ term, weight }) => [term, weight]));
  const askedPairs = pairsIn(words, weights);
  // A short query is a phrase, or quotes nothing.
  const askedRuns = new Set(query.verbosity > 0 ? runsIn(words) : []);

  const holders = new Map<string, Candidate[]>();
  for (const candidate of new Set([...complete.slice(0, MAX_PHRASE_CHUNKS), ...leading])) {
    const content = await store.content(candidate.file.record.id);
    const span = content?.chunks[candidate.chunk.position];
    if (!span) continue;
    const own = wordsOf(content.text.slice(span.start, span.end));
    candidate.hasPhrase = complete.includes(candidate) && asPhrase(own).includes(phrase);
    for (const [pair, weight] of pairsIn(own, weights)) if (askedPairs.has(pair)) candidate.pairs += weight;
    if (askedRuns.size === 0) continue;
    for (const run of new Set(runsIn(own).filter((one) => askedRuns.has(one)))) {
      holders.set(run, [...(holders.get(run) ?? []), candidate]);
    }
  }
  // What many candidates hold, such as the imports of an example, singles out none.
  for (const sharing of holders.values()) for (const candidate of sharing) candidate.quoted += 1 / sharing.length;
}

/** The query's terms that follow one another in a text, in either order, each pair with its lesser weight. */
function pairsIn(words: string[], weights: ReadonlyMap<string, number>): Map<string, number> {
  const pairs = new Map<string, number>();
  let last = "";
  let lastWeight = 0;
  let gap = 0;
  for (const word of words) {
    const terms = termsOfWord(word);
    for (const term of terms.length > 1 ? terms.slice(1) : terms) {
      const weight = weights.get(term);
      gap++;
      if (weight === undefined) continue;
      if (gap <= 2 && term !== last)
        pairs.set(term < last ? `${term} ${last}` : `${last} ${term}`, Math.min(weight, lastWeight));
      last = term;
      lastWeight = weight;
      gap = 0;
    }
  }
  return pairs;
}

function runsIn(words: string[]): string[] {
  const spoken = words.filter((word) => !/^\d/.test(word));
  return spoken.slice(QUOTATION_WORDS - 1).map((_, start) => spoken.slice(start, start + QUOTATION_WORDS).join(" "));
}

function asPhrase(words: string[]): string {
  return ` ${words.join(" ").toLowerCase()} `;
}
