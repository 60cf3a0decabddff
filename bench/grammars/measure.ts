import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { Language as Grammar, Parser } from "web-tree-sitter";
import { detectLanguage } from "../../server/languages/detect.ts";
import { grammarOf } from "../../server/languages/registry.ts";
import { SyntaxReader } from "../../server/languages/syntax-reader.ts";

export interface Measurement {
  files: number;
  /** Parsed without an error as they are. */
  clean: number;
  /** The same through Brain's own reader, which prepares the text. Not measured for a candidate. */
  cleanInBrain: number;
  parseSeconds: number;
  extractSeconds: number;
}

/** Of more files than this, an evenly spaced sample is taken. */
const MOST_FILES = 300;

const [id = "", candidate, ...folders] = process.argv.slice(2);
const paths = folders
  .flatMap((folder) => readdirSync(folder, { recursive: true, withFileTypes: true }))
  .filter((entry) => entry.isFile() && !entry.parentPath.includes(".git"))
  .map((entry) => join(entry.parentPath, entry.name))
  .filter((path) => detectLanguage(path, path.endsWith(".h") ? readFileSync(path, "utf8") : "") === id)
  .sort();
const sample = paths.filter((_, index) => index % Math.ceil(paths.length / MOST_FILES) === 0);

await Parser.init();
const grammar = candidate || createRequire(import.meta.url).resolve(grammarOf(id));
const parser = new Parser().setLanguage(await Grammar.load(grammar));
const reader = candidate ? null : new SyntaxReader();
// Compiling the query is paid once, and is left out.
await reader?.read(id, "", "");

const result: Measurement = { files: sample.length, clean: 0, cleanInBrain: 0, parseSeconds: 0, extractSeconds: 0 };
for (const path of sample) {
  const text = readFileSync(path, "utf8");
  const begun = cpuSeconds();
  const tree = parser.parse(text);
  if (tree && !tree.rootNode.hasError) result.clean++;
  tree?.delete();
  const parsed = cpuSeconds();
  if ((await reader?.read(id, text, path))?.facts?.firstErrorLine === null) result.cleanInBrain++;
  result.parseSeconds += parsed - begun;
  result.extractSeconds += cpuSeconds() - parsed;
}
console.log(JSON.stringify(result));

function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}
