import { expect, test } from "vitest";
import { createTestApp } from "../../support/app.ts";
import { createRepository } from "../../support/repository.ts";

const body = (name: string) => `def ${name}():\n    a = 1\n    return ${name === "old" ? "new" : name}\n\n`;

async function diffOf(before: Record<string, string>, after: Record<string, string | null>) {
  const repository = createRepository(before);
  for (const [path, text] of Object.entries(after))
    text === null ? repository.remove(path) : repository.write(path, text);
  const app = createTestApp(repository.root);
  return (await app.post("/commands/page diff", { input: { limit: 10 }, terminal: null })).body.reply.files;
}

test("a diff is cut by definition, and a renamed one keeps its removed line", async () => {
  const before = `import os\n${["kept", "gone", "same", "old"].map(body).join("")}`;
  const after = `import re\n${body("kept").replace("1", "2")}${["same", "new", "fresh"].map(body).join("")}`;
  const [{ parts }] = await diffOf({ "a.py": before }, { "a.py": after });
  const removedIn = ({ rows }) => rows.flatMap((row) => row.removed ?? []);
  expect(parts.map((part) => [part.name, part.change, removedIn(part)[0]])).toEqual([
    [null, "edited", "import os"],
    ["kept", "edited", "    a = 1"],
    ["gone", "removed", "def gone():"],
    ["new", "edited", "def old():"],
    ["fresh", "added", undefined],
  ]);
});

test("it shows no secret that was removed, and no line of a file of secrets", async () => {
  const before = { "a.py": 'db_password: str = "hunter2Hunter2xyz"\n', "a.yml": "password: hunter2Hunter2xyz\n" };
  const after = { "a.py": "db_password = None\n", "a.yml": "user: me\n", ".env": "B=hunter2\n", ".env.local": null };
  const files = await diffOf({ ...before, ".env": "A=hunter2\n", ".env.local": "C=hunter2\n" }, after);
  expect(files.map(({ file, parts }) => [file, parts.length > 0])).toEqual([
    [".env", false],
    [".env.local", false],
    ["a.py", true],
    ["a.yml", true],
  ]);
  expect(JSON.stringify(files)).not.toContain("hunter2");
});

test("a file is added only if it is new, whether or not its lines can be shown", async () => {
  const before = { "empty.py": "", "old.png": "\0a", "spaced.py": "a = 1\n" };
  const after = { "empty.py": "a = 1\n", "new.png": "\0a", "old.png": "\0b", "spaced.py": "a = 1\n\n" };
  expect(await diffOf(before, after)).toMatchObject([
    { file: "empty.py", change: "edited", is_shown: true },
    { file: "new.png", change: "added", is_shown: false },
    { file: "old.png", change: "edited", is_shown: false },
    { file: "spaced.py", change: "edited", is_shown: true, parts: [] },
  ]);
});
