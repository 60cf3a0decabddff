import { afterAll, beforeAll, expect, test } from "vitest";
import { TestProject } from "../../support/project.ts";
import { Repository } from "../../support/repository.ts";

const repository = new Repository({
  "mailer.ts":
    'import { encode } from "./mime";\nexport class Mailer {\n  send(text: string) {\n    return encode(text);\n  }\n}\n',
  "mime.ts": "/** Quotes unusual letters. */\nexport function encode(text: string) {\n  return text;\n}\n",
  "fake.ts": 'import { Mailer } from "./mailer";\nexport class FakeMailer extends Mailer {}\n',
  "signup.py": "def send():\n    pass\n\ndef unrelated():\n    send()\n",
  "welcome.ts":
    '// Greets.\nimport { Mailer } from "./mailer";\nexport function welcome(mailer: Mailer) {\n  mailer.send("hi");\n}\n',
});
const brain = new TestProject(repository.root);

beforeAll(async () => {
  await (await brain.open()).index();
});
afterAll(async () => {
  await brain.close();
  repository.dispose();
});

async function stepsFor(query, request = {}) {
  const results = await brain.search(query, { mode: "graph", top_k: 20, ...request });
  return results.map(
    ({ metadata, relationship_path }) => `${metadata.path}:${metadata.key_lines[0]} ${relationship_path?.join(", ")}`,
  );
}

test.each([
  ["what calls Mailer.send?", ["welcome.ts:4 welcome -> calls -> Mailer.send"]],
  ["callers of `encode()`", ["mailer.ts:4 Mailer.send -> calls -> encode"]],
  ["what does Mailer.send call", ["mime.ts:2 Mailer.send -> calls -> encode"]],
  ["which classes extend the Mailer class", ["fake.ts:2 FakeMailer -> extends -> Mailer"]],
  ["methods of Mailer", ["mailer.ts:3 Mailer -> contains -> Mailer.send"]],
  [
    "who imports mailer.ts",
    ["fake.ts:1 fake.ts -> imports -> mailer.ts", "welcome.ts:2 welcome.ts -> imports -> mailer.ts"],
  ],
  ["what calls welcome", []],
])("%s", async (query, expected) => {
  expect(await stepsFor(query)).toEqual(expected);
});

test("a name gives its definition, then what is linked to it, up to two steps away", async () => {
  const results = await brain.search("welcome", { mode: "graph", top_k: 20 });
  expect(results[0]).toMatchObject({ graph_score: 1, related_entities: expect.arrayContaining(["Mailer.send"]) });
  expect(await stepsFor("welcome")).toContain(
    "mime.ts:2 welcome -> calls -> Mailer.send, Mailer.send -> calls -> encode",
  );
});

test("a query that names nothing starts from its best keyword hits", async () => {
  expect(await stepsFor("unusual letters")).toContain("mailer.ts:4 Mailer.send -> calls -> encode");
});

test("filters apply", async () => {
  expect(await stepsFor("what calls send", { languages: ["python"] })).toEqual([
    "signup.py:5 unrelated -> calls -> send",
  ]);
});

test("hybrid puts the answer to such a question first", async () => {
  expect((await stepsFor("what calls encode", { mode: "hybrid" }))[0]).toBe(
    "mailer.ts:4 Mailer.send -> calls -> encode",
  );
});

test("multi adds linked code that shares no word with the query", async () => {
  const request = { similarity_threshold: 1 };
  const pathsIn = async (mode) =>
    (await brain.search("unusual letters", { mode, ...request })).map(({ metadata }) => metadata.path);
  expect(await pathsIn("hybrid")).toEqual(["mime.ts"]);
  expect((await pathsIn("multi")).slice(0, 2)).toEqual(["mime.ts", "mailer.ts"]);
});
