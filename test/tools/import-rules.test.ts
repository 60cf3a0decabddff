import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { importFaults } from "../../tools/import-rules.ts";
import { createRepository } from "../support/repository.ts";

const packageWith = (files) => createRepository(files, { git: false }).root;

test("accepts imports that point down or sideways", () => {
  const root = packageWith({
    "scripts/cli/main.ts": 'import "../../server/platform/paths.ts"; import "commander";',
    "server/api/app.ts": 'import "../search/rank.ts"; // import "../daemon/main.ts"',
    "server/search/query.ts": 'import "./rank.ts";',
    "server/search/rank.ts": "",
  });
  expect(importFaults(root)).toEqual([]);
});

test.each([
  ["server/store/table.ts", 'import { rank } from "../search/rank.ts";', "server/search/rank.ts"],
  ["server/protocol/reply.ts", 'import type { App } from "../api/app.ts";', "server/api/app.ts"],
  ["server/search/rank.ts", 'export * from "../projects/pool.ts";', "server/projects/pool.ts"],
  ["server/search/rank.ts", 'import "../navigation/uses/uses.ts";', "server/navigation/uses/uses.ts"],
  ["server/api/app.ts", 'import "../../scripts/cli/output.ts";', "scripts/cli/output.ts"],
  ["scripts/cli/main.ts", 'await import("../../server/store/table.ts");', "server/store/table.ts"],
  ["scripts/cli/main.ts", 'import "../../bench/run.ts";', "bench/run.ts"],
])("refuses in %s: %s", (file, source, target) => {
  expect(importFaults(packageWith({ [file]: source }))).toEqual([`${file} may not import ${target}`]);
});

test("refuses a folder that is in no layer", () => {
  expect(importFaults(packageWith({ "server/misc/util.ts": "" }))).toEqual([expect.stringContaining("no layer")]);
});

test("the program names a cycle and fails", () => {
  const root = packageWith({
    "server/search/a.ts": 'import "./b.ts";',
    "server/search/b.ts": 'import "./a.ts";',
  });
  const args = ["--import", "tsx", "tools/check-imports.ts", root];
  expect(spawnSync(process.execPath, args, { encoding: "utf8" })).toMatchObject({
    status: 1,
    stdout: "Cycle: server/search/a.ts -> server/search/b.ts -> server/search/a.ts\n",
  });
});
