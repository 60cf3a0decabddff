import { BrainError, messageOf } from "../../platform/errors.ts";
import type { QueryRequest } from "../../protocol/search.ts";
import type { SearchStore, TermStatistics } from "../../store/search-store.ts";
import { definitionTerm, memberTerm, nameTerm, spellingTerm } from "../../text/fields.ts";
import { hashText } from "../../text/hash.ts";
import { tokenise } from "../../text/tokens.ts";
import { wordsOfPattern } from "./pattern.ts";
import { type Occurrences, parseQuery, prominenceOf, type Query, segmentsOf } from "./query.ts";
import type { Gist, QueryEmbedder, QueryVector } from "./query-embedder.ts";

export interface WeightedTerm {
  term: string;
  /** Of the term, and of what it becomes in each field of names. */
  hashes: { text: number; name: number; member: number };
  /** The number of chunks that hold it. */
  frequency: number;
  /** Its rarity times its prominence, as a share: those of the query's own terms add up to 1. */
  weight: number;
  /** The same within the title, the prose with the title, and the code. */
  titleWeight: number;
  proseWeight: number;
  codeWeight: number;
  /** Made by joining two of the query's words, so that a text may lack it and still match in full. */
  isCompound: boolean;
}

/** An identifier in the query. */
export interface QueryIdentifier {
  identifier: string;
  /** The term under which any definition of its last segment is indexed. */
  key: string;
  /** The same for each of its segments. */
  segmentKeys: string[];
  /** The number of chunks that define that name. */
  definitions: number;
  /** The hashes under which a definition may be indexed, each with how surely it is the one meant. */
  spellings: { hash: number; fidelity: number; isQualified: boolean }[];
  /** The term of its last segment, if that has several words and the project has it. */
  whole: WeightedTerm | undefined;
  /** How rare its last segment is in the project's text, from 0 to 1. */
  rarity: number;
  occurrences: Occurrences;
}

/** A query with all that is needed to hold it against files. */
export interface PreparedQuery {
  query: Query;
  /** The weightiest first. Empty, like `identifiers`, when keywords have no say. */
  terms: WeightedTerm[];
  identifiers: QueryIdentifier[];
  statistics: TermStatistics;
  /** Null when vectors have no say, or cannot be had. */
  vector: QueryVector | null;
}

export interface QueryContext {
  store: SearchStore;
  embedQuery: QueryEmbedder;
}

type Asked = Pick<QueryRequest, "query" | "terms" | "pattern" | "mode" | "alpha">;

/** The rest of a long report's terms weigh too little to change the order. */
const MAX_TERMS = 128;
const COMPOUND_WEIGHT = 0.4;
const GIST_TERMS = 16;
/** In characters: some 500 tokens, which the smallest embedding models take. */
const GIST_LENGTH = 1500;
/** A definition in another case counts for less, and for little if the query took the trouble of capitals. */
const OTHER_CASE = { afterLowerCase: 0.6, afterCapitals: 0.25 };
/** A qualifier may be a package or a variable, so the bare name counts too, for less. */
const QUALIFIED = { withOwner: 1.2, bare: 0.7 };

/** Adds to `warnings` whatever will weaken the answer. */
export async function prepare(context: QueryContext, request: Asked, warnings: string[]): Promise<PreparedQuery> {
  const guesses = `${request.terms} ${wordsOfPattern(request.pattern)}`.trim();
  const query = parseQuery(request.query, guesses);
  if (query.terms.size === 0 && !request.pattern) {
    warnings.push("The query has no letters or digits. A pattern finds punctuation.");
  }
  const keys = [...query.identifiers.keys()].map(keyOf);
  const statistics = await context.store.statistics([...query.terms.keys(), ...query.compounds.keys(), ...keys]);
  const terms = weighTerms(query, statistics);
  const identifiers = [...query.identifiers].map(([identifier, occurrences]): QueryIdentifier => {
    const key = keyOf(identifier);
    const [first, part] = tokenise(segmentsOf(identifier).at(-1) ?? identifier);
    const whole = part ? terms.find(({ term, frequency }) => term === first && frequency > 0) : undefined;
    const definitions = statistics.frequencies.get(key) ?? 0;
    const rarity = 1 - Math.log1p(statistics.frequencies.get(first ?? "") ?? 0) / Math.log(2 + statistics.chunkCount);
    const segmentKeys = segmentsOf(identifier).map(definitionTerm);
    return {
      identifier,
      key,
      segmentKeys,
      definitions,
      spellings: spellingsOf(identifier),
      whole,
      rarity,
      occurrences,
    };
  });
  return { query, terms, identifiers, statistics, vector: await vectorOf(query, terms, context, request, warnings) };
}

