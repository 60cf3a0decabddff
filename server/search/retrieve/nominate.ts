import { bestPositions } from "../../platform/top-k.ts";
import type { SourceType } from "../../protocol/search.ts";
import type { SearchFilter } from "../../store/search-filter.ts";
import type { SearchStore } from "../../store/search-store.ts";
import { nameTerm, pathTerm } from "../../text/fields.ts";
import type { PreparedQuery, WeightedTerm } from "../query/prepared-query.ts";
import { type Clause, tallyByFile } from "./file-tally.ts";
import { type Layer, layerOf } from "./layers.ts";

/**
 * How many files each kind of evidence nominates, unless the user asks for more results than that.
 * Tests and documents repeat a project's words so often that they would fill every place, so they have their own.
 * So have translations, which repeat one another, and each layer of an application, since its words are its own.
 */
const NOMINATIONS = { code: 36, outline: 16, test: 8, doc: 8, messages: 4, layer: 4, vector: 20 };
/**
 * Common words are in tens of thousands of chunks. So only the rarer terms nominate one by one, up to this many
 * chunks in all. The ranker still weighs every term.
 */
const POSTINGS_BUDGET = { question: 12_000, report: 60_000 };
/** Beyond this many, a name says too little about which definition is meant. */
const MAX_DEFINITIONS = 300;
/** What a word gains by being in a name or a path, as a multiple of its weight in the text. */
const NAME_WEIGHT = 0.7;

/** The ids of the files that hold the chunks worth ranking. */
export async function nominate(
  store: SearchStore,
  prepared: PreparedQuery,
  filter: SearchFilter,
  wanted: number,
): Promise<number[]> {
  const { vector } = prepared;
  const lists = await Promise.all([
    prepared.terms.length > 0 ? nominateByWords(store, prepared, filter, wanted) : [],
    vector ? store.findByVector(vector.values, filter, Math.max(NOMINATIONS.vector, wanted)) : [],
  ]);
  return [...new Set(lists.flat())];
}

async function nominateByWords(
  store: SearchStore,
  prepared: PreparedQuery,
  filter: SearchFilter,
  wanted: number,
): Promise<number[]> {
  const clauses = clausesOf(prepared);
  const groups = clauses.map(({ terms }) => terms);
  const { keys, kindOf } = await store.findChunks(groups, filter);
  const { ids, overall, outline } = tallyByFile(clauses, keys);
  const byType: Record<SourceType | "messages", number[]> = { code: [], test: [], doc: [], messages: [] };
  const byLayer = new Map<Layer, number[]>();
  for (let file = 0; file < ids.length; file++) {
    const kind = kindOf(ids[file] ?? 0);
    if (!kind) continue;
    const layer = kind.sourceType === "code" ? layerOf(kind) : null;
    byType[layer === "messages" ? layer : kind.sourceType].push(file);
    if (!layer) continue;
    if (!byLayer.has(layer)) byLayer.set(layer, []);
    byLayer.get(layer)?.push(file);
  }
  const { code, test: tests, doc: docs, messages } = byType;
  const best = (files: number[], count: number, scores: number[]): number[] =>
    bestPositions(files.length, count, (position) => scores[files[position] ?? 0] ?? 0).map(
      (position) => files[position] ?? 0,
    );
  const { wants } = prepared.query;
  // Where there is little code, or something else is asked for, the rest get its places.
  const spare = Math.max(NOMINATIONS.code, wanted) - code.length;
  const placesFor = (own: number, isWanted: boolean): number => Math.max(own, isWanted ? NOMINATIONS.code : 0, spare);
  return [
    ...best(code, Math.max(NOMINATIONS.code, wanted), overall),
    ...best(code, NOMINATIONS.outline, outline).filter((file) => outline[file]),
    ...best(messages, placesFor(NOMINATIONS.messages, false), overall),
    ...(prepared.query.verbosity > 0 || prepared.query.wants.looks ? [...byLayer.values()] : []).flatMap((files) =>
      best(files, NOMINATIONS.layer, overall),
    ),
    ...best(tests, placesFor(NOMINATIONS.test, wants.tests), overall),
    ...best(docs, placesFor(NOMINATIONS.doc, wants.docs), overall),
  ].map((file) => ids[file] ?? 0);
}

function clausesOf({ query, terms, identifiers }: PreparedQuery): Clause[] {
  const present = terms.filter(({ frequency }) => frequency > 0);
  const rare = withinBudget(present, query.verbosity > 0 ? POSTINGS_BUDGET.report : POSTINGS_BUDGET.question);
  const common = present.filter((term) => !rare.includes(term) && !term.isCompound && term.titleWeight > 0);
  const inTitle = terms.filter((term) => term.titleWeight > 0 || rare.includes(term));
  const clauses: Clause[] = [
    ...rare.map(({ term, weight }): Clause => ({ terms: [term], weight: weight, field: "text" })),
    ...inTitle.flatMap(({ term, weight }): Clause[] => [
      { terms: [pathTerm(term)], weight: NAME_WEIGHT * weight, field: "path" },
      { terms: [nameTerm(term)], weight: NAME_WEIGHT * weight, field: "name" },
    ]),
    ...identifiers
      .filter(({ definitions }) => definitions > 0 && (query.isSymbol || definitions <= MAX_DEFINITIONS))
      .map(({ key, definitions }): Clause => {
        const weight = (query.isSymbol ? 2 : (terms[0]?.weight ?? 1)) / (query.isSymbol ? 1 : Math.sqrt(definitions));
        return { terms: [key], weight, field: "name" };
      }),
  ];
  if (common.length === 0) return clauses;
  // Common terms are cheap to look for together, since few chunks hold them all.
  const weight = common.reduce((sum, term) => sum + term.weight, 0);
  return [...clauses, { terms: common.map(({ term }) => term), weight, field: "text" }];
}

/** The terms that tell most for what they cost. The first is taken whatever it costs. */
function withinBudget(terms: WeightedTerm[], budget: number): WeightedTerm[] {
  let postings = 0;
  return terms
    .toSorted((a, b) => b.weight / b.frequency - a.weight / a.frequency)
    .filter(({ frequency }, position) => {
      postings += frequency;
      return position === 0 || postings <= budget;
    });
}
