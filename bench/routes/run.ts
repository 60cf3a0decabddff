import { realpathSync } from "node:fs";
import { basename, posix } from "node:path";
import { Command } from "commander";
import { $ } from "zx/core";
import type { RouteRow, RoutesReply } from "../../server/protocol/routes.ts";
import { launcherOption } from "../support/options.ts";
import { HIGHEST_LIMIT, withIndexedCopy } from "../support/repositories.ts";
import { tableOf } from "../support/statistics.ts";

/** A route as the running framework reports it. An oracle prints each on a line, as JSON after `ROUTE `. */
interface Reported {
  method: string;
  path: string;
  /** The handler's file, or its folder with a last slash. Null if that is none of the project's. */
  file: string | null;
  /** Null if the handler has none. */
  name: string | null;
  /** The class in `file` does not define the handler itself. */
  isInherited?: boolean;
  /** A library both declares and handles it. */
  isLibrary?: boolean;
  /** What code calls the route by. */
  routeName?: string | null;
}

const PARAMETER = /<<.*?>>|\{(?:[^{}]|\{[^{}]*\})*\}|<[^>]*>|\[+[^\]]*\]+|:\w+\??|\*\w*/g;

const program = new Command("bench:routes")
  .description("Sets `routes` beside the table that an application's running framework reports")
  .argument("<application>", "its folder, with its dependencies installed")
  .argument("<oracle...>", "a command that prints that table there, such as one of bench/routes/oracles")
  .requiredOption("--framework <name>", "as `routes` names it; the routes of others are not judged")
  .addOption(launcherOption())
  .option("--misses", "list on stderr each route that only one side has, and each name that differs")
  .passThroughOptions()
  .parse();
const flags = program.opts<{ framework: string; launcher: string; misses?: boolean }>();
const [folder = "", ...oracle] = program.args;
const root = realpathSync(folder);

const printed = (await $({ cwd: root, quiet: true })`${oracle}`).lines();
const table: Reported[] = printed.flatMap((line) => (line.startsWith("ROUTE ") ? JSON.parse(line.slice(6)) : []));
const reported = distinct(
  table.filter(({ isLibrary }) => !isLibrary),
  ({ file, name }) => `${file} ${name}`,
);
const reply = await withIndexedCopy(
  root,
  (ask) => ask<RoutesReply>("/routes", { limit: HIGHEST_LIMIT }),
  flags.launcher,
);
const listed = distinct(
  reply.routes.filter(({ framework }) => framework.includes(flags.framework)),
  ({ handler }) => `${handler?.file} ${handler?.name}`,
);

const pairs = reported.map((route) => ({ route, row: listed.find((row) => isSame(route, row)) }));
const missing = pairs.filter(({ row }) => !row);
const extra = listed.filter((row) => !reported.some((route) => isSame(route, row)));
const named = pairs.filter(({ route, row }) => row && route.routeName);
const misnamed = named.filter(({ route, row }) => !row?.names?.includes(route.routeName ?? ""));
if (flags.misses) {
  for (const { route } of missing) console.error(`missing ${route.method} ${route.path} ${route.file} ${route.name}`);
  for (const { method, path, handler } of extra)
    console.error(`extra ${method} ${path} ${handler?.file} ${handler?.name}`);
  for (const { route, row } of misnamed) console.error(`name ${route.path} is ${route.routeName}, not ${row?.names}`);
}
console.log(
  tableOf([
    {
      Application: basename(root),
      Framework: flags.framework,
      Reported: reported.length,
      "Of libraries": table.filter(({ isLibrary }) => isLibrary).length,
      Listed: listed.length,
      Precision: (1 - extra.length / listed.length).toFixed(3),
      Recall: (1 - missing.length / reported.length).toFixed(3),
      "Names right": named.length > 0 ? `${named.length - misnamed.length} of ${named.length}` : "",
    },
  ]),
);

function addressOf({ method, path }: Reported | RouteRow): string {
  return `${method} ${path.replace(/[()]/g, "").replace(PARAMETER, (parameter) => (parameter.startsWith("<<") ? parameter : "{}"))}`;
}

function distinct<Route extends Reported | RouteRow>(routes: Route[], handlerOf: (route: Route) => string): Route[] {
  return [...new Map(routes.map((route) => [`${addressOf(route)} ${handlerOf(route)}`, route])).values()];
}

function isSame(route: Reported, row: RouteRow): boolean {
  if (addressOf(route) !== addressOf(row)) return false;
  if (!row.handler) return route.file === null;
  const isSameName = (row.handler.name?.split(".").at(-1) ?? null) === route.name;
  const isSameFile = [row.handler.file, `${posix.dirname(row.handler.file)}/`].includes(route.file ?? "");
  return route.isInherited ? isSameName || isSameFile : isSameFile && (isSameName || route.name === null);
}
