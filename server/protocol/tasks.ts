export const TASK_STATUSES = ["need to be done", "in-progress", "complete"] as const;

export type TaskStatus = (typeof TASK_STATUSES)[number];

export interface StatusChange {
  /** Null when the task was created. */
  from: TaskStatus | null;
  to: TaskStatus;
  at: string;
}

/** A task with its whole history. Times are ISO 8601 in UTC, with milliseconds. */
export interface Task {
  id: string;
  title: string;
  description: string | null;
  notes: string | null;
  status: TaskStatus;
  created_at: string;
  updated_at: string;
  /** The latest that was linked. */
  branch: string | null;
  commit: string | null;
  planning_references: string[];
  /** Every value that was ever linked, the oldest first. */
  branches: string[];
  commits: string[];
  status_history: StatusChange[];
}

export interface TaskList {
  /** The newest first. */
  tasks: Task[];
  /** Before the limit. */
  total_count: number;
  /** Why tasks may be missing. */
  warnings?: string[];
}

/** The statuses that a filter asks for: `open` is all but `complete`, and none is any. */
export function statusesMeant(status: TaskStatus | "open" | undefined): TaskStatus[] | undefined {
  return status === "open" ? TASK_STATUSES.filter((each) => each !== "complete") : status && [status];
}
