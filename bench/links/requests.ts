import { readFileSync, realpathSync } from "node:fs";
import { basename, join } from "node:path";
import { Command } from "commander";
import { integer } from "../../scripts/cli/options.ts";
import type { CallersReply, Use } from "../../server/protocol/relations.ts";
import type { RoutesReply } from "../../server/protocol/routes.ts";
import { launcherOption } from "../support/options.ts";
import { type Ask, filesIn, HIGHEST_LIMIT, stableSample, withIndexedCopy } from "../support/repositories.ts";
import { type Row, tableOf } from "../support/statistics.ts";
import { FRONTENDS } from "./frontends.ts";

const TARGET = 0.85;
const NO_SOURCE = /\.(?:test|spec|d)\.\w+$|\/(?:__tests__|tests?|e2e)\//;
const CONTEXT_LINES = 3;

const program = new Command("bench:requests")
  .description("Counts the requests in applications' frontends that are joined to a route")
  .argument("<repositories...>", "folders that bench/links/frontends.ts names")
  .option("--sample <count>", "print so many of all the links on stderr, to be judged", integer(0), 0)
  .addOption(launcherOption())
  .option("--misses", "list on stderr the requests that are not joined")
  .parse();
const flags = program.opts<{ sample: number; launcher: string; misses?: boolean }>();

const rows: Row[] = [];
const described: string[] = [];
for (const root of program.args.map((folder) => realpathSync(folder))) {
  const name = basename(root);
  const { files, request } = FRONTENDS[name] ?? program.error(`No frontend is known for ${name}.`);
  const paths = filesIn(root).filter((path) => files.test(path) && !NO_SOURCE.test(path));
  const texts = new Map(paths.map((path) => [path, readFileSync(join(root, path), "utf8")]));
  const excerpt = (path: string, line: number): string =>
    (texts.get(path)?.split("\n") ?? [])
      .slice(line - 1, line - 1 + CONTEXT_LINES)
      .join(" ")
      .replace(/\s+/g, " ")
      .slice(0, 200);
  const links = (await withIndexedCopy(root, linksOf, flags.launcher)).filter(({ file }) => texts.has(file));
  described.push(
    ...links.map(({ file, line, link }) => `${name}\t${file}:${line}\t${link?.key}\t${excerpt(file, line)}`),
  );

  const requests = [...texts].flatMap(([path, text]) =>
    [...text.matchAll(new RegExp(request, "g"))].flatMap(({ index }) => {
      const lines = text.slice(0, index).split("\n");
      const own = links.filter(({ file, line }) => file === path && line === lines.length);
      return /^\s*(?:\/\/|\*)/.test(lines.at(-1) ?? "") ? [] : { path, line: lines.length, own };
    }),
  );
  const missed = requests.filter(({ own }) => own.length === 0);
  if (flags.misses)
    for (const { path, line } of missed) console.error(`${name}\t${path}:${line}\t${excerpt(path, line)}`);
  const share = 1 - missed.length / requests.length;
  if (!(share >= TARGET)) process.exitCode = 1;
  rows.push({
    Repository: name,
    Requests: requests.length,
    Joined: requests.length - missed.length,
    Share: share.toFixed(3),
    Certainly: requests.filter(({ own }) => own.some(({ confidence }) => confidence === "resolved")).length,
  });
}
for (const line of stableSample([...new Set(described)], flags.sample, String)) console.error(line);
console.log(tableOf(rows));

/** Every request that `callers` gives for any route's handler. */
async function linksOf(ask: Ask): Promise<Use[]> {
  const { routes } = await ask<RoutesReply>("/routes", { limit: HIGHEST_LIMIT });
  const uses: Use[] = [];
  for (const name of new Set(routes.flatMap(({ handler }) => (handler ? `${handler.file}:${handler.line}` : [])))) {
    const { callers = [] } = await ask<Partial<CallersReply>>("/symbols/callers", { name, limit: HIGHEST_LIMIT });
    uses.push(...callers.filter(({ link }) => link?.kind === "route"));
  }
  return uses;
}
