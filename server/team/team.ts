import { hostname } from "node:os";
import { Tasks } from "../memory/tasks.ts";
import { BrainError } from "../platform/errors.ts";
import type { Checkout, Migrated, Repository } from "../protocol/team.ts";
import { deleteCheckout, listCheckouts } from "../store/postgres/checkouts.ts";
import type { PostgresDatabase } from "../store/postgres/database.ts";
import { PostgresTaskStore } from "../store/postgres/postgres-task-store.ts";
import type { TaskStore } from "../store/task-store.ts";
import type { Databases, Lease } from "./databases.ts";
import { checkoutIdOf, repositoryOf } from "./identity.ts";

export interface JoinOptions {
  root: string | null;
  indexDir: string;
  databases: Databases;
  url: string | null;
}

/** A checkout must fit all that is given. */
interface Pruning {
  unusedDays?: number | undefined;
  /** The start of its id. */
  checkout?: string | undefined;
  dryRun: boolean;
}

const DAY_MS = 86_400_000;

/** A project's place in the team's database. Joining connects to nothing, so it works while the database is down. */
export class Team {
  readonly database: PostgresDatabase;
  readonly tasks: TaskStore;

  static async join({ root, indexDir, databases, url }: JoinOptions): Promise<Team> {
    const repository = await repositoryOf(root, indexDir);
    const checkout = { id: checkoutIdOf(repository, indexDir), repository, host: hostname(), path: root ?? indexDir };
    return new Team(databases.lease(url), checkout);
  }

  private constructor(
    private readonly lease: Lease,
    readonly checkout: { id: string; repository: Repository; host: string; path: string },
  ) {
    this.database = lease.database;
    this.tasks = new PostgresTaskStore(lease.database, checkout.repository);
  }

  /** Everyone's, by repository, the most recently used first. */
  async checkouts(): Promise<Checkout[]> {
    const stored = await listCheckouts(this.database);
    return stored.map(({ id, repository, host, path, branch, files, chunks, used_at }) => {
      return { id, repository, host, path, branch, files, chunks, used_at };
    });
  }

  /** Returns those that it deleted. One that is still in use is uploaded again by its next search. */
  async prune({ unusedDays, checkout: prefix, dryRun }: Pruning): Promise<Checkout[]> {
    const named = (await this.checkouts()).filter(({ id }) => id.startsWith(prefix?.toLowerCase() ?? ""));
    if (prefix && named.length !== 1) {
      const problem = named.length > 1 ? "Several checkouts have" : "No checkout has";
      throw new BrainError("invalid", `${problem} an id that starts with ${prefix}. \`brain checkouts\` lists them.`);
    }
    const old = named.filter(({ used_at }) => !unusedDays || Date.now() - Date.parse(used_at) > unusedDays * DAY_MS);
    if (!dryRun) for (const checkout of old) await deleteCheckout(this.database, checkout);
    return old;
  }

  leave(): Promise<void> {
    return this.lease.release();
  }
}

/** Copies the repository's tasks into one store from the other, whichever is in use. The source keeps them too. */
export async function migrateTasks(options: JoinOptions, local: TaskStore, to: Migrated["to"]): Promise<Migrated> {
  const team = await Team.join(options);
  try {
    const [source, target] = to === "postgres" ? [local, team.tasks] : [team.tasks, local];
    const tasks = await source.all();
    const adopter = new Tasks(target);
    // One by one, which keeps the order of tasks that were made in the same millisecond.
    for (const task of tasks) await adopter.adopt([task]);
    return { to, repository: team.checkout.repository, tasks: tasks.length };
  } finally {
    await team.leave();
  }
}
