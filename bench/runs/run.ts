import { readFileSync, realpathSync } from "node:fs";
import { basename, join } from "node:path";
import { Command } from "commander";
import type { CallersReply, SpanRow, UnusedReply } from "../../server/protocol/relations.ts";
import { TEST_FILE } from "../support/definitions.ts";
import { launcherOption } from "../support/options.ts";
import { type Ask, cached, DEFAULT_CACHE, filesIn, HIGHEST_LIMIT, withIndexedCopy } from "../support/repositories.ts";
import { countsOf, type Row, tableOf } from "../support/statistics.ts";
import { type Ran, record } from "./record.ts";
import { SUITES } from "./suites.ts";

/** A stand-in is a function of a test that was called from outside the tests, in place of the real one. */
const FAULTS = ["Missing", "Missing stand-in", "No symbol"] as const;
/** How `callers` lists a call. It cannot be asked about a local function for which Brain keeps no symbol. */
const FATES = ["Resolved", "Possible", "Mention", ...FAULTS, "Local, no symbol"] as const;
type Fate = (typeof FATES)[number];

const program = new Command("bench:runs")
  .description("Runs real test suites, and checks `callers` and `unused` against the calls that were made")
  .argument(
    "<repositories...>",
    `with their dependencies installed, in folders called ${Object.keys(SUITES).join(", ")}`,
  )
  .option("--cache <folder>", "keep the recorded calls here", DEFAULT_CACHE)
  .addOption(launcherOption())
  .option(
    "--misses",
    "list on stderr each call that is missing or only a mention, and what ran but is listed as unused",
  )
  .parse();
const flags = program.opts<{ cache: string; launcher: string; misses?: boolean }>();

const rows: Row[] = [];
for (const root of program.args.map((folder) => realpathSync(folder))) rows.push(await measure(root));
console.log(tableOf(rows));

async function measure(root: string): Promise<Row> {
  const suite = SUITES[basename(root)] ?? program.error(`bench/runs/suites.ts has no suite for ${basename(root)}.`);
  const paths = filesIn(root).filter((path) => suite.files.test(path));
  const lines = new Map(paths.map((path) => [path, readFileSync(join(root, path), "utf8").split("\n")]));
  const ran = await cached(flags.cache, ["runs", suite.command, [...lines]], () => record(root, paths, suite));
  const check = async (ask: Ask): Promise<Row> => {
    const fates: Fate[] = [];
    for (const each of ran) fates.push(...(await checkCalls(ask, each, lines)));
    if (FAULTS.some((fault) => fates.includes(fault))) process.exitCode = 1;
    return {
      "Functions run": ran.length,
      Calls: fates.length,
      ...countsOf(FATES, fates),
      ...(await checkUnused(ask, ran)),
    };
  };
  return { Repository: basename(root), ...(await withIndexedCopy(root, check, flags.launcher)) };
}

async function checkCalls(ask: Ask, callee: Ran, lines: Map<string, string[]>): Promise<Fate[]> {
  const { name, path, isLocal } = callee;
  const textOf = ({ file, line }: Ran["callers"][number]): string => lines.get(file)?.[line - 1]?.trim() ?? "";
  const calls = callee.callers.filter((call) =>
    textOf(call)
      .split(/[^\w$]+/)
      .includes(name),
  );
  if (calls.length === 0) return [];
  const query = { symbol: name, file: path, line: callee.line, limit: HIGHEST_LIMIT };
  const reply = await ask<Partial<CallersReply>>("/symbols/callers", query);
  // For a local function, the answer may be about a namesake.
  const isKnown = reply.symbol && (!isLocal || reply.symbol.line === callee.line);
  const uses = [...(reply.callers ?? []), ...(reply.references ?? [])];
  const fateOf = (call: Ran["callers"][number]): Fate => {
    if (!isKnown) return isLocal ? "Local, no symbol" : "No symbol";
    const isHere = ({ file, line }: typeof call): boolean => file === call.file && line === call.line;
    if (uses.some((use) => isHere(use) && use.confidence === "resolved")) return "Resolved";
    if (uses.some(isHere)) return "Possible";
    if (reply.mentions?.some(isHere)) return "Mention";
    return TEST_FILE.test(path) && !TEST_FILE.test(call.file) ? "Missing stand-in" : "Missing";
  };
  return calls.map((call) => {
    const fate = fateOf(call);
    if (flags.misses && ["Mention", ...FAULTS].includes(fate)) {
      console.error(`${fate}\t${name}\t${path}:${callee.line}\t${call.file}:${call.line}\t${textOf(call)}`);
    }
    return fate;
  });
}

/** What is under `only_tests` may run, since it is the tests that are run. */
async function checkUnused(ask: Ask, ran: Ran[]): Promise<Row> {
  // It is asked about each file, as it may stop before the end of a large project.
  const replies: UnusedReply[] = [];
  for (const path of new Set(ran.map(({ path }) => path))) {
    const reply = await ask<UnusedReply & { error?: string }>("/unused", { path, limit: HIGHEST_LIMIT });
    if (reply.error) console.error(reply.error);
    else replies.push(reply);
  }
  const hasRun = ({ file, name, line, kind, line_range: [first, last] }: SpanRow): boolean =>
    ran
      .filter(({ path }) => path === file)
      .some((each) =>
        kind === "class" ? first <= each.line && each.line <= last : each.line === line && each.name === name,
      );
  const row: Row = {};
  for (const list of ["unused", "public_api", "only_tests"] as const) {
    const listed = replies.flatMap((reply) => reply[list]);
    const alive = listed.filter(hasRun);
    if (list !== "only_tests" && alive.length > 0) process.exitCode = 1;
    if (flags.misses)
      for (const { name, file, line } of alive) console.error(`${list}, but ran\t${name}\t${file}:${line}`);
    row[`Ran, of \`${list}\``] = `${alive.length} of ${listed.length}`;
  }
  return row;
}
