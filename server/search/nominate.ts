import { groupBy } from "../platform/group-by.ts";
import { best } from "../store/best.ts";
import type { SearchFilter } from "../store/search-filter.ts";
import { CHUNKS_PER_FILE, type SearchStore } from "../store/search-store.ts";
import { nameTerm, pathTerm } from "../text/fields.ts";
import type { PreparedQuery, WeightedTerm } from "./prepared-query.ts";

/** Terms that a chunk must hold together, and what it gains if it does. */
interface Clause {
  terms: string[];
  weight: number;
  field: "text" | "name" | "path";
}

/** What the clauses say of one file. */
interface Nominee {
  id: number;
  /** For each of its chunks that matches, and the highest of those. */
  chunks: number[];
  best: number;
  /** Of the file as a whole. */
  text: number;
  outline: number;
}

/**
 * How many files each kind of evidence nominates, unless the user asks for more results than that.
 * Tests and documents repeat a project's words so often that they would fill every place, so they have their own.
 */
const NOMINATIONS = { code: 36, outline: 16, test: 8, doc: 8, vector: 20 };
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
  const { keys, sourceTypeOf } = await store.findChunks(groups, filter);
  const nominees = new Map<number, Nominee>();
  for (const [position, clause] of clauses.entries()) addMatches(nominees, clause, keys[position] ?? []);

  const byType = groupBy([...nominees.values()], ({ id }) => sourceTypeOf(id));
  const [code = [], tests = [], docs = []] = [byType.get("code"), byType.get("test"), byType.get("doc")];
  const scoreOf = (nominee: Nominee): number => nominee.best + (nominee.text + nominee.outline) / 2;
  const { wants } = prepared.query;
  // Where there is little code, or something else is asked for, the rest get its places.
  const spare = Math.max(NOMINATIONS.code, wanted) - code.length;
  const placesFor = (own: number, isWanted: boolean): number => Math.max(own, isWanted ? NOMINATIONS.code : 0, spare);
  return [
    ...best(code, Math.max(NOMINATIONS.code, wanted), scoreOf),
    ...best(code, NOMINATIONS.outline, ({ outline }) => outline).filter(({ outline }) => outline > 0),
    ...best(tests, placesFor(NOMINATIONS.test, wants.tests), scoreOf),
    ...best(docs, placesFor(NOMINATIONS.doc, wants.docs), scoreOf),
  ].map(({ id }) => id);
}

function clausesOf({ query, terms, mentions }: PreparedQuery): Clause[] {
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
    ...mentions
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

function addMatches(nominees: Map<number, Nominee>, { weight, field }: Clause, keys: number[]): void {
  let nominee: Nominee | undefined;
  let repeats = 0;
  for (const key of keys) {
    const id = Math.floor(key / CHUNKS_PER_FILE);
    if (nominee?.id !== id) {
      nominee = nominees.get(id) ?? { id, chunks: [], best: 0, text: 0, outline: 0 };
      nominees.set(id, nominee);
      repeats = 0;
    }
    if (field === "path") {
      // A path counts in full, although a file's evidence is halved.
      nominee.outline += 2 * weight;
      continue;
    }
    const chunk = key - id * CHUNKS_PER_FILE;
    const score = (nominee.chunks[chunk] ?? 0) + weight;
    nominee.chunks[chunk] = score;
    if (score > nominee.best) nominee.best = score;
    // Each further chunk adds less to its file: a half, a sixth, a twelfth, and 1 in all.
    repeats++;
    const added = weight / (repeats * (repeats + 1));
    if (field === "text") nominee.text += added;
    else nominee.outline += added;
  }
}
