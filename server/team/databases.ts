import type { Settings } from "../config/settings.ts";
import { PostgresDatabase } from "../store/postgres/database.ts";
import { describeServer } from "../store/postgres/extension.ts";

export interface Lease {
  database: PostgresDatabase;
  release(): Promise<void>;
}

/** Gives all the projects of a daemon the same connections to a database, and closes them after the last. */
export class Databases {
  private readonly open = new Map<string | null, { database: PostgresDatabase; users: Set<symbol> }>();

  lease(url: string | null): Lease {
    const entry = this.open.get(url) ?? { database: new PostgresDatabase(url), users: new Set() };
    this.open.set(url, entry);
    const user = Symbol();
    entry.users.add(user);
    const release = async (): Promise<void> => {
      if (!entry.users.delete(user) || entry.users.size > 0) return;
      this.open.delete(url);
      await entry.database.close();
    };
    return { database: entry.database, release };
  }
}

/** Says what the configured database runs, or rejects with the fix. It changes nothing there. */
export async function checkDatabase({ database_url }: Settings): Promise<string> {
  const database = new PostgresDatabase(database_url);
  try {
    return await describeServer(database);
  } finally {
    await database.close();
  }
}
