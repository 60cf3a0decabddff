import { readFileSync, realpathSync } from "node:fs";
import { basename, join } from "node:path";
import { Command } from "commander";
import { $ } from "zx/core";
import { detectLanguage } from "../../server/languages/detect.ts";
import { languageById } from "../../server/languages/registry.ts";
import { SyntaxReader } from "../../server/languages/syntax-reader.ts";
import type { CallersReply } from "../../server/protocol/relations.ts";
import type { CodeFacts } from "../../server/syntax/facts.ts";
import { type Ask, filesIn, stableSample, withIndexedCopy } from "../support/repositories.ts";
import { markdownTable } from "../support/statistics.ts";

/** What became of a line that grep finds. A reply that says that it was cut claims nothing about the rest. */
const FATES = [
  "Listed",
  "Cut",
  "Not indexed",
  "Definition",
  "Local",
  "Other reference",
  "Other import",
  "Lost",
] as const;
type Fate = (typeof FATES)[number];

interface OpenFile {
  text: string;
  facts: CodeFacts | null;
  hasClauses: boolean;
}

const HIGHEST_LIMIT = 10_000;

const program = new Command("bench:mentions")
  .description("Checks that `callers` accounts for every line on which `grep -w` finds a sampled symbol's name")
  .argument("<repositories...>")
  .option("--sample <count>", "how many symbols, each from another file", Number, 30)
  .option("--misses", "list the lost lines on stderr")
  .parse();
const flags = program.opts<{ sample: number; misses?: boolean }>();
const syntax = new SyntaxReader();

const rows: string[][] = [];
for (const root of program.args.map((folder) => realpathSync(folder))) {
  const { sampled, fates } = await withIndexedCopy(root, (ask) => check(root, ask));
  if (fates.includes("Lost")) process.exitCode = 1;
  const counts = FATES.map((fate) => fates.filter((each) => each === fate).length);
  rows.push([basename(root), ...[sampled, fates.length, ...counts].map(String)]);
}
console.log(markdownTable(["Repository", "Symbols", "Lines", ...FATES], rows));

async function check(root: string, ask: Ask): Promise<{ sampled: number; fates: Fate[] }> {
  const parsed = new Map<string, OpenFile | null>();
  /** Null for a file that is not indexed. */
  async function open(file: string): Promise<OpenFile | null> {
    if (!parsed.has(file)) {
      const { error } = await ask<{ error?: string }>("/peek", { file, end: 1 });
      const text = readFileSync(join(root, file), "utf8");
      const language = detectLanguage(file, text) ?? "";
      const hasClauses = languageById(language)?.clauses === true;
      parsed.set(file, error ? null : { text, facts: (await syntax.read(language, text, file)).facts, hasClauses });
    }
    return parsed.get(file) ?? null;
  }

  const fates: Fate[] = [];
  let sampled = 0;
  for (const path of stableSample(filesIn(root), Infinity, (path) => path)) {
    const facts = (await open(path))?.facts;
    const words = [...(facts?.symbols ?? []), ...(facts?.minorSymbols ?? [])].filter(({ name }) => /^\w+$/.test(name));
    const [symbol] = stableSample(words, 1, ({ name }) => path + name);
    if (!symbol) continue;
    const { name, nameLine } = symbol;
    const query = { symbol: name, file: path, line: nameLine, limit: HIGHEST_LIMIT };
    const reply = await ask<Partial<CallersReply>>("/symbols/callers", query);
    const rows = [...(reply.callers ?? []), ...(reply.references ?? []), ...(reply.mentions ?? [])];
    const listed = new Set(rows.map(({ file, line }) => `${file}:${line}`));
    const { stdout } = await $({ cwd: root, nothrow: true })`grep -rnwoIF --exclude-dir=.git -- ${name}`;
    for (const place of new Set(stdout.match(/^.*:\d+(?=:\w+$)/gm))) {
      const [file, line] = [place.replace(/:\d+$/, ""), Number(place.split(":").at(-1))];
      const fate = listed.has(place) ? "Listed" : explain(await open(file), name, line);
      const isCut = reply.truncated || reply.mentions_truncated;
      fates.push(fate === "Lost" && isCut ? "Cut" : fate);
      if (!flags.misses || fates.at(-1) !== "Lost") continue;
      const text = (await open(file))?.text.split("\n")[line - 1]?.trim();
      console.error(`${basename(root)}\t${name}\t${path}:${nameLine}\t${place}\t${text?.slice(0, 160)}`);
    }
    if (++sampled === flags.sample) break;
  }
  return { sampled, fates };
}

/** A line may go unlisted only where the file's own syntax gives the name another meaning, or a resolved one. */
function explain(file: OpenFile | null, name: string, line: number): Fate {
  if (!file) return "Not indexed";
  if (!file.facts) return "Lost";
  const { symbols, minorSymbols, references, locals, imports, namespaces } = file.facts;
  // Ruby's `valid?` and Haskell's `go'` hold the word, but are other names.
  const isNamed = (fact: { name: string }): boolean => fact.name.split(/\W+/).includes(name);
  if ([...symbols, ...minorSymbols].some((each) => isNamed(each) && each.nameLine === line)) return "Definition";
  if (references.some((each) => each.line === line && isNamed(each))) return "Other reference";
  if (imports.some((each) => each.line === line && each.name === name)) return "Other import";
  const lines = file.text.split("\n", line);
  const end = lines.join("\n").length;
  const start = end - (lines.at(-1)?.length ?? 0);
  // A later clause of a function, or a declaration such as `package main`.
  const isClause = symbols.some((each) => file.hasClauses && isNamed(each) && each.start <= start && start < each.end);
  if (isClause || namespaces.some((each) => isNamed(each) && start <= each.start && each.start <= end))
    return "Definition";
  return locals.some((each) => isNamed(each) && each.scope.start <= end && start <= each.scope.end) ? "Local" : "Lost";
}
