// Which project a call is about, when the client started the server outside any.

import { isAbsolute } from "node:path";
import { fileURLToPath } from "node:url";
import type { Root } from "@modelcontextprotocol/server";
import { BrainError } from "../../server/platform/errors.ts";
import { isWithin, toPosix } from "../../server/platform/project-paths.ts";
import { findProjectRoot, markedRootAbove, mayBeProject, realFolder } from "../../server/platform/project-root.ts";
import type { ToolDescription } from "../../server/protocol/catalogue.ts";

export const PROJECT_ARGUMENT = "project";

const HOW_TO_NAME = `Give the absolute path of the project's folder as \`${PROJECT_ARGUMENT}\``;

export function withProjectArgument(tool: ToolDescription): ToolDescription {
  const { listing } = tool;
  const project = { type: "string", description: "the absolute path of the project's folder" };
  const properties = { ...listing.inputSchema.properties, [PROJECT_ARGUMENT]: project };
  return { ...tool, listing: { ...listing, inputSchema: { ...listing.inputSchema, properties } } };
}

/** The folder that the call names, or else the one that the client has open, or else the current one. */
export function chooseFolder(named: unknown, roots: Root[]): string {
  const here = realFolder(".");
  const offered = roots.flatMap(localFolderOf);
  const open = offered.length > 0 ? offered : [here].filter(mayBeProject);
  if (named !== undefined && named !== null && named !== "") return permittedFolder(named, open);
  if (mayBeProject(here) && open.some((folder) => holds(folder, here))) return here;
  const projects = [...new Set(open.filter(mayBeProject).map(findProjectRoot))];
  const [only, second] = projects;
  if (only && !second) return only;
  throw new BrainError(
    "invalid",
    only
      ? `Several projects are open: ${projects.join(", ")}. ${HOW_TO_NAME}.`
      : `No project found: the server was started in ${here}. ${HOW_TO_NAME}, or start \`brain mcp\` with --path.`,
  );
}

/** A model chooses this, and clients run a tool that only reads without asking. So it cannot be just any folder. */
function permittedFolder(named: unknown, open: string[]): string {
  if (typeof named !== "string" || !isAbsolute(named)) throw new BrainError("invalid", `${HOW_TO_NAME}.`);
  const folder = realFolder(named);
  if (open.length > 0 ? open.some((each) => holds(each, folder)) : markedRootAbove(folder)) return folder;
  throw new BrainError(
    "forbidden",
    open.length > 0
      ? `${folder} is outside what the client has open. Give a folder in ${open.join(" or ")}.`
      : `${folder} is in no git repository or other project. If it is one, run \`brain init\` there first.`,
  );
}

/** A root may be on another machine, or gone. */
function localFolderOf({ uri }: Root): string[] {
  try {
    return [realFolder(fileURLToPath(uri))];
  } catch {
    return [];
  }
}

function holds(folder: string, path: string): boolean {
  return isWithin(toPosix(folder), toPosix(path));
}
