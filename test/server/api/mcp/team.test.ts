import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { createTestApp } from "../../../support/app.ts";
import { createClone, useDatabase } from "../../../support/postgres.ts";
import { openProject } from "../../../support/project.ts";

const database = useDatabase();

test("search_code reaches a teammate's repository from a server with no checkout, given the token", async () => {
  const clone = createClone({ "src/tax.py": "def add_tax(price):\n    return price\n", "tax.md": "# Add tax\n" });
  const teammate = await openProject(clone.root, database.settings);
  await teammate.index();
  const repository_id = (await teammate.project.requireTeam().checkouts())[0].repository.id;
  // PGlite has one session for all connections, in which a late upload could cross the server's queries.
  await teammate.close();

  const app = createTestApp(null, { settings: database.settings });
  const call = (filters, token) =>
    app.post("/tools/search_code", { arguments: { query: "add tax", ...filters } }, { token });
  const files = async (filters) => {
    const { status, body } = await call(filters, true);
    expect(status, JSON.stringify(body)).toBe(200);
    return JSON.parse(body.text).results.map((hit) => hit.file_path);
  };

  expect(await files({})).toHaveLength(2);
  expect(await files({ repository_id, directory: "src" })).toEqual(["example.com/acme/shop/src/tax.py"]);
  expect(await files({ repository_id: randomUUID() })).toEqual([]);
  expect((await call({ repository_id }, false)).status).toBe(401);
});
