import { noisePlaceOf, weightOfCount } from "../../server/providers/word-table.ts";
import { countTerms } from "../../server/text/term-counts.ts";
import type { Pair } from "./pairs/pair.ts";

/** A text as row numbers, in order of first use, and the weight of each one's count. */
export interface Bag {
  terms: number[];
  weights: number[];
}

export interface Example {
  query: Bag;
  document: Bag;
}

export interface Vocabulary {
  terms: string[];
  /** These two end with an entry for unknown terms. */
  rarity: Float32Array;
  familiarity: Float32Array;
}

export interface Dataset {
  vocabulary: Vocabulary;
  examples: Example[];
}

export interface Corpus {
  isSoftware: boolean;
  pairs: Pair[];
}

interface Usage {
  /** In how many pairs a term occurs. */
  pairs: number;
  softwarePairs: number;
  /** Grows faster with more sources than with more pairs, so that no one package's identifiers fill the table. */
  spread: number;
}

/** A term is unfamiliar up to the first number of software pairs, and wholly familiar from the second. */
const FAMILIAR_PAIRS = [10, 200] as const;

export function buildDataset(corpora: Corpus[], vocabularySize: number): Dataset {
  const vocabulary = chooseVocabulary(corpora, vocabularySize);
  const rowOfTerm = new Map(vocabulary.terms.map((term, row) => [term, row]));
  const bagOf = (text: string): Bag => {
    const { terms, hashes, counts } = countTerms(text);
    return {
      terms: terms.map((term, position) => rowOfTerm.get(term) ?? rowOfTerm.size + noisePlaceOf(hashes[position] ?? 0)),
      weights: counts.map(weightOfCount),
    };
  };
  const examples = corpora
    .flatMap(({ pairs }) => pairs)
    .map(({ query, document }) => ({ query: bagOf(query), document: bagOf(document) }))
    .filter((example) =>
      [example.query, example.document].every((bag) => bag.terms.some((row) => row < rowOfTerm.size)),
    );
  return { vocabulary, examples };
}

function chooseVocabulary(corpora: Corpus[], size: number): Vocabulary {
  const pairCount = corpora.reduce((sum, { pairs }) => sum + pairs.length, 0);
  const chosen = [...measureUsage(corpora)].sort(([, a], [, b]) => b.spread - a.spread).slice(0, size);
  const rarity = chosen.map(([, { pairs }]) => Math.log(pairCount / pairs));
  const [few, many] = FAMILIAR_PAIRS;
  const familiarity = chosen.map(([, { softwarePairs }]) => Math.log(softwarePairs / few) / Math.log(many / few));
  return {
    terms: chosen.map(([term]) => term),
    rarity: Float32Array.from([...rarity, rarity.at(-1) ?? 1]),
    familiarity: Float32Array.from([...familiarity, 0], (value) => Math.min(1, Math.max(0, value))),
  };
}

function measureUsage(corpora: Corpus[]): Map<string, Usage> {
  const usages = new Map<string, Usage>();
  for (const { pairs, isSoftware } of corpora) {
    const counts = new Map<string, number>();
    for (const { query, document } of pairs) {
      for (const term of countTerms(`${query} ${document}`).terms) counts.set(term, (counts.get(term) ?? 0) + 1);
    }
    for (const [term, count] of counts) {
      const usage = usages.get(term) ?? { pairs: 0, softwarePairs: 0, spread: 0 };
      usage.pairs += count;
      usage.softwarePairs += isSoftware ? count : 0;
      usage.spread += Math.cbrt(count);
      usages.set(term, usage);
    }
  }
  return usages;
}
