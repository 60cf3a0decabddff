import type { Logger } from "../platform/logger.ts";
import type { SearchStore } from "./search-store.ts";

const SLOW_MS = 100;

/** The same store, which logs the name and time of each slow query, but not what was asked. */
export function loggingSlowQueries(store: SearchStore, log: Logger, slowMs = SLOW_MS): SearchStore {
  async function timed<Result>(query: keyof SearchStore, run: () => Promise<Result>): Promise<Result> {
    const started = performance.now();
    try {
      return await run();
    } finally {
      const ms = performance.now() - started;
      if (ms >= slowMs) log.info("slow_query", { query, ms: ms.toFixed(1) });
    }
  }
  return {
    statistics: (...args) => timed("statistics", () => store.statistics(...args)),
    findChunks: (...args) => timed("findChunks", () => store.findChunks(...args)),
    findByVector: (...args) => timed("findByVector", () => store.findByVector(...args)),
    findByPaths: (...args) => timed("findByPaths", () => store.findByPaths(...args)),
    records: (...args) => timed("records", () => store.records(...args)),
    content: (...args) => timed("content", () => store.content(...args)),
  };
}
