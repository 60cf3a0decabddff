import fc from "fast-check";
import { expect, test } from "vitest";
import { tokensIn } from "../../../server/render/budget.ts";
import { alternativesOf, wordsOfPattern } from "../../../server/search/query/pattern.ts";
import { searchable } from "../../support/search.ts";

const LOGS = {
  "src/log-file.ts": `import { renameSync } from "node:fs";

const MAX_BYTES = 5_000_000;

function backupName(path: string): string {
  return \`\${path}.1\`;
}

export class LogFile {
  constructor(private path: string, private size = 0) {}

  write(line: string): void {
    this.size += line.length;
    this.rotate();
  }

  /** Starts a new log. */
  rotate(): void {
    if (this.size < MAX_BYTES) return;
    renameSync(this.path, backupName(this.path));
    this.size = 0;
  }

  close(): void {}
}
`,
  "src/cli.ts": "// Prints the log.\nexport function showLogs(disk) {\n  console.log(disk.read());\n}\n",
  "test/log.test.ts":
    'import { LogFile } from "../src/log-file.ts";\nit("rotates", () => new LogFile("a").rotate());\n',
  "docs/logs.md": "# Logs\n\nWe rotate them.\n",
  "yarn.lock": "rotate@1.0.0\n",
  ".env": "ROTATE=secret\n",
};

test("guesses find what the request does not name, whole, with what it uses and what calls it", async () => {
  const { text } = await searchable(LOGS);
  const answer = await text({ query: "My disk fills up", terms: "rotate size limit", pattern: "ROTATE\\(\\):|rename" });
  expect(answer).toContain(`src/log-file.ts:18-22  method LogFile.rotate`);
  expect(answer.indexOf("LogFile.rotate")).toBeLessThan(answer.indexOf("showLogs"));
  expect(answer).toMatch(
    /18 +rotate\(\): void \{\n19 .*MAX_BYTES\) return;\n20 .*renameSync.*\n21 .*this.size = 0;\n22 +\}\n/,
  );
  expect(answer).toContain("const MAX_BYTES = 5_000_000;");
  expect(answer).toMatch(/uses: .*backupName :5-7/);
  expect(answer).toContain("called by: LogFile.write :12-15");
  expect(answer).toMatch(/beside: .*LogFile.close :24/);
  expect(answer.match(/this.size = 0;/g)).toHaveLength(1);
});

test.each([
  { terms: "rotate" },
  { terms: ["rotate", "size"] },
  { pattern: "rotate\\(\\): void" },
  { query: "", terms: "rotate" },
])("%j is enough", async (input) => {
  const { json } = await searchable(LOGS);
  expect((await json(input)).results[0].metadata.symbol_name).toBe("rotate");
});

test("a wrong guess filters nothing out, and is named with near names", async () => {
  const { text, json } = await searchable(LOGS);
  const input = { query: "log rotation", terms: "makeBackupName size", pattern: "showLogz|qqq\\d" };
  const { results, unmatched } = await json(input);
  expect(results.slice(0, 3).map(({ metadata }) => metadata.symbol_name)).toContain("rotate");
  expect(unmatched).toEqual([
    { guess: "showLogz", from: "pattern", near: ["showLogs"] },
    { guess: "qqq\\d", from: "pattern", near: [] },
    { guess: "makeBackupName", from: "terms", near: ["backupName"] },
  ]);
  expect(await text(input)).toContain(
    "Matched nothing: /showLogz/ (near: showLogs), /qqq\\d/, makeBackupName (near: backupName)",
  );
});

test("an alternative that another one overlaps is not called unmatched", async () => {
  const { json } = await searchable(LOGS);
  expect((await json({ query: "logs", pattern: "show|showLogs" })).unmatched).toEqual([]);
});

test.each([
  [{}, 422, /query.*required, unless terms or pattern/],
  [{ pattern: "rotate(" }, 400, /Invalid regex: unclosed group.*backslash/],
  [{ query: "logs", pattern: "(?<=a)b" }, 400, /look-around/],
  [{ pattern: "a\0" }, 400, /NUL/],
])("%j is refused with its cause", async (input, status, message) => {
  const { app, json } = await searchable(LOGS);
  await json({ query: "log" });
  const reply = await app.post("/query", input);
  expect([reply.status, JSON.stringify(reply.body)]).toEqual([status, expect.stringMatching(message)]);
});

test("a query alone has the fields that it always had", async () => {
  const { json } = await searchable(LOGS);
  expect(
    Object.keys(await json({ query: "rotate" }))
      .sort()
      .join(" "),
  ).toBe("partial progress_percent query query_time_ms results total_matches total_results warnings");
});

test("a pattern alone lists every line by definition, with production code and definitions first", async () => {
  const { text } = await searchable({ ...LOGS, "src/a.ts": "export const run = (log) => log.rotate();\n" });
  expect(await text({ pattern: "ROTATE" })).toBe(`6 lines in 5 files match /ROTATE/
Not searched: 1 file with secrets, too large or filtered out, and ignored files.
src/log-file.ts
  method LogFile.rotate :18-22
    18 rotate(): void {
  method LogFile.write :12-15
    14 this.rotate();
src/a.ts
  function run :1
    1 export const run = (log) => log.rotate();
test/log.test.ts  test
  2 it("rotates", () => new LogFile("a").rotate());
docs/logs.md  doc
  3 We rotate them.
yarn.lock  unindexed, 1 line`);
  expect(await text({ pattern: "rotate", paths: ["docs"] })).toMatch(/^1 line in 1 file matches/);
});

