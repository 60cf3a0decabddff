import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import type { Settings } from "../../../server/config/settings.ts";
import { createTestApp } from "../../support/app.ts";
import { createBrain } from "../../support/brain.ts";
import { createModelService } from "../../support/model-services.ts";
import { createClone, useDatabase } from "../../support/postgres.ts";
import { openProject, queryOf } from "../../support/project.ts";
import type { Repository } from "../../support/repository.ts";

const database = useDatabase();

const FILES = {
  "cart.py": "def total(cart):\n    return sum(cart)\n",
  "tax.py": "def add_tax(price):\n    return price\n",
};

async function indexed({ root }: Repository, settings: Partial<Settings> = {}) {
  const brain = await openProject(root, { ...database.settings, ...settings });
  expect(await brain.index()).toMatchObject({ status: "success", errors: [] });
  return brain;
}

/** PGlite's connections share one session, so a teammate's background upload could break another's statement. */
async function uploaded(clone: Repository, settings: Partial<Settings> = {}) {
  const brain = await indexed(clone, settings);
  await brain.close();
  return brain;
}

async function storedPaths(): Promise<string[]> {
  return (await database.sql`SELECT path FROM brain.versions ORDER BY path`).map(({ path }) => path);
}

test("teammates on two branches share what is the same, and pruning one leaves the other whole", async () => {
  const branched = createClone({ ...FILES, "tax.py": "def exempt(): pass\n" }, "git@example.com:acme/shop");
  const [first, second] = [await indexed(createClone(FILES)), await indexed(branched)];
  expect(await storedPaths()).toEqual(["cart.py", "tax.py", "tax.py"]);
  expect([await first.filesWith("exempt"), await second.filesWith("exempt")]).toEqual([[], ["tax.py"]]);

  const team = first.project.requireTeam();
  const { id } = second.project.requireTeam().checkout;
  await database.sql`UPDATE brain.checkouts SET used_at = now() - interval '40 days' WHERE id = ${id}`;
  expect(await team.prune({ unusedDays: 30, dryRun: true })).toMatchObject([{ id }]);
  expect(await team.checkouts()).toHaveLength(2);
  await team.prune({ unusedDays: 30, dryRun: false });
  expect(await storedPaths()).toEqual(["cart.py", "tax.py"]);
  await expect(team.prune({ checkout: id, dryRun: false })).rejects.toThrow("No checkout has");

  expect(await second.filesWith("exempt")).toEqual(["tax.py"]);
  expect(await team.checkouts()).toHaveLength(2);
});

test("an edit reaches teammates with no search, and replaces the old version; a reset takes all away", async () => {
  const clone = createClone(FILES);
  const brain = await indexed(clone);
  clone.write("new.py", "def fresh(): pass\n");
  clone.write("tax.py", "def changed(): pass\n");
  await expect.poll(storedPaths).toEqual(["cart.py", "new.py", "tax.py"]);
  await brain.project.reset();
  await expect.poll(storedPaths).toEqual([]);
});

test("what an earlier format uploaded, with its secrets unmasked, is replaced", async () => {
  const clone = createClone(FILES);
  await uploaded(clone);
  await database.sql`UPDATE brain.versions SET digest = 'earlier ' || digest`;
  await indexed(clone);
  expect(await database.sql`SELECT FROM brain.versions WHERE digest LIKE 'earlier%'`).toHaveLength(0);
  expect(await storedPaths()).toEqual(["cart.py", "tax.py"]);
});

test("text that a teammate has embedded is not sent again", async () => {
  const service = await createModelService("ollama");
  await uploaded(createClone(FILES), service.embedderSettings());
  const sent = service.texts.length;
  await indexed(createClone({ ...FILES, "car.txt": "A car" }), service.embedderSettings());
  expect(service.texts.slice(sent).sort()).toEqual(["A car", "car.txt"]);
  expect(await storedPaths()).toEqual(["car.txt", "cart.py", "tax.py"]);
});

test("a server with no checkout searches one repository or all, by their default branches", async () => {
  const service = await createModelService("ollama");
  const feature = createClone({ "tax.py": "def unmerged_total(): pass\n" });
  feature.git("switch", "--create", "feature");
  const shop = await uploaded(createClone(FILES));
  await uploaded(feature);
  const bank = createClone({ "cart.py": "def total(loans): pass\n" }, "https://example.com/other/bank");
  await uploaded(bank, service.embedderSettings());

  const server = createTestApp(null, { settings: database.settings });
  const ask = (repository: string, token = true) => server.post("/query", { query: "total", repository }, { token });
  const sources = async (name: string) =>
    (await ask(name)).body.results.map(({ source }: { source: string }) => source).sort();
  expect(await sources("shop")).toEqual(["example.com/acme/shop/cart.py"]);
  expect(await sources("all")).toEqual(["example.com/acme/shop/cart.py", "example.com/other/bank/cart.py"]);
  expect((await ask("all")).body.warnings).toEqual([expect.stringMatching(/bank: searched by keywords only/)]);
  expect([(await ask("hop\0")).status, (await ask("shop", false)).status]).toEqual([404, 401]);
  expect((await server.get("/team/checkouts")).status).toBe(401);

  const { id } = shop.project.requireTeam().checkout.repository;
  const request = queryOf({ query: "add_tax", top_k: 1 });
  const { contents } = await server.context.pool.use(null, (project) => project.searchRepository(id, request));
  expect(contents).toMatchObject([{ text: FILES["tax.py"] }]);

  await database.sql`UPDATE brain.checkouts SET format = 'other'`;
  expect((await ask("shop")).body.detail).toContain("another version of Brain");
});

