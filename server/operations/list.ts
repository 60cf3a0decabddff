import { FILE_OPERATIONS } from "./files.ts";
import { NOTE_OPERATIONS } from "./notes.ts";
import { SCRATCH_OPERATIONS } from "./scratch.ts";
import { SEARCH_OPERATIONS } from "./search.ts";
import { SYMBOL_OPERATIONS } from "./symbols.ts";
import { TASK_OPERATIONS } from "./tasks.ts";
import { TEAM_OPERATIONS } from "./team.ts";

/** All that Brain can do with a project. It is a tuple, so that each one's reply type can be read for the reference. */
export const OPERATIONS = [
  ...SEARCH_OPERATIONS,
  ...SYMBOL_OPERATIONS,
  ...FILE_OPERATIONS,
  ...NOTE_OPERATIONS,
  ...TASK_OPERATIONS,
  ...SCRATCH_OPERATIONS,
  ...TEAM_OPERATIONS,
] as const;

/** What each first word of a two-word name stands for. */
export const FAMILIES = {
  tasks: "add, list, show and update this repository's tasks",
  annotations: "save or load .coderlm/annotations.json, or see and restore earlier texts",
  buffers: "named texts, kept until the server stops",
  vars: "named JSON values, kept until the server stops",
  results: "what sub-agents have found, kept until the server stops",
  checkouts: "list and prune the checkouts in the team's database",
};