test("a pattern shows no secret", async () => {
  const { text } = await searchable({ "settings.py": 'DB_PASSWORD = "hunter2-Xk29fLq8"\n' });
  for (const input of [{ pattern: "password" }, { terms: "db", pattern: "password" }]) {
    const answer = await text(input);
    expect([answer.includes("DB_PASSWORD"), answer.includes("hunter2")]).toEqual([true, false]);
  }
});

test("whatever the budget, it is kept, and every line of a common pattern is shown or counted", async () => {
  const files = Array.from({ length: 120 }, (_, n) => [`pkg${n % 3}/file${n}.py`, "total = 1\n".repeat(n + 1)]);
  const { text } = await searchable(Object.fromEntries(files));
  for (const budget of [300, 2600, 20_000]) {
    const answer = await text({ pattern: "total", budget });
    expect(tokensIn(answer)).toBeLessThanOrEqual(budget);
    const sum = (pattern) =>
      [...answer.matchAll(pattern)].reduce((all, [, count, shown]) => all + Number(count ?? 1) - Number(shown ?? 0), 0);
    const shown = answer.match(/^ +\d+ total = 1$/gm)?.length ?? 0;
    const counted = sum(/\.py {2}(?:\d+ of )?(\d+) lines?$/gm) - sum(/\.py {2}(\d+) of/gm) + sum(/^… (\d+) lines/gm);
    expect(shown + counted).toBe((120 * 121) / 2);
  }
});

test("a long function is folded around its matches, with its first and last line and its gaps", async () => {
  const steps = (from) => Array.from({ length: 150 }, (_, n) => `    result = advance(result, ${from + n})\n`).join("");
  const source = `def migrate(result):\n${steps(0)}    if result.quota_exceeded:\n        abort(result)\n${steps(150)}    return result\n`;
  const { text } = await searchable({ "migrate.py": source });
  for (const input of [{ query: "quota exceeded" }, { terms: "quota", pattern: "quota_exceeded" }]) {
    const answer = await text(input);
    expect(answer.match(/function migrate/g)).toHaveLength(1);
    expect(answer).toMatch(
      /migrate\.py:1-304 .*\n +1 def migrate\(result\):\n.*… \d+-\d+\n.*152 +if result.quota_exceeded:\n153 +abort\(result\)\n.*… \d+-\d+\n.*304 +return result/s,
    );
  }
});

test("no budget is overrun, and no line is printed twice", async () => {
  const { text } = await searchable(LOGS);
  const words = fc.subarray(["log", "rotate", "size", "LogFile", "path", "backup"], { minLength: 1 });
  const property = fc.asyncProperty(words, fc.integer({ min: 1, max: 900 }), async (terms, budget) => {
    const answer = await text({ terms: terms.join(" "), pattern: terms[0], budget, paths: ["src/log-file.ts"] });
    expect(tokensIn(answer)).toBeLessThanOrEqual(budget);
    const numbers = answer.match(/^ ?\d+(?= |$)/gm)?.map(Number) ?? [];
    expect(numbers).toEqual([...new Set(numbers)]);
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test.each([
  ["a|b(c|d)|[|]x|e\\|f", ["a", "b(c|d)", "[|]x", "e\\|f"]],
  ["(?-i)a|b", ["(?-i)a|b"]],
  ["[[a]|b]|c", ["[[a]|b]|c"]],
  ["a|", ["a|"]],
])("the alternatives of %s", (pattern, alternatives) => {
  expect(alternativesOf(pattern)).toEqual(alternatives);
});

test("a pattern's words leave out its syntax", () => {
  expect(wordsOfPattern("free_?space|\\bdisk\\s{10,20}(?P<unit>[kmg]iB)\\p{Greek}")).toBe("free_space disk iB");
});

test("`symbol` shows a reader each of two short definitions, and still refuses a program the name", async () => {
  const { app, text } = await searchable({
    "a.py": "def total():\n    return 1\n",
    "b.py": "def total():\n    return 2\n",
  });
  expect(await text({ name: "total" }, "symbol")).toMatch(
    /2 symbols are called 'total'.*a\.py.*return 1.*b\.py.*return 2/s,
  );
  const { status, body } = await app.post("/commands/symbol", { input: { name: "total" }, terminal: null });
  expect([status, JSON.stringify(body)]).toEqual([400, expect.stringContaining("ambiguous")]);
});

test("line ends of Windows leave no mark in an answer", async () => {
  const { text } = await searchable({ "src/log-file.ts": LOGS["src/log-file.ts"].replaceAll("\n", "\r\n") });
  for (const input of [{ terms: "rotate size" }, { pattern: "rotate" }]) {
    const answer = await text(input);
    expect([answer.includes("rotate(): void {\n"), /[\r\ufffd]/.test(answer)]).toEqual([true, false]);
  }
});
