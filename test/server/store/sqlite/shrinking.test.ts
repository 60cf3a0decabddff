import { createHash } from "node:crypto";
import { readdirSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { indexedProject, type TestProject } from "../../../support/project.ts";

const KEPT = { "kept.py": "def needle():\n    return 1\n" };

/** Words that no other file has, so that the posting lists are a good part of the index. */
function filesOf(count: number, words: number): Record<string, string> {
  const textOf = (seed: number): string =>
    createHash("shake128", { outputLength: 6 * words })
      .update(String(seed))
      .digest()
      .reduce((text, byte, at) => text + String.fromCharCode(97 + (byte % 26)) + (at % 6 === 5 ? "\n" : ""), "");
  return Object.fromEntries(Array.from({ length: count }, (_, n) => [`bulk/${n}.txt`, textOf(n)]));
}

/** Of the index and its write-ahead log. */
function megabytesOf({ indexFile }: TestProject): number {
  const names = readdirSync(dirname(indexFile)).filter((name) => name.startsWith("index.db"));
  return names.reduce((sum, name) => sum + statSync(join(dirname(indexFile), name)).size, 0) / 2 ** 20;
}

test("the index gives its space back when nearly all files are deleted, and goes on working", async () => {
  const { brain, repository } = await indexedProject({ ...KEPT, ...filesOf(400, 1000) });
  expect(megabytesOf(brain)).toBeGreaterThan(10);
  repository.remove("bulk");
  await expect.poll(() => brain.paths().then(() => megabytesOf(brain))).toBeLessThan(2);
  repository.write("new.py", "needle()\n");
  expect(await brain.filesWith("needle")).toEqual(["kept.py", "new.py"]);
});

test("so it does when a few large files are emptied, one at a time", async () => {
  const bulk = filesOf(8, 50_000);
  const { brain, repository } = await indexedProject({ ...KEPT, ...bulk });
  expect(megabytesOf(brain)).toBeGreaterThan(10);
  for (const path of Object.keys(bulk)) {
    repository.write(path, "gone\n");
    await brain.paths();
  }
  await expect.poll(() => megabytesOf(brain)).toBeLessThan(3);
  expect(await brain.filesWith("needle")).toEqual(["kept.py"]);
});
