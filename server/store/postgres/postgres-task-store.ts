import type { Task, TaskList } from "../../protocol/tasks.ts";
import type { Repository } from "../../protocol/team.ts";
import type { TaskFilter, TaskStore } from "../task-store.ts";
import type { PostgresDatabase } from "./database.ts";
import { type Queries, register } from "./queries.ts";

type TaskRows = { task: string }[];

/** The tasks of everyone on one repository. PostgreSQL's text holds no NUL, so a task is JSON and its branches are bytes. */
export class PostgresTaskStore implements TaskStore {
  constructor(
    private readonly database: PostgresDatabase,
    private readonly repository: Repository,
  ) {}

  get(id: string): Promise<Task | null> {
    return this.database.use((sql) => this.stored(sql, id));
  }

  async idsStartingWith(prefix: string, limit: number): Promise<string[]> {
    const rows = await this.database.use(
      (sql) => sql<{ id: string }[]>`SELECT id FROM brain.tasks
        WHERE repository_id = ${this.repository.id} AND starts_with(id, ${asText(prefix)}) ORDER BY id LIMIT ${limit}`,
    );
    return rows.map(({ id }) => id);
  }

  async list({ statuses, branch, limit }: TaskFilter): Promise<TaskList> {
    const rows = await this.database.use(
      (sql) => sql<{ task: string; total: number }[]>`
        SELECT task, count(*) OVER ()::integer AS total FROM brain.tasks WHERE repository_id = ${this.repository.id}
        ${statuses ? sql`AND status = ANY(${[...statuses]}::text[])` : sql``}
        ${branch ? sql`AND EXISTS (SELECT FROM unnest(branches) name WHERE position(${Buffer.from(branch)}::bytea IN name) = 1)` : sql``}
        ORDER BY created_at DESC, sequence DESC LIMIT ${limit}`,
    );
    return { tasks: tasksOf(rows), total_count: rows[0]?.total ?? 0 };
  }

  async all(): Promise<Task[]> {
    const rows = await this.database.use(
      (sql) =>
        sql<TaskRows>`SELECT task FROM brain.tasks WHERE repository_id = ${this.repository.id} ORDER BY created_at, sequence`,
    );
    return tasksOf(rows);
  }

  write(id: string, revise: (stored: Task | null) => Task): Promise<Task> {
    // A row lock would not cover a task that two writers both find missing.
    return this.database.locked(`task ${asText(id)}`, async (sql) => {
      const stored = await this.stored(sql, id);
      const task = revise(stored);
      if (!stored) await register(sql, this.repository);
      await sql`
        INSERT INTO brain.tasks (repository_id, id, status, created_at, branches, task)
        VALUES (${this.repository.id}, ${id}, ${task.status}, ${task.created_at},
          ${task.branches.map((name) => Buffer.from(name))}::bytea[], ${JSON.stringify(task)})
        ON CONFLICT (repository_id, id)
        DO UPDATE SET status = excluded.status, branches = excluded.branches, task = excluded.task`;
      return task;
    });
  }

  private async stored(sql: Queries, id: string): Promise<Task | null> {
    const rows = await sql<TaskRows>`
      SELECT task FROM brain.tasks WHERE repository_id = ${this.repository.id} AND id = ${asText(id)}`;
    return tasksOf(rows)[0] ?? null;
  }
}

function tasksOf(rows: TaskRows): Task[] {
  return rows.map(({ task }) => JSON.parse(task));
}

/** For an id as a user typed it. No real one holds either character. */
function asText(id: string): string {
  return id.replaceAll("\0", "\ufffd");
}
