import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { configPathOf, loadConfiguration } from "../../server/config/config.ts";
import { ANNOTATIONS, openMemory } from "../support/memory.ts";
import { createRepository } from "../support/repository.ts";

// Users have files like these. Never change a fixture: when a format changes, add the next one beside it.
const fixture = (name: string) => readFileSync(join(import.meta.dirname, "../fixtures/formats", name));

const CART = fixture("cart.ts").toString();
const NOTES = { "src/cart.ts": "Prices are in €, before tax.", "src/cart.ts::total": "Rounds once, at the end." };

test("memory.db of format 1 gives its notes, marks and tasks, and takes more", async () => {
  const repository = createRepository({ "src/cart.ts": CART });
  repository.write(".claude/doc-serve/memory.db", fixture("memory-1.db"));
  repository.write(ANNOTATIONS, fixture("annotations-1.json"));
  const memory = openMemory(repository.root);
  expect(await memory.notes()).toEqual(NOTES);
  expect(await memory.marks()).toEqual({ "src/cart.ts": ["config"] });
  expect((await memory.ok("GET", "/tasks?branch=tax")).tasks).toMatchObject([
    { title: "Add sales tax", notes: "合計 must not change.", status: "in-progress", commit: "a".repeat(40) },
  ]);
  await memory.ok("POST", "/tasks", { title: "Another" });
  expect((await memory.ok("GET", "/tasks")).tasks).toHaveLength(2);
});

test("a note in memory.db of format 1 follows a rename by what was stored of its code", async () => {
  const repository = createRepository({ "src/cart.ts": CART.replace("total", "amountDue") });
  repository.write(".claude/doc-serve/memory.db", fixture("memory-1.db"));
  const notes = await openMemory(repository.root).notes();
  expect(notes["src/cart.ts::amountDue"]).toContain("Rounds once");
});

test("annotations.json of format 1 is read as current, and saved unchanged", async () => {
  const repository = createRepository({ "src/cart.ts": CART, [ANNOTATIONS]: fixture("annotations-1.json") });
  const memory = openMemory(repository.root);
  expect(await memory.notes()).toEqual(NOTES);
  expect(await memory.marks()).toEqual({ "src/cart.ts": ["config"] });
  await memory.note("total", "For a moment");
  await memory.save();
  await memory.note("total", NOTES["src/cart.ts::total"]);
  await memory.save();
  expect(repository.read(ANNOTATIONS)).toBe(fixture("annotations-1.json").toString());
});

test("every setting in config.json of format 1 is honoured", () => {
  writeFileSync(configPathOf(null), fixture("config-1.json"));
  onTestFinished(() => rmSync(configPathOf(null)));
  const settings = JSON.parse(fixture("config-1.json").toString());
  expect(loadConfiguration(null)).toMatchObject({ settings, warnings: [] });
});