/** The weighted share of the terms that are among `held`. */
export function shareOf(terms: WeightedTerm[], held: ReadonlySet<string>): number {
  return terms.reduce((sum, { term, weight }) => sum + (held.has(term) ? weight : 0), 0);
}

function weighTerms(query: Query, { chunkCount, frequencies }: TermStatistics): WeightedTerm[] {
  const weigh = ([term, occurrences]: [string, Occurrences], isCompound: boolean): WeightedTerm[] => {
    const frequency = frequencies.get(term) ?? 0;
    if (frequency === 0 && (isCompound || query.verbosity > 0)) return [];
    // A term that is nowhere counts as one that is in one place, so that a typo does not outweigh the rest.
    const rarity = Math.log(1 + (chunkCount + 1) / (Math.max(1, frequency) + 0.5)) * (isCompound ? COMPOUND_WEIGHT : 1);
    const { title, prose, code } = occurrences;
    return [
      {
        term,
        hashes: { text: hashText(term), name: hashText(nameTerm(term)), member: hashText(memberTerm(term)) },
        frequency,
        weight: rarity * prominenceOf(occurrences),
        titleWeight: rarity * Math.min(1, title),
        proseWeight: rarity * Math.log2(1 + title + prose),
        codeWeight: rarity * Math.min(1, code),
        isCompound,
      },
    ];
  };
  const terms = [
    ...[...query.terms].flatMap((entry) => weigh(entry, false)),
    ...[...query.compounds].flatMap((entry) => weigh(entry, true)),
  ]
    .sort((a, b) => b.weight - a.weight)
    .slice(0, MAX_TERMS);
  for (const part of ["weight", "titleWeight", "proseWeight", "codeWeight"] as const) {
    const total = terms.reduce((sum, term) => sum + (term.isCompound ? 0 : term[part]), 0);
    for (const term of terms) term[part] = total > 0 ? term[part] / total : 0;
  }
  return terms;
}

function keyOf(identifier: string): string {
  return definitionTerm(segmentsOf(identifier).at(-1) ?? identifier);
}

function spellingsOf(identifier: string): QueryIdentifier["spellings"] {
  const segments = segmentsOf(identifier);
  const name = segments.at(-1) ?? identifier;
  const bare = segments.length > 1 ? QUALIFIED.bare : 1;
  const otherCase = /\p{Lu}/u.test(name) ? OTHER_CASE.afterCapitals : OTHER_CASE.afterLowerCase;
  const alone = [
    { hash: hashText(spellingTerm(name)), fidelity: bare, isQualified: false },
    { hash: hashText(definitionTerm(name)), fidelity: bare * otherCase, isQualified: false },
  ];
  if (segments.length === 1) return alone;
  const hash = hashText(definitionTerm(segments.slice(-2).join("")));
  return [...alone, { hash, fidelity: QUALIFIED.withOwner, isQualified: true }];
}

async function vectorOf(
  query: Query,
  terms: WeightedTerm[],
  { embedQuery }: QueryContext,
  { mode, alpha, terms: guesses }: Asked,
  warnings: string[],
): Promise<QueryVector | null> {
  if (mode === "bm25" || mode === "graph" || (mode !== "vector" && alpha === 0) || query.terms.size === 0) return null;
  try {
    return await embedQuery(gistOf(query, terms, guesses));
  } catch (error) {
    if (mode === "vector") {
      throw new BrainError("unavailable", `${messageOf(error)} Keyword search works meanwhile: use the mode bm25.`);
    }
    warnings.push(`Only keywords were used. ${messageOf(error)}`);
    return null;
  }
}

/** Embedders are made for short queries, so a report goes by its title and its weightiest terms. */
function gistOf({ text, terms: own }: Query, terms: WeightedTerm[], guesses: string): Gist {
  const inTitle = [...own].filter(([, { title }]) => title > 0).map(([term]) => term);
  const weightiest = terms.filter(({ isCompound }) => !isCompound).slice(0, GIST_TERMS);
  const gist = new Set([...inTitle, ...weightiest.map(({ term }) => term)]);
  const written = guesses ? `${guesses}\n${text}` : text || [...own.keys()].join(" ");
  return {
    text: written.slice(0, GIST_LENGTH),
    terms: gist.size > 0 ? [...gist] : [...own.keys()].slice(0, GIST_TERMS),
  };
}
