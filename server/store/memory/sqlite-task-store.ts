import { TASK_STATUSES, type Task, type TaskList } from "../../protocol/tasks.ts";
import type { SqlValue } from "../sqlite.ts";
import type { TaskFilter, TaskStore } from "../task-store.ts";
import type { MemoryFile } from "./memory-file.ts";

interface PendingWrite {
  id: string;
  revise(stored: Task | null): Task;
  resolve(task: Task): void;
  reject(error: unknown): void;
}

/** Sorts after any character, so that a prefix becomes a range, with no pattern to escape. */
const LAST_CHARACTER = "\u{10ffff}";

/** Tasks in memory.db. Writes that arrive together share one commit, since syncing the disk is most of their cost. */
export class SqliteTaskStore implements TaskStore {
  private readonly pending: PendingWrite[] = [];

  constructor(private readonly file: MemoryFile) {}

  async get(id: string): Promise<Task | null> {
    return this.stored(id);
  }

  async idsStartingWith(prefix: string, limit: number): Promise<string[]> {
    const sql = "SELECT id FROM tasks WHERE id BETWEEN ? AND ? LIMIT CAST(? AS INTEGER)";
    return this.rows<{ id: string }>(sql, prefix, prefix + LAST_CHARACTER, limit).map(({ id }) => id);
  }

  async list({ statuses, branch, limit }: TaskFilter): Promise<TaskList> {
    const wanted = TASK_STATUSES.filter((status) => statuses?.includes(status));
    const conditions = [
      statuses && `status IN (${wanted.map(() => "?")})`,
      branch && "id IN (SELECT task_id FROM task_branches WHERE branch BETWEEN ? AND ?)",
    ].filter(Boolean);
    const source = conditions.length > 0 ? `tasks WHERE ${conditions.join(" AND ")}` : "tasks";
    const values = [...wanted, ...(branch ? [branch, branch + LAST_CHARACTER] : [])];
    const [counted] = this.rows<{ total: number }>(`SELECT count(*) AS total FROM ${source}`, ...values);
    const tasks = this.tasks(
      `${source} ORDER BY created_at DESC, rowid DESC LIMIT CAST(? AS INTEGER)`,
      ...values,
      limit,
    );
    return { tasks, total_count: counted?.total ?? 0 };
  }

  async all(): Promise<Task[]> {
    return this.tasks("tasks ORDER BY created_at, rowid");
  }

  write(id: string, revise: (stored: Task | null) => Task): Promise<Task> {
    return new Promise((resolve, reject) => {
      if (this.pending.push({ id, revise, resolve, reject }) === 1) setImmediate(() => this.flush());
    });
  }

  /** Commits the writes that are waiting. Call it before the file is closed. */
  flush(): void {
    const writes = this.pending.splice(0);
    if (writes.length === 0) return;
    try {
      const answers = this.file.write(() => writes.map((write) => this.carryOut(write)));
      for (const answer of answers) answer();
    } catch (error) {
      for (const { reject } of writes) reject(error);
    }
  }

  /** Returns how to answer once the commit is on disk. One refused write does not fail its neighbours. */
  private carryOut({ id, revise, resolve, reject }: PendingWrite): () => void {
    const { db } = this.file;
    const stored = this.stored(id);
    let task: Task;
    try {
      task = revise(stored);
    } catch (error) {
      return () => reject(error);
    }
    db.run(
      "INSERT INTO tasks VALUES (?1, ?2, ?3, ?4) ON CONFLICT DO UPDATE SET status = ?2, task = ?4",
      ...[id, task.status, task.created_at, JSON.stringify(task)],
    );
    for (const branch of task.branches.filter((name) => !stored?.branches.includes(name))) {
      db.run("INSERT OR IGNORE INTO task_branches VALUES (?, ?)", branch, id);
    }
    return () => resolve(task);
  }

  private stored(id: string): Task | null {
    return this.tasks("tasks WHERE id = ?", id)[0] ?? null;
  }

  private tasks(source: string, ...values: SqlValue[]): Task[] {
    return this.rows<{ task: string }>(`SELECT task FROM ${source}`, ...values).map(({ task }) => JSON.parse(task));
  }

  private rows<Row>(sql: string, ...values: SqlValue[]): Row[] {
    return this.file.read(() => this.file.db.all<Row>(sql, ...values));
  }
}
