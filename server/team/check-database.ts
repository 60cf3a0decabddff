import type { Settings } from "../config/settings.ts";
import { PostgresDatabase } from "../store/postgres/database.ts";
import { describeServer } from "../store/postgres/extension.ts";

/** Says what the configured database runs, or rejects with the fix. It changes nothing there. */
export async function checkDatabase({ database_url }: Settings): Promise<string> {
  const database = new PostgresDatabase(database_url);
  try {
    return await describeServer(database);
  } finally {
    await database.close();
  }
}
