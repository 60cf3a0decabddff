import type { ProjectHealth } from "./indexing.ts";
import type { NoteEntry } from "./notes.ts";
import type { TaskList } from "./tasks.ts";

/** On a refusal, so that a client can recognise the daemon before it shows the token. */
export const INSTANCE_HEADER = "x-brain-instance";

/** With it, a route that reads the index has the project's root indexed first, as a command does. */
export const INDEX_ROOT_HEADER = "x-brain-index-root";

/** The reply of `GET /health`. */
export interface Health extends ProjectHealth {
  timestamp: string;
  version: string;
  mode: "project" | "shared";
  instance_id: string;
  project_id: string | null;
  active_projects: number;
  uptime_seconds: number;
}

/** The reply of `POST /index` and `DELETE /index`. */
export interface JobReply {
  job_id: string;
  status: "started" | "completed";
  message: string;
  warnings?: string[];
}

/** How many tasks, and how many notes, a new conversation is told of. */
export const BRIEFING_ITEMS = 5;

export interface Briefing {
  /** The open ones. Null if they are in a team's database and no daemon is running. */
  tasks: TaskList | null;
  notes: Pick<NoteEntry, "file" | "symbol" | "text" | "state">[];
}