test("an outage costs a warning, and what changed meanwhile is uploaded afterwards", async () => {
  const link = await createLink(database.url);
  const clone = createClone(FILES);
  const brain = await indexed(clone, { database_url: link.url });
  const ask = () => brain.project.query(queryOf({ query: "offline", mode: "bm25" }));

  link.cut();
  clone.write("offline.py", "def offline(): pass\n");
  expect(await ask()).toMatchObject({
    results: [{ metadata: { path: "offline.py" } }],
    warnings: [expect.stringContaining("Answered from the local index. Cannot reach PostgreSQL")],
  });
  expect(brain.project.health()).toMatchObject({ status: "degraded", database: "disconnected" });

  link.mend();
  await expect.poll(() => brain.project.health()).toMatchObject({ status: "healthy", database: "connected" });
  expect(await storedPaths()).toContain("offline.py");
  expect(await ask()).toMatchObject({ total_results: 1, warnings: [] });

  await database.sql`DROP SCHEMA brain CASCADE`;
  expect(await ask()).toMatchObject({ total_results: 1 });
  await expect.poll(ask).toMatchObject({ total_results: 1, warnings: [] });
});

test("an upload that is pruned on every pass gives up, says so, and succeeds once that ends", async () => {
  const clone = createClone(FILES);
  const brain = await indexed(clone);
  await database.sql`
    CREATE SEQUENCE brain.prunings;
    CREATE FUNCTION brain.prune() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
      PERFORM nextval('brain.prunings'); DELETE FROM brain.checkouts; RETURN NULL;
    END $$;
    CREATE CONSTRAINT TRIGGER prune AFTER INSERT OR UPDATE ON brain.checkouts
      INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION brain.prune()`.simple();
  // So many chunks take two transactions, and the second finds the checkout gone.
  const manual = Array.from({ length: 400 }, (_, n) => `# Step ${n}\n\n${"Turn the handle. ".repeat(40)}\n`).join("\n");
  for (const name of ["first.md", "second.md"]) clone.write(name, manual);

  expect(await brain.index()).toMatchObject({ status: "partial", errors: [expect.stringContaining("cannot keep up")] });
  await database.sql`DROP TRIGGER prune ON brain.checkouts`;
  // The edit starts an upload too, so there may have been a second round.
  const [{ passes }] = await database.sql`SELECT last_value::int AS passes FROM brain.prunings`;
  expect(passes).toBeGreaterThanOrEqual(20);
  expect(await brain.index()).toMatchObject({ status: "success", errors: [] });
  expect(await storedPaths()).toEqual(["cart.py", "first.md", "second.md", "tax.py"]);
});

test("two real daemons share an index and tasks, which move between the stores", async () => {
  const env = { BRAIN_STORE: "postgres", DATABASE_URL: database.url };
  const first = createBrain(createClone(FILES).root, env);
  const second = createBrain(createClone({ "mine.py": "def mine(): pass\n" }, "git@example.com:acme/shop").root, env);
  const local = { env: { BRAIN_STORE: "sqlite" } };

  for (const args of [["init"], ["start"], ["index", "--wait"]]) await first.text(args);
  const { id } = await second.json(["tasks", "add", "Written alone"], local);
  expect(await second.text(["migrate", "--to", "postgres"], local)).toBe(
    "Copied 1 task of example.com/acme/shop to postgres.\n",
  );
  await second.text(["stop"]);

  await Promise.all([first, second].map((brain, n) => brain.text(["tasks", "update", id, "--branch", `b${n}`])));
  await second.text(["index", "--wait"]);
  const { checkouts } = await second.json(["checkouts"]);
  expect(checkouts).toMatchObject([
    { path: second.folder, files: 1 },
    { path: first.folder, files: 2 },
  ]);
  expect(await second.json(["search", "add_tax", "--mode", "bm25"])).toMatchObject({ results: [], warnings: [] });
  expect(await second.text(["doctor"])).toMatch(/ok +database +PostgreSQL \S+ with pgvector/);

  await second.text(["migrate", "--to", "sqlite"]);
  await second.text(["stop"]);
  expect((await second.json(["tasks", "show", id], local)).branches.sort()).toEqual(["b0", "b1"]);
  expect(await second.error(["checkouts"], local)).toContain("BRAIN_STORE=postgres");

  expect(await first.text(["search", "mine", "--repository", "all"])).toContain("\nexample.com/acme/shop/mine.py:1");
  expect(await first.text(["checkouts", "prune", checkouts[0].id.slice(0, 8)])).toContain("Pruned 1 checkout.");
  expect(await storedPaths()).toEqual(["cart.py", "tax.py"]);
});

/** A way to the database that can be cut, like a network. */
async function createLink(url: string) {
  const target = new URL(url);
  const sockets = new Set<Socket>();
  let isCut = false;
  const server = createServer((client) => {
    if (isCut) return void client.resetAndDestroy();
    const upstream = connect(Number(target.port || 5432), target.hostname);
    for (const socket of [client, upstream]) sockets.add(socket.on("error", () => {}));
    client.pipe(upstream).pipe(client);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return {
    url: Object.assign(new URL(url), { host: `127.0.0.1:${(server.address() as AddressInfo).port}` }).href,
    cut: () => {
      isCut = true;
      for (const socket of sockets) socket.destroy();
    },
    mend: () => {
      isCut = false;
    },
  };
}
