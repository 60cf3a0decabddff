import { expect, test } from "vitest";
import { useDatabase } from "../support/postgres.ts";
import { createShop } from "../support/shop.ts";
import { type Move, textIn } from "./model.ts";

export const SEARCH = { name: "search", input: { query: "refund" } };
export const FOUND = /docs\/refunds\.md:\d/;

/** A project in which `brain setup` has been run for a client. */
export async function setUp(name: string, createClient, ...flags: string[]) {
  const { repository, brain } = createShop();
  const client = createClient(repository.root);
  // The developer's own would lead `--user` to their real settings.
  await brain.text(["setup", name, ...flags], { env: { CODEX_HOME: "", ...client.homeVariables } });
  const converse = (moves: Move[], env = {}) => client.converse(moves, { DOC_SERVE_HOME: brain.home, ...env });
  return { brain, converse };
}

/** What holds for every client that `brain setup` connects. */
export function testSetUp(name: string, createClient): void {
  const team = useDatabase();

  test("the project's entry answers a search, and Brain has the user's variables", async () => {
    const { brain, converse } = await setUp(name, createClient);
    const { seen } = await converse([SEARCH], { BRAIN_TOKEN: "made-up", BRAIN_REQUIRE_TOKEN: "1" });
    expect(seen).toMatch(FOUND);
    expect(brain.runtime().token).toBe("made-up");
    expect((await brain.api().get("/health")).status).toBe(401);
    // The daemon is registered in DOC_SERVE_HOME.
    expect((await brain.json(["list"])).total).toBe(1);
  });

  test("the user's entry writes a task to the team's database", async () => {
    const { converse } = await setUp(name, createClient, "--user");
    const task = { name: "create_task", input: { title: "Round the totals" } };
    await converse([task], { BRAIN_STORE: "postgres", DATABASE_URL: team.url });
    expect(textIn(await team.sql`SELECT * FROM brain.tasks`)).toContain(task.input.title);
  });
}
