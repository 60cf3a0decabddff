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
import { dirname } from "node:path";
import { Argument, type Command, InvalidArgumentError } from "commander";
import { BrainError, messageOf } from "../../server/platform/errors.ts";
import { printable } from "../../server/render/terminal.ts";
import { editApprovals, projectApprovalsFile, readingTools, userApprovalsFile } from "../setup/approvals.ts";
import { CLIENTS } from "../setup/clients.ts";
import { type Entry, editJson, editToml } from "../setup/edit.ts";
import { editInstructions, instructionsFile } from "../setup/instructions.ts";
import { serverCommand } from "../setup/server-command.ts";
import { type ProjectFlags, projectCommand, rootOf } from "./options.ts";
import { print } from "./output.ts";

interface SetupFlags extends ProjectFlags {
  name: string;
  user?: boolean;
  remove?: boolean;
  instructions?: boolean;
}

interface Outcome {
  file: string;
  changed: boolean;
  message: string;
}

const DEFAULT_NAME = "brain";

export function register(program: Command): void {
  projectCommand(program, "setup", "approve the reading tools in Claude Code, or add Brain to another agent or editor")
    .addArgument(new Argument("[client]").choices(["claude", ...Object.keys(CLIENTS)]))
    .option("--user", "in your own settings rather than the project's")
    .option("--name <name>", "what the client calls the server", serverName, DEFAULT_NAME)
    .option("--instructions", "add a short section on Brain to the project's AGENTS.md")
    .option("--remove", "take it out again")
    .action(setUp);
}

function setUp(client: "claude" | keyof typeof CLIENTS | undefined, flags: SetupFlags): void {
  if (!client && (flags.user || !flags.instructions)) {
    const clients = ["claude", ...Object.keys(CLIENTS)].join(", ");
    throw new BrainError("invalid", `Name a client (${clients}), or give --instructions for the project's AGENTS.md.`);
  }
  // Found first, so that a refusal comes before any change.
  const agentsFile = flags.instructions ? instructionsFile(rootOf(flags)) : undefined;
  const settings = client && (client === "claude" ? setUpApprovals(flags) : setUpServer(client, flags));
  const section = agentsFile === undefined ? undefined : setUpInstructions(agentsFile, flags);
  const reply = {
    ...(settings && { client, file: settings.file, changed: settings.changed }),
    ...(section && { instructions: { file: section.file, changed: section.changed } }),
  };
  print(flags, reply, () => printable([settings, section].flatMap((outcome) => outcome?.message ?? []).join("\n")));
}

function setUpApprovals(flags: SetupFlags): Outcome {
  const { name, user, remove = false } = flags;
  if (name !== DEFAULT_NAME) throw new BrainError("invalid", "The plugin's server has one name. Leave out --name.");
  const file = user ? userApprovalsFile() : unlinked(projectApprovalsFile(rootOf(flags)));
  const changed = editFile(file, (text) => editApprovals(text, remove));
  const message = remove
    ? `${changed ? "Removed the approval of Brain's reading tools from" : "Brain's reading tools are not approved in"} ${file}.`
    : `${changed ? "Approved Brain's reading tools" : "Brain's reading tools are already approved"} in ${file}.\n` +
      `Claude Code runs these unasked: ${readingTools().join(", ")}. It still asks before a tool that writes.`;
  return { file, changed, message };
}

function setUpInstructions(file: string, { remove = false }: SetupFlags): Outcome {
  const changed = editFile(file, (text) => editInstructions(text, remove));
  const message = remove
    ? `${changed ? "Removed Brain's section from" : "Brain has no section in"} ${file}.`
    : `${changed ? "Wrote Brain's section in" : "Brain's section is already in"} ${file}.`;
  return { file, changed, message };
}

function setUpServer(client: keyof typeof CLIENTS, flags: SetupFlags): Outcome {
  const { section, entry, userFile, projectFile, next } = CLIENTS[client];
  const { name, user, remove } = flags;
  const file = user ? userFile() : unlinked(projectFile(rootOf(flags)));
  let wasThere = false;
  const change = (current: Entry | undefined): Entry | undefined => {
    wasThere = current !== undefined;
    const words = serverCommand(current);
    if (words) return remove ? undefined : entry(words, current ?? {}, user ? "user" : "project");
    const wayOut = remove
      ? "If Brain is there under another name, give that with --name."
      : `Rename or delete that entry, or add Brain beside it with --name ${name}-code.`;
    throw new BrainError("conflict", `"${name}" in ${file} does not run Brain, so it stays as it is. ${wayOut}`);
  };
  const edit = file.endsWith(".toml") ? editToml : editJson;
  const changed = editFile(file, (text) => edit(text, { section, name, change }));
  const written = wasThere ? "Updated Brain in" : "Added Brain to";
  const message = remove
    ? `${changed ? "Removed Brain from" : "Brain is not in"} ${file}.`
    : `${changed ? written : "Brain is already in"} ${file}.\n${next}`;
  return { file, changed, message };
}

/** Clients build their tools' names from it. */
function serverName(text: string): string {
  if (/^[a-z][a-z\d-]{0,29}$/i.test(text)) return text;
  throw new InvalidArgumentError("Give up to 30 letters, digits and hyphens, starting with a letter.");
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
function editFile(file: string, edit: (text: string) => string): boolean {
  const path = existsSync(file) ? realpathSync(file) : file;
  const draft = `${path}.${process.pid}.tmp`;
  try {
    const whole = existsSync(path) ? decodeUtf8(readFileSync(path)) : "";
    const mark = whole.startsWith("\ufeff") ? "\ufeff" : "";
    const edited = edit(whole.slice(mark.length));
    if (mark + edited === whole) return false;
    if (path === file && /^\s*(?:\{\s*\})?\s*$/.test(edited)) rmSync(path);
    else {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(draft, mark + edited, { flag: "wx", mode: statSync(path, { throwIfNoEntry: false })?.mode });
      renameSync(draft, path);
    }
    return true;
  } catch (error) {
    if (error instanceof BrainError) throw error;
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
