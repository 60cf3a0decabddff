import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { Tasks } from "../../../server/memory/tasks.ts";
import type { QueryRequest } from "../../../server/protocol/search.ts";
import { listCheckouts } from "../../../server/store/postgres/checkouts.ts";
import { PostgresTaskStore } from "../../../server/store/postgres/postgres-task-store.ts";
import { createModelService } from "../../support/model-services.ts";
import { openDatabase, useDatabase } from "../../support/postgres.ts";
import { indexedProject, queryOf, type TestProject } from "../../support/project.ts";
import { taskStoreContract } from "../../support/task-store-contract.ts";

const database = useDatabase();

const FILES = {
  "src/cart.py": "from .tax import add_tax\n\nclass Cart:\n    def total(self):\n        return add_tax(self.prices)\n",
  "src/tax.py": "def add_tax(prices):\n    return sum(prices) * 1.2\n",
  "src/garage.ts": "export function park(car: string) {\n  return car;\n}\n",
  "docs/it's 合約.md": "# Refunds\n\nA refund returns the tax too. 返金の条件\n",
};
const CROWD = Object.fromEntries(
  Array.from({ length: 120 }, (_, n) => [
    `${n < 12 ? "rare" : "common"}/f${n}.txt`,
    n < 12 ? `a car, a road and ${n} maps\n` : `car car ${n}\n`,
  ]),
);

/** A warning would say that the local index stood in for the database. */
async function ask({ project }: TestProject, query: string, request: Partial<QueryRequest> = {}) {
  const { results, warnings } = await project.query(queryOf({ query, ...request }));
  expect(warnings).toEqual([]);
  return results;
}

async function pathsOf(...question: Parameters<typeof ask>) {
  return (await ask(...question)).map(({ metadata }) => metadata.path);
}

describe.each(["sqlite", "postgres"])("search on %s", (store) => {
  const settings = () => (store === "postgres" ? database.settings : {});

  test("finds by words, names, scripts without spaces and the call graph", async () => {
    const { brain } = await indexedProject(FILES, settings());
    expect((await ask(brain, "add_tax"))[0].metadata).toMatchObject({ path: "src/tax.py", symbol_name: "add_tax" });
    expect(await pathsOf(brain, "返金", { mode: "bm25" })).toEqual(["docs/it's 合約.md"]);
    expect(await pathsOf(brain, "who calls add_tax", { mode: "graph" })).toContain("src/cart.py");
    expect(await pathsOf(brain, "refund'); DROP TABLE x; -- {\\ \0", { mode: "bm25" })).toEqual(["docs/it's 合約.md"]);
  });

  test("filters by type, language and path", async () => {
    const { brain } = await indexedProject(FILES, settings());
    const found = (filter: object) => pathsOf(brain, "tax", { mode: "bm25", ...filter });
    expect(await found({ source_types: ["doc"] })).toEqual(["docs/it's 合約.md"]);
    expect(new Set(await found({ languages: ["python"], file_paths: ["*/cart.*"] }))).toEqual(new Set(["src/cart.py"]));
    expect(await found({ file_paths: ["nowhere/*"] })).toEqual([]);
  });

  test("sees an edit, a move and a deletion at once", async () => {
    const { brain, repository } = await indexedProject(FILES, settings());
    const found = (word: string) => pathsOf(brain, word, { mode: "bm25" });
    expect(await found("zebra")).toEqual([]);
    repository.write("src/garage.ts", "export const zebra = 1;\n");
    expect([await found("zebra"), await found("park")]).toEqual([["src/garage.ts"], []]);
    repository.git("mv", "src/garage.ts", "src/zoo.ts");
    expect(await found("zebra")).toEqual(["src/zoo.ts"]);
    repository.remove("src/zoo.ts");
    expect(await found("zebra")).toEqual([]);
  });

  test.each([100, 3072])("fills top_k behind a filter, with vectors of %i numbers", async (dimensions) => {
    const service = await createModelService("openai");
    service.models.wide = dimensions;
    const { brain } = await indexedProject(CROWD, { ...settings(), ...service.embedderSettings("wide") });
    const request = { mode: "vector" as const, top_k: 10, similarity_threshold: 0, file_paths: ["rare/*"] };
    expect(await pathsOf(brain, "automobile", request)).toEqual(Array(10).fill(expect.stringMatching(/^rare/)));
  });
});

