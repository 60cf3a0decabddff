import { setTimeout as sleep } from "node:timers/promises";
import type { Brain, Requester } from "../support/brain.ts";
import { percentile } from "../support/statistics.ts";
import { type Figure, millisecondsOf, spread, timeEach } from "./measure.ts";

const BURST = 100;
const LATER_BURSTS = 3;
const HEALTH_POLL_MS = 20;

export async function measureQueries(brain: Brain, work: string, queries: string[]): Promise<Figure[]> {
  const request = brain.connectPooled();
  return spread(work, await timeEach(queries, (query) => timeSearch(request, query)));
}

/** Both daemons must have just started. They take turns, so both meet the same noise. */
export async function measureQueriesBeside(brain: Brain, baseline: Brain, queries: string[]): Promise<Figure[]> {
  const [own, other] = [brain.connectPooled(), baseline.connectPooled()];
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

/** The first burst starts the helpers. The time that it is compared with is taken once the daemon has seen the queries. */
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
  const figureOf = async (work: string): Promise<Figure> => {
    const beside = { name: "in a row", value: await inARow() };
    return { work, value: await atOnce(), unit: "ms", beside };
  };

  await inARow();
  const figures = [await figureOf(`${BURST} searches at once, p95`)];
  for (let burst = 0; burst < LATER_BURSTS; burst++) figures.push(await figureOf("The same, with the helper running"));
  return [...figures, ...spread("`/health` during those", healthTimes)];
}

function timeSearch(request: Requester, query: string): Promise<number> {
  return millisecondsOf(() => request({ path: "/query", body: { query } }));
}
