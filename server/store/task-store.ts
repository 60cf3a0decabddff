import type { Task, TaskList, TaskStatus } from "../protocol/tasks.ts";

export interface TaskFilter {
  /** Any of these. */
  statuses?: readonly TaskStatus[] | undefined;
  /** The start of any branch that the task was ever linked to, as plain text. */
  branch?: string | undefined;
  limit: number;
}

/**
 * The tasks of one repository. A store only keeps them: what a change means is decided in memory/tasks.ts.
 * A write is durable when it resolves. Text comes back as it went in, NUL included.
 */
export interface TaskStore {
  get(id: string): Promise<Task | null>;
  /** At most `limit` of them. */
  idsStartingWith(prefix: string, limit: number): Promise<string[]>;
  list(filter: TaskFilter): Promise<TaskList>;
  /** Every task, the oldest first. */
  all(): Promise<Task[]>;
  /**
   * Stores what `revise` makes of the task, which is null if there is none yet. No other writer, in any process, comes
   * between the read and the write. If `revise` throws, nothing is stored. It may be called more than once.
   */
  write(id: string, revise: (stored: Task | null) => Task): Promise<Task>;
}
