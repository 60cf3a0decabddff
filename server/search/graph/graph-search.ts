import type { SearchFilter } from "../../store/search-filter.ts";
import type { SearchStore } from "../../store/search-store.ts";
import { tokenise } from "../../text/tokens.ts";
import { focusOn } from "../present/focus.ts";
import type { Hit } from "../present/results.ts";
import { type PreparedQuery, shareOf } from "../query/prepared-query.ts";
import { parseQuestion } from "./question.ts";
import { atSymbol, type CodeGraph, type GraphNode, RELATIONS } from "./relations.ts";
import { nodesNamed } from "./seeds.ts";
import { nameOf, type Reached, walk } from "./walk.ts";

interface GraphSearch {
  graph: CodeGraph;
  store: SearchStore;
  prepared: PreparedQuery;
  filter: SearchFilter;
  wanted: number;
}

const SEEDS_FROM_HITS = 3;
const MAX_HITS = 150;
const MAX_RELATED = 8;
/** What a test keeps of its score, unless tests are asked for. */
const TEST_APPEAL = 0.7;
/** Of a symbol's many neighbours, those that share words with the query come first, by up to this much. */
const WORDS_APPEAL = 0.2;
/** Keeps definitions of one name in the order of their likelihood. */
const NAMESAKE_STEP = 0.05;

/** The answer to a query such as "what calls X". Null for any other query, and if the project has no X. */
export async function answerQuestion(search: GraphSearch): Promise<Hit[] | null> {
  const question = parseQuestion(search.prepared.query.text);
  const seeds = question ? nodesNamed(question.subject, search.graph.index).map((node) => seedAt(node, 1)) : [];
  if (!question || seeds.length === 0) return null;
  const options = { relations: question.relations, isDirected: true, wanted: search.wanted, appealOf: () => 1 };
  return hitsOf(walk(search.graph, seeds, options), search);
}

/** The symbols that the query names, and what is linked to them. If it names none, `relevant` hits stand in. */
export async function explore(search: GraphSearch, relevant: () => Promise<Hit[]>): Promise<Hit[]> {
  const { graph, prepared, wanted } = search;
  // A report names much that is beside the point, and the ranker has weighed all that.
  const names = prepared.query.verbosity < 1 && !prepared.query.isTrace ? [...prepared.query.identifiers.keys()] : [];
  const named = names.flatMap((name) =>
    nodesNamed(name, graph.index).map((node, place) => seedAt(node, 1 - place * NAMESAKE_STEP)),
  );
  const seeds = named.length > 0 ? named : await seedsAt((await relevant()).slice(0, SEEDS_FROM_HITS), search);
  const appealOf = (node: GraphNode): number => {
    const shared = shareOf(prepared.terms, new Set(tokenise(`${nameOf(node)} ${node.path}`)));
    return 1 - WORDS_APPEAL + WORDS_APPEAL * Math.min(1, shared);
  };
  return hitsOf(walk(graph, seeds, { relations: RELATIONS, isDirected: false, wanted, appealOf }), search);
}

function seedAt(node: GraphNode, score: number): Reached {
  return { node, score, steps: [], entities: [nameOf(node)] };
}

async function seedsAt(hits: Hit[], { store, prepared }: GraphSearch): Promise<Reached[]> {
  const seeds = hits.map(async ({ file: { id, path, language }, chunk, score }) => {
    const content = await store.content(id);
    const span = content?.chunks[chunk];
    const symbol = span && focusOn(content, span, prepared).symbol;
    return symbol ? [seedAt(atSymbol({ path, language, symbol }), score)] : [];
  });
  return (await Promise.all(seeds)).flat();
}

async function hitsOf(reached: Reached[], { store, filter, prepared, wanted }: GraphSearch): Promise<Hit[]> {
  const ids = await store.findByPaths([...new Set(reached.map(({ node }) => node.path))], filter);
  const files = new Map((await store.records(ids.slice(0, MAX_HITS))).map((file) => [file.path, file]));
  const scored = reached.flatMap((entry) => {
    const file = files.get(entry.node.path);
    const appeal = file?.sourceType === "test" && !prepared.query.wants.tests ? TEST_APPEAL : 1;
    return file ? { ...entry, file, score: entry.score * appeal } : [];
  });

  const hits: Hit[] = [];
  for (const { node, file, score, steps, entities } of scored.sort((a, b) => b.score - a.score).slice(0, 2 * wanted)) {
    const chunk = (await store.content(file.id))?.chunks.findIndex(({ endLine }) => endLine >= node.line) ?? -1;
    if (chunk < 0) continue;
    // A seed was reached by no step, so it shows where the walk went from it.
    const onward =
      steps.length > 0 ? [] : reached.filter((other) => other.steps.length === 1 && other.entities[0] === entities[0]);
    const related = new Set([...entities, ...onward.flatMap((other) => other.entities)]);
    related.delete(nameOf(node));
    hits.push({
      file,
      chunk,
      score,
      contributions: () => [["graph", score]],
      sideScores: { graph: score },
      anchorLine: node.line,
      relatedEntities: [...related].slice(0, MAX_RELATED),
      relationshipPath: steps.length > 0 ? steps : onward.slice(0, MAX_RELATED).flatMap((other) => other.steps),
    });
  }
  return hits;
}
