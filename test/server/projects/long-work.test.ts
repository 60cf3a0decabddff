import { setImmediate } from "node:timers/promises";
import { expect, test } from "vitest";
import { navigate } from "../../../server/projects/navigator.ts";
import { indexedProject } from "../../support/project.ts";

const FILES = { "cart.py": "def total():\n    pass\n", "page.ts": "export function show() {}\n" };

/** Long work that goes on until `isDone`. */
function* until(isDone: () => boolean) {
  while (!isDone()) yield;
  return {};
}

test("another question is answered in the midst of long work", async () => {
  const { project } = (await indexedProject(FILES)).brain;
  let other: Promise<unknown> | undefined;
  let names: string[] = [];
  await navigate(project, ({ inSlices }) => {
    other = navigate(project, ({ code }) => ({ names: code.symbolNames() })).then((reply) => (names = reply.names));
    return inSlices(until(() => names.length > 0));
  });
  expect(await other).toEqual(expect.arrayContaining(["total", "show"]));
});

test("long work ends when its client leaves", async () => {
  const { project } = (await indexedProject(FILES)).brain;
  const client = new AbortController();
  const endless = ({ inSlices }) => {
    void setImmediate().then(() => client.abort());
    return inSlices(until(() => false));
  };
  await expect(navigate(project, endless, client.signal)).rejects.toThrow("cancelled");
});

test.each([
  [1, undefined],
  [2, [expect.stringContaining("Files changed")]],
])("long work that is overtaken by an edit %i times starts again once, and then warns", async (edits, warnings) => {
  const { brain, repository } = await indexedProject(FILES);
  let tries = 0;
  const reply = await navigate(brain.project, async ({ inSlices, code }) => {
    const wanted = `total${Math.min(++tries, edits)}`;
    if (tries <= edits) repository.write("cart.py", `def ${wanted}():\n    pass\n`);
    return inSlices(until(() => code.definitionsOf(wanted).length > 0));
  });
  expect({ tries, warnings: reply.warnings }).toEqual({ tries: 2, warnings });
});

test("an edit drops what the resolver knows of its own language, and a new file what it knows of all", async () => {
  const { brain, repository } = await indexedProject(FILES);
  const epochs = () =>
    navigate(brain.project, ({ graph, code }) => {
      for (const symbol of [...code.definitionsOf("total"), ...code.definitionsOf("show")]) graph.uses(symbol);
      return { python: graph.epochOf("cart.py"), script: graph.epochOf("page.ts") };
    });
  const first = await epochs();
  repository.write("cart.py", "def total():\n    return 1\n");
  const second = await epochs();
  expect(second.python).not.toBe(first.python);
  expect(second.script).toBe(first.script);
  repository.write("tsconfig.json", "{}");
  expect((await epochs()).script).not.toBe(first.script);
});
