import { readFileSync, realpathSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { Command } from "commander";
import { integer } from "../../scripts/cli/options.ts";
import type { CallersReply } from "../../server/protocol/relations.ts";
import { type Definition, keyOf, sharedDefinitionsIn } from "../support/definitions.ts";
import { grepWord, type Place, placeKey } from "../support/grep.ts";
import { launcherOption } from "../support/options.ts";
import { type Ask, filesIn, portions, stableSample, withIndexedClone } from "../support/repositories.ts";
import { countsOf, mean, percentile, type Row, tableOf } from "../support/statistics.ts";

/** What is scored of an entry of `broken`. An earlier version of Brain has only `uses`. */
interface Entry {
  uses: (Place & { confidence: string })[];
  excluded?: (Place & { proof: string })[];
  documents?: { file: string; count: number }[];
  unindexed?: { file: string; count: number }[];
  truncated?: boolean;
}

interface Impact {
  broken?: Entry[];
  cleared?: Entry[];
  error?: string;
}

/** What became of a line that still holds the old name. */
const FATES = [
  "Broken",
  "Possibly",
  "Excluded",
  "Documents",
  "Not indexed",
  "Cut",
  "Lost",
  "Wrongly excluded",
] as const;
type Fate = (typeof FATES)[number];

const HIGHEST_LIMIT = 10_000;

const program = new Command("bench:renames")
  .description("Renames definitions alone, and checks that `impact` accounts for every line that `grep -w` still finds")
  .argument("<repositories...>", "git repositories of Python, Go, JavaScript or TypeScript")
  .option("--sample <count>", "how many definitions in all", integer(1), 200)
  .addOption(launcherOption())
  .option("--misses", "list on stderr each line that is lost, cut or wrongly excluded")
  .option("--possible", "list on stderr each line that is possibly broken")
  .parse();
const flags = program.opts<{ sample: number; launcher: string; misses?: boolean; possible?: boolean }>();

const rows: Row[] = [];
const all: Fate[][] = [];
for (const [folder, count] of portions(program.args, flags.sample)) {
  const renames = await withIndexedClone(folder, (ask, root) => renameEach(ask, root, count), flags.launcher);
  rows.push(rowOf(basename(realpathSync(folder)), renames));
  all.push(...renames);
}
console.log(tableOf([...rows, rowOf("All", all)]));
if (!all.every(isAccountedFor)) process.exitCode = 1;

async function renameEach(ask: Ask, root: string, count: number): Promise<Fate[][]> {
  const renames: Fate[][] = [];
  for (const definition of stableSample(await sharedDefinitionsIn(root, filesIn(root)), count, keyOf)) {
    const file = join(root, definition.path);
    const text = readFileSync(file, "utf8");
    const meant = await resolvedUsesOf(ask, definition);
    const end = definition.offset + definition.name.length;
    writeFileSync(file, `${text.slice(0, end)}Renamed${text.slice(end)}`);
    const { broken, cleared = [], error } = await ask<Impact>("/impact", {});
    if (!broken) throw new Error(`${keyOf(definition)}: ${error}`);
    renames.push(await account(root, definition, [...broken, ...cleared], meant));
    writeFileSync(file, text);
  }
  return renames;
}

async function resolvedUsesOf(ask: Ask, { name, path, line }: Definition): Promise<Set<string>> {
  const query = { symbol: name, file: path, line, limit: HIGHEST_LIMIT };
  const { callers = [], references = [] } = await ask<Partial<CallersReply>>("/symbols/callers", query);
  return new Set([...callers, ...references].filter(({ confidence }) => confidence === "resolved").map(placeKey));
}

/** `meant` are the lines that were resolved to the definition before it was renamed. */
async function account(root: string, definition: Definition, entries: Entry[], meant: Set<string>): Promise<Fate[]> {
  const listed = new Map<string, Fate>();
  const uses = entries.flatMap(({ uses }) => uses);
  for (const line of entries.flatMap(({ excluded = [] }) => excluded))
    listed.set(placeKey(line), meant.has(placeKey(line)) ? "Wrongly excluded" : "Excluded");
  for (const use of uses) listed.set(placeKey(use), "Possibly");
  for (const use of uses.filter(({ confidence }) => confidence === "resolved")) listed.set(placeKey(use), "Broken");
  // A file's count stands for so many of its lines that are not listed, and for no more.
  const counted = entries.flatMap(({ documents = [], unindexed = [] }) => [
    ...documents.map((each) => ({ ...each, fate: "Documents" as const })),
    ...unindexed.map((each) => ({ ...each, fate: "Not indexed" as const })),
  ]);
  const fateOf = (line: Place): Fate => {
    const fate = listed.get(placeKey(line));
    if (fate) return fate;
    const tally = counted.find(({ file, count }) => file === line.file && count > 0);
    if (!tally) return entries.some(({ truncated }) => truncated) ? "Cut" : "Lost";
    tally.count--;
    return tally.fate;
  };
  return (await grepWord(root, definition.name)).map((line) => {
    const fate = fateOf(line);
    if (fate === "Possibly" ? flags.possible : flags.misses && !isAccountedFor([fate])) {
      console.error([fate, basename(root), keyOf(definition), placeKey(line), line.text].join("\t"));
    }
    return fate;
  });
}

function isAccountedFor(fates: Fate[]): boolean {
  return !fates.includes("Lost") && !fates.includes("Cut") && !fates.includes("Wrongly excluded");
}

/** A few common names hold most lines, so the share of the median rename is given too. */
function rowOf(Repository: string, renames: Fate[][]): Row {
  const possibleShare = (fates: Fate[]): number => mean(fates.map((fate) => Number(fate === "Possibly")));
  const shares = renames.filter((fates) => fates.length > 0).map(possibleShare);
  return {
    Repository,
    Renames: renames.length,
    "Wholly accounted for": renames.filter(isAccountedFor).length,
    Lines: renames.flat().length,
    ...countsOf(FATES, renames.flat()),
    "Share only possibly": possibleShare(renames.flat()).toFixed(3),
    "In the median rename": percentile(shares, 0.5).toFixed(3),
  };
}
