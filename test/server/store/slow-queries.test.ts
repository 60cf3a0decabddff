import { expect, test } from "vitest";
import { createLogger } from "../../../server/daemon/logger.ts";
import { loggingSlowQueries } from "../../../server/store/slow-queries.ts";
import { indexedProject } from "../../support/project.ts";

test("a query past the limit is logged by its name, without its words", async () => {
  const { brain } = await indexedProject({ "a.md": "needle" });
  const lines = [];
  const log = createLogger((line) => lines.push(line), []);
  for (const slowMs of [Infinity, 0]) {
    const found = await brain.project.read(({ searchStore }) =>
      loggingSlowQueries(searchStore, log, slowMs).statistics(["needle"]),
    );
    expect(found.fileCount).toBe(1);
  }
  expect(lines).toEqual([expect.stringMatching(/ slow_query query=statistics ms=[\d.]+\n$/)]);
});
