import { readdirSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { $ } from "zx/core";
import { list } from "../../scripts/cli/options.ts";
import { grammarOf } from "../../server/languages/registry.ts";
import { readRepositories } from "../quality/labels.ts";
import { markdownTable } from "../support/statistics.ts";
import type { Measurement } from "./measure.ts";

const program = new Command("bench:grammars")
  .description("Measures the share of real files that each grammar parses without an error")
  .argument("<labels>", "a folder with repos.json")
  .argument("<repositories>", "a folder with each repository under its name")
  .option("--candidates <folder>", "a node_modules folder with other grammars to compare")
  .option("--only <languages>", "only these languages", list)
  .parse();
const [labels = "", repositoriesFolder = ""] = program.args;
const flags = program.opts<{ candidates?: string; only?: string[] }>();

const repositories = readRepositories(labels);
const subjects = [
  ...repositories,
  // No repository is labelled TSX, but those in TypeScript hold some.
  ...repositories.filter(({ language }) => language === "typescript").map((each) => ({ ...each, language: "tsx" })),
].filter(({ language }) => flags.only?.includes(language) ?? true);
const candidateFiles = flags.candidates ? readdirSync(flags.candidates, { recursive: true, encoding: "utf8" }) : [];

const rows: string[][] = [];
for (const id of [...new Set(subjects.map(({ language }) => language))].sort()) {
  console.error(id);
  const names = subjects.filter(({ language }) => language === id).map(({ name }) => name);
  const folders = names.map((name) => join(repositoriesFolder, name));
  const chosen = await measure(id, "", folders);
  if (!chosen) throw new Error(`Brain's own grammar for ${id} crashed.`);
  const others: string[] = [];
  for (const file of candidateFiles.filter((path) => isGrammarOf(id, path)).sort()) {
    const other = await measure(id, join(flags.candidates ?? "", file), folders);
    others.push(`${packageOf(file)} ${other ? percent(other.clean, other.files) : "crashes"}`);
  }
  rows.push([
    id,
    names.join(", "),
    String(chosen.files),
    percent(chosen.clean, chosen.files),
    percent(chosen.cleanInBrain, chosen.files),
    (chosen.extractSeconds / chosen.parseSeconds).toFixed(1),
    packageOf(grammarOf(id)),
    others.join(", "),
  ]);
}
const header = ["Language", "Repositories", "Files", "Grammar alone", "In Brain", "Time ÷ parse", "Grammar", "Others"];
console.log(markdownTable(header, rows));

/** Each in a process of its own, because a grammar may crash it. */
async function measure(id: string, grammar: string, folders: string[]): Promise<Measurement | null> {
  const script = join(import.meta.dirname, "measure.ts");
  const shell = $({ quiet: true, nothrow: true });
  const { ok, stdout } =
    await shell`${process.execPath} --liftoff-only --import tsx ${script} ${id} ${grammar} ${folders}`;
  return ok ? JSON.parse(stdout) : null;
}

function isGrammarOf(id: string, path: string): boolean {
  return path.replace(/c[-_]sharp/g, "csharp").endsWith(`tree-sitter-${id}.wasm`);
}

function packageOf(path: string): string {
  return path.split(/[\\/]/, path.startsWith("@") ? 2 : 1).join("/");
}

function percent(part: number, whole: number): string {
  return `${((100 * part) / whole).toFixed(1)}%`;
}
