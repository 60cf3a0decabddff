import { relative, resolve } from "node:path";
import type { Command } from "commander";
import { DEFAULT_NAVIGATION_BUDGET, type TextOptions } from "../../server/render/rows.ts";
import type { ApiRequest } from "../daemon/connection.ts";
import { integer, rootIfAny, type ServerFlags, serverCommand } from "./options.ts";
import { hasColour } from "./output.ts";
import { show } from "./show.ts";

export interface ReadFlags extends ServerFlags {
  budget: number;
}

/** Adds a command that prints one navigation answer; `showRead` reads its flags. */
export function readCommand(
  program: Command,
  usage: string,
  description: string,
  budget = DEFAULT_NAVIGATION_BUDGET,
): Command {
  return serverCommand(program, usage, description).option(
    "--budget <tokens>",
    "the most tokens to print",
    integer(1),
    budget,
  );
}

export function showRead<Reply extends object>(
  path: string,
  query: ApiRequest["query"],
  flags: ReadFlags,
  render: (reply: Reply, options: TextOptions) => string,
): Promise<void> {
  return show<Reply>({ path: `/api/v1${path}`, query }, flags, (reply) =>
    render(reply, { budget: flags.budget, colour: hasColour(), showPath: pathShower(flags) }),
  );
}

/** Paths are shown from the current folder, as they are typed. A server named by its URL may have any project. */
function pathShower({ url = process.env.DOC_SERVE_URL }: ServerFlags): TextOptions["showPath"] {
  const root = url ? null : rootIfAny({});
  if (!root || root === process.cwd()) return undefined;
  return (path) => (resolve(path) === path ? path : relative(".", resolve(root, path)));
}
