import type { NoteEntry } from "./notes.ts";
import type { TaskList } from "./tasks.ts";

/** How many tasks, and how many notes, a new conversation is told of. */
export const BRIEFING_ITEMS = 5;

export interface Briefing {
  /** The open ones. Null if they are in a team's database and no daemon is running. */
  tasks: TaskList | null;
  notes: Pick<NoteEntry, "file" | "symbol" | "text" | "state">[];
}
