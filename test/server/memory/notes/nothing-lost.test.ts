import { readdirSync, readFileSync } from "node:fs";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { ANNOTATIONS, functionText, openMemory } from "../../../support/memory.ts";
import { createRepository } from "../../../support/repository.ts";

const fileWith = (text: string) => JSON.stringify({ symbol_definitions: { "a.ts::total": text } });
const repositoryWith = (annotations) => createRepository({ "a.ts": functionText("total"), [ANNOTATIONS]: annotations });

test("an unsaved edit and another branch's text are both kept, though that text was seen before", async () => {
  const repository = repositoryWith(fileWith("On main"));
  const memory = openMemory(repository.root);
  await memory.notes();
  repository.write(ANNOTATIONS, fileWith("On the branch"));
  await memory.note("total", "Edited");
  repository.write(ANNOTATIONS, fileWith("On main"));
  await memory.save();
  expect(JSON.parse(repository.read(ANNOTATIONS)).symbol_definitions).toEqual({ "a.ts::total": "Edited\nOn main" });
});

test("a file whose encoding was guessed is copied before it is replaced", async () => {
  const original = iconv.encode(fileWith("计算订单总价"), "gbk");
  const repository = repositoryWith(original);
  const memory = openMemory(repository.root);
  await memory.note("a.ts", "New");
  await memory.save();
  const copies = readdirSync(repository.path(".coderlm")).filter((name) => name.endsWith(".original"));
  expect(copies.map((name) => readFileSync(repository.path(`.coderlm/${name}`)))).toEqual([original]);
});

test("a merge that failed is tried again", async () => {
  const repository = repositoryWith(fileWith("First"));
  const memory = openMemory(repository.root);
  await memory.notes();
  const run = (sql: string) => memory.app.context.pool.use(repository.root, ({ memory }) => memory.file.db.exec(sql));
  await run("PRAGMA query_only = ON");
  repository.write(ANNOTATIONS, fileWith("Second"));
  expect(await memory.notes()).toEqual({ "a.ts::total": "First" });
  await run("PRAGMA query_only = OFF");
  expect(await memory.notes()).toEqual({ "a.ts::total": "Second" });
});

test("a refused request leaves no note in the log", async () => {
  const memory = openMemory(repositoryWith(fileWith("Confidential")).root);
  const refused = await memory.call("POST", "/notes/define", { target: "total", definition: "Private" });
  expect(refused.body.error).toContain("Confidential");
  expect(memory.app.logLines.join()).not.toMatch(/Confidential|Private/);
});

test("a file that is read while it is being saved, and so is empty, keeps its note from a lookalike", async () => {
  const repository = createRepository({ "a/a.ts": functionText("total") });
  const memory = openMemory(repository.root);
  await memory.note("total", "Mine");
  repository.write("a/a.ts", "");
  repository.write("b/b.ts", functionText("sum"));
  expect(await memory.notes()).toEqual({ "a/a.ts::total": "absent: Mine" });
  repository.write("a/a.ts", functionText("total"));
  expect(await memory.notes()).toEqual({ "a/a.ts::total": "Mine" });
});