test("both stores give the same scores", async () => {
  const [local, shared] = [await indexedProject(FILES), await indexedProject(FILES, database.settings)];
  for (const query of ["tax on the prices", "Cart.total", "park a car"]) {
    const scored = async (brain: TestProject) =>
      (await ask(brain, query)).map(({ metadata, score }) => [metadata, score]);
    expect(await scored(shared.brain)).toEqual(await scored(local.brain));
  }
  expect(await database.sql`SELECT FROM brain.versions`).toHaveLength(4);
});

test("a large repository is searched through HNSW, and a filter still fills top_k", async () => {
  const service = await createModelService("openai");
  service.models.wide = 3072;
  const { brain } = await indexedProject(CROWD, { ...database.settings, ...service.embedderSettings("wide") });
  const { sql } = database;
  await sql`UPDATE brain.checkouts SET chunk_count = 1000000`;
  // With so few rows, the planner has to be talked out of sorting them. The index gives up after its first pass.
  const url = new URL(database.url);
  const steering = { enable_sort: "off", "hnsw.max_scan_tuples": "1" };
  for (const [name, value] of Object.entries(steering)) {
    url.searchParams.set(name, value);
    await sql`SELECT set_config(${name}, ${value}, false)`;
  }
  const server = await indexedProject(
    {},
    { ...service.embedderSettings("wide"), store: "postgres", database_url: url.href },
  );
  const request = { query: "automobile", mode: "vector", top_k: 10, similarity_threshold: 0 };
  for (const folder of ["common", "rare"]) {
    const filtered = queryOf({ ...request, file_paths: [`${folder}/*`] });
    const { reply } = await server.brain.project.searchRepository("project", filtered);
    expect(reply.results.map(({ metadata }) => metadata.path.split("/")[0])).toEqual(Array(10).fill(folder));
  }
  // A connection reports what it did when it ends, at the latest.
  await Promise.all([server.brain.close(), brain.close()]);
  await sql`RESET ALL`;
  await sql`SELECT pg_stat_force_next_flush()`;
  const scans = () => sql`SELECT FROM pg_stat_user_indexes WHERE indexrelname ~ '^sketches_[0-9]+$' AND idx_scan > 0`;
  await expect.poll(scans).toHaveLength(1);
});

describe("tasks on postgres", () => {
  const open = () => new PostgresTaskStore(openDatabase(database.url), { id: randomUUID(), name: "shop" });

  taskStoreContract(open);

  test("an id with a NUL is not found", async () => {
    const tasks = new Tasks(open());
    await expect(tasks.get("abcd\0")).rejects.toThrow("Task not found");
    await expect(tasks.update("\0".repeat(36), {})).rejects.toThrow("Task not found");
  });
});

describe("the schema", () => {
  const columns = () => database.sql`
    SELECT table_name, column_name, udt_name, is_nullable FROM information_schema.columns
    WHERE table_schema = 'brain' ORDER BY 1, 2`;

  test("of version 1 opens with its tasks and checkouts, and ends up like a new one", async () => {
    await listCheckouts(openDatabase(database.url));
    const fresh = await columns();
    await database.sql`DROP SCHEMA brain CASCADE`;
    await database.sql`CREATE EXTENSION IF NOT EXISTS vector`;
    await database.sql.unsafe(readFileSync("test/fixtures/postgres/schema-1.sql", "utf8")).simple();

    const opened = openDatabase(database.url);
    const [checkout] = await listCheckouts(opened);
    expect(checkout).toMatchObject({ repository: { name: "example.com/acme/shop" }, branch: "main", files: 1 });
    const tasks = new Tasks(new PostgresTaskStore(opened, checkout.repository));
    await tasks.create({ title: "Newer" });
    expect((await tasks.list({ limit: 9, branch: "fix/" })).tasks).toMatchObject([{ title: "Round the tax" }]);
    expect(await columns()).toEqual(fresh);
  });

  test("of a newer Brain is left alone", async () => {
    await listCheckouts(openDatabase(database.url));
    await database.sql`INSERT INTO brain.migrations VALUES (999)`;
    await expect(listCheckouts(openDatabase(database.url))).rejects.toThrow("Update Brain");
  });
});
