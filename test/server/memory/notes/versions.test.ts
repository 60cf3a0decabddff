import { expect, test } from "vitest";
import { ANNOTATIONS, functionText, openMemory } from "../../../support/memory.ts";
import { createRepository } from "../../../support/repository.ts";

function open(code = functionText("total")) {
  const repository = createRepository({ "a.ts": code });
  const memory = openMemory(repository.root);
  const history = async (target: string) => (await memory.ok("GET", `/notes/history?target=${target}`)).versions;
  return { repository, memory, history };
}

test("a write that names an older version is refused with both texts", async () => {
  const { memory } = open();
  const write = (text: string, if_version: string) =>
    memory.call("POST", "/notes/redefine", { target: "total", text, if_version });
  const { version: first } = (await write("First", "none")).body;
  const { version: second, replaced } = await memory.note("total", "An agent's");
  expect(replaced).toBe("First");
  for (const stale of [first, "none"]) {
    expect(await write("Mine", stale)).toMatchObject({
      status: 409,
      body: {
        error: expect.stringMatching(/An agent's\nYours: Mine/),
        conflict: { version: second, fields: [{ name: "text", current: "An agent's", yours: "Mine" }] },
      },
    });
  }
  expect((await memory.call("POST", "/notes/undefine", { target: "total", if_version: first })).status).toBe(409);
  expect(await memory.notes()).toEqual({ "a.ts::total": "An agent's" });
  for (const _ of ["sent", "sent again"]) expect((await write("Mine", second)).status).toBe(200);
  expect(memory.app.logLines.join()).not.toMatch(/An agent|Mine/);
});

test("an id reaches the note that was listed, though its name now means another", async () => {
  const job = "export class Job {\n  run() {\n    return this.queue.next();\n  }\n}\n";
  const { repository, memory } = open(functionText("run") + job);
  await memory.note("a.ts:1", "Of the function");
  await memory.note("Job.run", "Of the method");
  const [{ id, version }] = (await memory.ok("GET", "/notes")).notes;
  repository.write("a.ts", functionText("start") + job);
  await memory.ok("POST", "/notes/redefine", { id, if_version: version, text: "Edited" });
  expect(await memory.notes()).toEqual({ "a.ts::start": "Edited", "a.ts::run": "Of the method" });
  expect((await memory.call("POST", "/notes/undefine", { id: "unknown" })).status).toBe(404);
});

test("every earlier text is listed and can be restored, as outdated if its code has changed", async () => {
  const { repository, memory, history } = open();
  const texts = Array.from({ length: 15 }, (_, number) => `Text ${number}`);
  for (const text of texts) await memory.note("total", text);
  repository.write("a.ts", functionText("sum").replace("= 0", "= 1"));
  await memory.ok("POST", "/notes/undefine", { target: "sum" });
  await memory.note("sum", "Anew");
  const versions = await history("sum");
  expect(versions.map(({ text }) => text)).toEqual([...texts, "Anew"].reverse());
  expect(versions.filter(({ shown }) => shown)).toMatchObject([{ text: "Anew" }]);
  await memory.ok("POST", "/notes/restore", { target: "sum", version: versions.at(-1).version });
  expect(await memory.notes()).toEqual({ "a.ts::sum": "outdated: Text 0" });
  expect((await memory.call("POST", "/notes/restore", { target: "sum", version: "0000" })).status).toBe(404);
  expect((await memory.call("GET", "/notes/history?target=a.ts")).body.error).toContain("has no note");
});

test("a removed note is restored even if its code is gone", async () => {
  const { repository, memory, history } = open();
  const { version } = await memory.note("total", "Adds up");
  repository.write("a.ts", "export const other = 1;");
  await memory.ok("POST", "/notes/undefine", { target: "total" });
  expect(await history("total")).toMatchObject([{ version, shown: false }]);
  await memory.ok("POST", "/notes/restore", { target: "total", version });
  expect(await memory.notes()).toEqual({ "a.ts::total": "absent: Adds up" });
});

test("a text is kept as it was written, in the file too", async () => {
  const { repository, memory, history } = open();
  const text = "\ufa19 e\u0301 \u212b\r\n\0 \ud800";
  await memory.note("total", text);
  await memory.save();
  expect(await history("total")).toMatchObject([{ text }]);
  const clone = createRepository({ "a.ts": repository.read("a.ts"), [ANNOTATIONS]: repository.read(ANNOTATIONS) });
  expect(await openMemory(clone.root).notes()).toEqual({ "a.ts::total": text });
});

test("a task's update that names an older version is refused with both values", async () => {
  const { memory } = open();
  const { id, updated_at } = await memory.ok("POST", "/tasks", { title: "Round once" });
  const theirs = await memory.ok("PATCH", `/tasks/${id}`, { notes: "An agent's" });
  const mine = { title: "Round once", notes: "Mine" };
  expect(await memory.call("PATCH", `/tasks/${id}`, { ...mine, if_version: updated_at })).toMatchObject({
    status: 409,
    body: {
      conflict: { version: theirs.updated_at, fields: [{ name: "notes", current: "An agent's", yours: "Mine" }] },
    },
  });
  expect(await memory.ok("GET", `/tasks/${id}`)).toEqual(theirs);
  expect(await memory.ok("PATCH", `/tasks/${id}`, { ...mine, if_version: theirs.updated_at })).toMatchObject(mine);
});
