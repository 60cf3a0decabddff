import type { Tool } from "@modelcontextprotocol/server";

/**
 * The operations as plain data. The launcher writes it beside each bundle, so that the command line, `/brain` and the
 * MCP bridge know every operation without loading one.
 */
export interface Catalogue {
  commands: CommandDescription[];
  /** What each command that has subcommands is for, by its name. */
  families: Record<string, string>;
  tools: ToolDescription[];
}

/** The headings of `brain --help`, in order. */
export const COMMAND_GROUPS = {
  everyday: "Everyday:",
  navigation: "More ways to read the code:",
  memory: "More about notes:",
  scratch: "Scratch space that agents share:",
  index: "The index:",
  daemon: "The daemon and its settings:",
  team: "A team's database:",
};

export type CommandGroup = keyof typeof COMMAND_GROUPS;

export interface CommandTraits {
  group: CommandGroup;
  /** The parameters that are given by position, such as `<target> <text...>`. The others are flags. */
  usage?: string;
  /** Flags of which one may be given in place of the required argument. */
  instead?: string[];
  /** Runs when its family is named alone. */
  isDefault?: true;
  /** Does what it is told and no more: it starts no daemon but for a crashed one, and indexes nothing unasked. */
  manual?: true;
}

export interface CommandDescription extends CommandTraits {
  /** `callers`, or with its family, `tasks add`. */
  name: string;
  summary: string;
  parameters: ParameterDescription[];
  /** Safe to send again if the daemon died before it answered. */
  repeatable: boolean;
}

export interface ParameterTraits {
  /** Earlier names. Every door accepts them, and none lists them. */
  aliases?: string[];
  /** A letter such as `-f`, or a shorter name such as `--plan`. With one, a positional parameter is a flag too. */
  flag?: string;
  /** A list that is typed with commas, rather than by repeating its flag. */
  commas?: true;
  /** Its words are separate names, which the command line joins with commas. */
  several?: true;
  /** `-` stands for the standard input. */
  stdin?: true;
  /**
   * What the command line resolves from its own folder. A `path` is any file or folder, and a `file` no folder.
   * In a `name`, only what is written like a path is taken for one.
   */
  local?: "path" | "file" | "name" | "revision";
}

export interface ParameterDescription extends ParameterTraits {
  name: string;
  description: string;
  /** Absent where any JSON value will do. */
  type?: "string" | "integer" | "number" | "boolean" | "array";
  required: boolean;
  default?: unknown;
  minimum?: number;
  maximum?: number;
  enum?: string[];
}

export interface ToolDescription {
  listing: Tool;
  /** Whether the Claude Code plugin offers it. */
  inPlugin: boolean;
  /** Waits for a whole indexing run. */
  slow: boolean;
}

/** How a command wants its answer: as text for this terminal, or with null as the reply itself. */
export interface CommandRequest {
  input: Record<string, unknown>;
  terminal: { cwd: string; colour: boolean } | null;
}

/** `remarks` go to stderr. With `failed`, the command prints the answer and exits with 1. */
export type CommandReply = ({ reply: object } | { text: string; remarks: string[] }) & { failed?: boolean };
