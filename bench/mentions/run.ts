import { readFileSync, realpathSync } from "node:fs";
import { basename, join } from "node:path";
import { Command } from "commander";
import { detectLanguage } from "../../server/languages/detect.ts";
import { languageById } from "../../server/languages/registry.ts";
import { SyntaxReader } from "../../server/languages/syntax-reader.ts";
import type { CallersReply } from "../../server/protocol/relations.ts";
import type { CodeFacts } from "../../server/syntax/facts.ts";
import { grepWord, type Place, placeKey } from "../support/grep.ts";
import { launcherOption } from "../support/options.ts";
import { type Ask, filesIn, HIGHEST_LIMIT, stableSample, withIndexedCopy } from "../support/repositories.ts";
import { countsOf, type Row, tableOf } from "../support/statistics.ts";

const PROOFS = ["definition", "local", "binding", "type", "form"] as const;
/** `Unconfirmed`: excluded as a definition or a local, where the file's own syntax shows neither. */
const FAULTS = ["Unconfirmed", "Lost definition or local", "Lost"] as const;
/** What became of a line that grep finds. A reply that says that it was cut claims nothing about the rest. */
const FATES = ["Listed", "Cut", "Not indexed", ...PROOFS, ...FAULTS] as const;
type Fate = (typeof FATES)[number];

interface OpenFile {
  text: string;
  facts: CodeFacts | null;
  hasClauses: boolean;
}

interface Reply extends Partial<Omit<CallersReply, "excluded">> {
  excluded?: (Place & { proof: (typeof PROOFS)[number] })[];
}

const program = new Command("bench:mentions")
  .description("Checks that `callers` accounts for every line on which `grep -w` finds a sampled symbol's name")
  .argument("<repositories...>")
  .option("--sample <count>", "how many symbols, each from another file", Number, 30)
  .addOption(launcherOption())
  .option("--misses", "list the lost and the unconfirmed lines on stderr")
  .parse();
const flags = program.opts<{ sample: number; launcher: string; misses?: boolean }>();
const syntax = new SyntaxReader();

const rows: Row[] = [];
for (const root of program.args.map((folder) => realpathSync(folder))) {
  const { sampled, fates } = await withIndexedCopy(root, (ask) => check(root, ask), flags.launcher);
  if (fates.some(isFault)) process.exitCode = 1;
  rows.push({ Repository: basename(root), Symbols: sampled, Lines: fates.length, ...countsOf(FATES, fates) });
}
console.log(tableOf(rows));

function isFault(fate: Fate): boolean {
  return FAULTS.some((fault) => fault === fate);
}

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
    const query = { symbol: name, file: path, line: nameLine, limit: HIGHEST_LIMIT, excluded: "true" };
    const reply = await ask<Reply>("/symbols/callers", query);
    const rows = [...(reply.callers ?? []), ...(reply.references ?? []), ...(reply.mentions ?? [])];
    const listed = new Set(rows.map(placeKey));
    const proofs = new Map(reply.excluded?.map((line) => [placeKey(line), line.proof]));
    const fateOf = async (place: Place): Promise<Fate> => {
      if (listed.has(placeKey(place))) return "Listed";
      const file = await open(place.file);
      if (!file) return "Not indexed";
      const proof = proofs.get(placeKey(place));
      const isEvident = isDefinitionOrLocal(file, name, place.line);
      if (proof) return (proof === "definition" || proof === "local") && !isEvident ? "Unconfirmed" : proof;
      if (reply.truncated || reply.mentions_truncated) return "Cut";
      return isEvident ? "Lost definition or local" : "Lost";
    };
    for (const place of await grepWord(root, name)) {
      // The symbol's own line is in the reply as its subject.
      const fate = place.file === path && place.line === nameLine && reply.symbol ? "Listed" : await fateOf(place);
      fates.push(fate);
      if (!flags.misses || !isFault(fate)) continue;
      console.error([fate, basename(root), name, `${path}:${nameLine}`, placeKey(place), place.text].join("\t"));
    }
    if (++sampled === flags.sample) break;
  }
  return { sampled, fates };
}

/** By the file's own syntax, with no help from the resolver. */
function isDefinitionOrLocal(file: OpenFile, name: string, line: number): boolean {
  if (!file.facts) return false;
  const { symbols, minorSymbols, locals, namespaces } = file.facts;
  // Ruby's `valid?` and Haskell's `go'` hold the word, but are other names.
  const isNamed = (fact: { name: string }): boolean => fact.name.split(/\W+/).includes(name);
  if ([...symbols, ...minorSymbols].some((each) => isNamed(each) && each.nameLine === line)) return true;
  const lines = file.text.split("\n", line);
  const end = lines.join("\n").length;
  const start = end - (lines.at(-1)?.length ?? 0);
  // A later clause of a function, or a declaration such as `package main`.
  const isClause = symbols.some((each) => file.hasClauses && isNamed(each) && each.start <= start && start < each.end);
  if (isClause || namespaces.some((each) => isNamed(each) && start <= each.start && each.start <= end)) return true;
  return locals.some((each) => isNamed(each) && each.scope.start <= end && start <= each.scope.end);
}
