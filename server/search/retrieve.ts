import type { FileRecord } from "../store/file-record.ts";
import type { SearchFilter } from "../store/search-filter.ts";
import type { KeywordLookup, SearchStore } from "../store/search-store.ts";
import { definitionTerm, pathTerm } from "../text/fields.ts";
import type { Probe } from "./probe.ts";
import { segmentsOf } from "./query.ts";
import type { WeightedTerm } from "./term-weights.ts";

/** How many files each kind of evidence nominates, unless the user asks for more results than that. */
const NOMINATIONS = { text: 40, outline: 20, definitions: 12, vector: 24 };

/**
 * Scoring a chunk in the store costs a few microseconds, and common words are in tens of thousands of them.
 * So only the rarest terms nominate files, up to this many chunks. The ranker still weighs every term.
 */
const POSTINGS_BUDGET = 2500;

/** Tests and documents repeat a project's words so often that they can fill every place. */
const LEAST_CODE_FILES = 30;

/** The files worth ranking. */
export async function retrieve(
  store: SearchStore,
  probe: Probe,
  filter: SearchFilter,
  wanted: number,
): Promise<FileRecord[]> {
  const ids = await nominate(store, probe, filter, wanted);
  const records = await store.records(ids);
  const codeFiles = records.filter(({ sourceType }) => sourceType === "code").length;
  const isCrowdedOut = codeFiles < LEAST_CODE_FILES && codeFiles < records.length - LEAST_CODE_FILES;
  if (!isCrowdedOut || (filter.sourceTypes?.length && !filter.sourceTypes.includes("code"))) return records;
  const more = await nominate(store, probe, { ...filter, sourceTypes: ["code"] }, wanted);
  return [...records, ...(await store.records(more.filter((id) => !ids.includes(id))))];
}

async function nominate(store: SearchStore, probe: Probe, filter: SearchFilter, wanted: number): Promise<number[]> {
  const find = (lookup: KeywordLookup, limit: number): Promise<number[]> => store.findByKeywords(lookup, filter, limit);
  const { terms, query, vector } = probe;
  const rare = rarest(terms);
  const names = terms.length > 0 ? query.identifiers.flatMap((identifier) => segmentsOf(identifier).slice(-2)) : [];
  const outlineTerms = [...rare, ...terms.map(({ term }) => pathTerm(term))];

  const lists = await Promise.all([
    findInText(terms, (lookup) => find(lookup, Math.max(NOMINATIONS.text, 2 * wanted))),
    find({ field: "outline", terms: outlineTerms, match: "any" }, NOMINATIONS.outline),
    find({ field: "outline", terms: names.map(definitionTerm), match: "any" }, NOMINATIONS.definitions),
    vector ? store.findByVector(vector.values, filter, Math.max(NOMINATIONS.vector, 2 * wanted)) : [],
  ]);
  return [...new Set(lists.flat())];
}

async function findInText(
  terms: WeightedTerm[],
  find: (lookup: KeywordLookup) => Promise<number[]>,
): Promise<number[]> {
  const rare = rarest(terms);
  const present = terms.filter(({ frequency, isCompound }) => frequency > 0 && !isCompound).map(({ term }) => term);
  const found = await find({ field: "text", terms: rare, match: "any" });
  const common = present.filter((term) => !rare.includes(term));
  if (common.length === 0) return found;
  // Common terms are cheap to look for together, since few chunks hold them all.
  found.push(...(await find({ field: "text", terms: present, match: "all" })));
  if (found.length >= NOMINATIONS.text / 4 || present.length === 1) return found;
  return [...found, ...(await find({ field: "text", terms: common.slice(0, 1), match: "all" }))];
}

function rarest(terms: WeightedTerm[]): string[] {
  let postings = 0;
  return terms
    .filter(({ frequency }) => {
      postings += frequency;
      return frequency > 0 && postings <= POSTINGS_BUDGET;
    })
    .map(({ term }) => term);
}
