import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { IndexDatabase } from "../../../server/store/index/index-database.ts";
import { createTestApp } from "../../support/app.ts";
import { createFolder, createRepository } from "../../support/repository.ts";
import { SHOP } from "../../support/shop.ts";

test("a new worktree inherits the folders, and parses and embeds only the files that differ", async () => {
  const main = createRepository(SHOP);
  const handbook = createRepository({ "guide.md": "handbook" });
  const mainApp = createTestApp(main.root);
  await mainApp.index(main.root, { chunk_size: 500 });
  await mainApp.index(handbook.root);
  const worktree = join(createFolder(), "worktree");
  main.git("worktree", "add", "--quiet", worktree);
  writeFileSync(join(worktree, "docs/refunds.md"), "# Vouchers\n");

  const writes = vi.spyOn(IndexDatabase.prototype, "apply");
  onTestFinished(() => writes.mockRestore());
  const app = createTestApp(worktree);
  expect((await app.post("/query", { query: "cartTotal" })).body.results[0].source).toBe(join(worktree, "src/cart.ts"));
  const parsed = writes.mock.calls.flatMap(([changes]) => changes.filter(({ outcome }) => outcome.kind === "indexed"));
  expect(parsed.map(({ path }) => path)).toEqual(["docs/refunds.md"]);
  expect((await app.get("/health/status")).body.indexed_folders.sort()).toEqual([worktree, handbook.root].sort());
});
