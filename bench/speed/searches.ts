import { setTimeout as sleep } from "node:timers/promises";
import type { QueryRequest } from "../../server/protocol/search.ts";
import type { Brain, Requester } from "../support/brain.ts";
import { percentile } from "../support/statistics.ts";
import { type Figure, millisecondsOf, ripgrep, spread, timeEach } from "./measure.ts";

const BURST = 100;
const HEALTH_POLL_MS = 20;

export async function measureQueries(brain: Brain, work: string, queries: string[]): Promise<Figure[]> {
  const request = brain.connectPooled();
  return spread(work, await timeEach(queries, (query) => timeSearch(request, query)));
}

export type Guesses = Pick<QueryRequest, "query" | "terms" | "pattern">;

/** A phrase as the request, and guesses made of a name and of that phrase. */
export function guessesFrom(queries: string[]): Guesses[] {
  const phrases = queries.filter((query) => query.includes(" "));
  const names = queries.filter((query) => /^\w+$/.test(query));
  return names.map((name, position) => {
    const query = phrases[position] ?? name;
    const [first, second] = query.split(" ").sort((a, b) => b.length - a.length);
    const terms = `${name.replace(/(?<=[a-z])(?=[A-Z])/g, " ")} ${first} ${second}`;
    return { query, terms, pattern: `${name}|${first}.?${second}` };
  });
}

/** The answer is text, as an agent gets it. */
export async function measureGuessedSearches(brain: Brain, searches: Guesses[]): Promise<Figure> {
  const request = brain.connectPooled();
  const own: number[] = [];
  const plain: number[] = [];
  for (const input of searches) {
    const body = { input, terminal: { cwd: brain.root, colour: false } };
    own.push(await millisecondsOf(() => request({ path: "/commands/search", body })));
    plain.push(await millisecondsOf(() => ripgrep(brain.root, ["--line-number", "--ignore-case", input.pattern])));
  }
  const beside = { name: "ripgrep", value: percentile(plain, 0.5) };
  return { work: "Search with terms and a pattern, p50", value: percentile(own, 0.5), unit: "ms", beside };
}

/** Both daemons must have just started. They take turns, so both meet the same noise. */
export async function measureQueriesBeside(brain: Brain, baseline: Brain, queries: string[]): Promise<Figure[]> {
  const own = brain.connectPooled();
  const other = baseline.connectPooled();
  const [ownTimes, otherTimes]: [number[], number[]] = [[], []];
  for (const query of queries) {
    ownTimes.push(await timeSearch(own, query));
    otherTimes.push(await timeSearch(other, query));
  }
  const others = spread("", otherTimes);
  return spread("Short query after a restart", ownTimes).map((figure, at) => ({
    ...figure,
    beside: { name: "baseline", value: others[at]?.value ?? Number.NaN },
  }));
}

/** The time that a burst is compared with is taken once the daemon has seen the queries. */
export async function measureBursts(brain: Brain, all: string[]): Promise<Figure[]> {
  const request = brain.connectPooled();
  const queries = all.slice(0, BURST);
  const inARow = (): Promise<number> => millisecondsOf(() => timeEach(queries, (query) => timeSearch(request, query)));
  const healthTimes: number[] = [];
  const atOnce = async (): Promise<number> => {
    const burst = Promise.all(queries.map((query) => timeSearch(request, query)));
    while (await Promise.race([burst.then(() => false), sleep(HEALTH_POLL_MS, true)])) {
      healthTimes.push(await millisecondsOf(() => request({ path: "/health" })));
    }
    return percentile(await burst, 0.95);
  };

  await inARow();
  const beside = { name: "in a row", value: await inARow() };
  const figure = { work: `${BURST} searches at once, p95`, value: await atOnce(), unit: "ms", beside };
  return [figure, ...spread("`/health` during those", healthTimes)];
}

function timeSearch(request: Requester, query: string): Promise<number> {
  return millisecondsOf(() => request({ path: "/query", body: { query } }));
}
