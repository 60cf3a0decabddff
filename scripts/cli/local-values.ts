// What only the user's side can resolve: paths from the current folder, the standard input, and git's revisions.

import { existsSync, fstatSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { BrainError } from "../../server/platform/errors.ts";
import { jsonOrText } from "../../server/platform/json.ts";
import { programPath } from "../../server/platform/system.ts";
import type { ParameterDescription } from "../../server/protocol/catalogue.ts";

const MAX_MEGABYTES = 16;

/** What follows the path in `file::symbol`, `file:12` and `file:12-40`. */
const PLACE_IN_FILE = /::.+$|:\d+(?:-\d+)?$/s;

export async function localValue(typed: string, { type, stdin, local }: ParameterDescription): Promise<unknown> {
  const text = stdin && typed === "-" ? await readStdin() : typed;
  if (type === undefined) return jsonOrText(text);
  if (local === "revision") return commitNamed(text);
  return local ? withLocalPath(text, local) : text;
}

/** A shell's pipe or redirection. What a program leaves open, such as a socket, may never end. */
export function isPipedIn(): boolean {
  const stats = fstatSync(0);
  return stats.isFIFO() || stats.isFile();
}

/** A path is taken from the current folder. If nothing is there, the server takes it from the project's root. */
function withLocalPath(text: string, kind: "path" | "file" | "name"): string {
  const path = existsSync(text) ? text : text.replace(PLACE_IN_FILE, "");
  if (kind === "name" && !/[./\\]/.test(path)) return text;
  // A folder that shares its name with a symbol, such as `cart`, is not what is meant.
  const isThere = existsSync(path) && (kind === "path" || /[/\\]/.test(path) || !statSync(path).isDirectory());
  return isThere || /^\.\.?[/\\]/.test(path) ? resolve(path) + text.slice(path.length) : text;
}

/** In whatever encoding the shell chose. */
async function readStdin(): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin) {
    size += chunk.length;
    if (size > MAX_MEGABYTES * 1024 * 1024)
      throw new BrainError("too_large", `The input is over ${MAX_MEGABYTES} MB. Send less.`);
    chunks.push(chunk);
  }
  const { decodeText } = await import("../../server/text/decode.ts");
  const decoded = decodeText(Buffer.concat(chunks));
  if (!decoded) throw new BrainError("invalid", "The input is not text.");
  return decoded.text;
}

/** A whole hash stands as it is, so that a commit of another clone can be linked. */
function commitNamed(revision: string): string {
  if (/^[a-f0-9]{40}$/i.test(revision)) return revision.toLowerCase();
  const args = ["rev-parse", "--verify", "--quiet", "--end-of-options", `${revision}^{commit}`];
  const { status, stdout } = process
    .getBuiltinModule("node:child_process")
    .spawnSync(programPath("git"), args, { encoding: "utf8" });
  if (status === 0) return stdout.trim();
  throw new BrainError(
    "invalid",
    `Git knows no such commit here: ${revision}. Give a revision such as HEAD, or a whole hash.`,
  );
}
