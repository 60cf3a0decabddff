import {
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { Argument, type Command } from "commander";
import { BrainError, messageOf } from "../../server/platform/errors.ts";
import { launcherPath } from "../../server/platform/installation.ts";
import { printable } from "../../server/render/terminal.ts";
import { CLIENTS, type Launch } from "../setup/clients.ts";
import { type Edit, editJson, editToml } from "../setup/edit.ts";
import { type ProjectFlags, projectCommand, rootOf } from "./options.ts";
import { print } from "./output.ts";

interface SetupFlags extends ProjectFlags {
  user?: boolean;
  remove?: boolean;
}

export function register(program: Command): void {
  projectCommand(program, "setup", "add Brain's MCP server to another agent or editor")
    .addArgument(new Argument("<client>").choices(Object.keys(CLIENTS)))
    .option("--user", "in your own settings rather than the project's")
    .option("--remove", "take it out again")
    .action((name: keyof typeof CLIENTS, flags: SetupFlags) => {
      const { section, entry, userFile, projectFile, next } = CLIENTS[name];
      const file = flags.user ? userFile() : unlinked(projectFile(rootOf(flags)));
      const changed = editFile(file, { section, name: "brain", entry: flags.remove ? null : entry(launchOfServer()) });
      const outcome = flags.remove
        ? `${changed ? "Removed Brain from" : "Brain is not in"} ${file}.`
        : `${changed ? "Added Brain to" : "Brain is already in"} ${file}.\n${next}`;
      print(flags, { client: name, file, changed }, () => printable(outcome));
    });
}

/** Plain `brain` where that is this program, so that a project's file also works for teammates. */
function launchOfServer(): Launch {
  const args = ["mcp", "--tools", "agent"];
  const onPath = (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, "brain"))
    .find(existsSync);
  // npx puts a folder on the PATH that the client will not have.
  const isThis = onPath && !onPath.includes("node_modules") && realpathSync(onPath) === realpathSync(launcherPath());
  return isThis ? { command: "brain", args } : { command: "node", args: [launcherPath(), ...args] };
}

/** A clone can ship a link to any file of the user's. The user's own settings may well be links. */
function unlinked(file: string): string {
  const link = [dirname(file), file].find((path) => lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink());
  if (!link) return file;
  throw new BrainError(
    "forbidden",
    `${link} is a symbolic link, which Brain does not write through. Use --user instead.`,
  );
}

/** False if it was so already. */
function editFile(file: string, edit: Edit): boolean {
  const path = existsSync(file) ? realpathSync(file) : file;
  const draft = `${path}.${process.pid}.tmp`;
  try {
    const whole = existsSync(path) ? decodeUtf8(readFileSync(path)) : "";
    const mark = whole.startsWith("\ufeff") ? "\ufeff" : "";
    const edited = (file.endsWith(".toml") ? editToml : editJson)(whole.slice(mark.length), edit);
    if (mark + edited === whole) return false;
    if (path === file && /^\s*(?:\{\s*\})?\s*$/.test(edited)) rmSync(path);
    else {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(draft, mark + edited, { flag: "wx", mode: statSync(path, { throwIfNoEntry: false })?.mode });
      renameSync(draft, path);
    }
    return true;
  } catch (error) {
    if (existsSync(draft)) rmSync(draft);
    const cause = messageOf(error).split("\n")[0];
    throw new BrainError("invalid", `Cannot change ${file} (${cause}). It is as it was. Mend it, and try again.`);
  }
}

function decodeUtf8(bytes: Buffer): string {
  const text = bytes.toString();
  if (text.includes("\0") || !Buffer.from(text).equals(bytes)) throw new Error("it is not saved as UTF-8");
  return text;
}
