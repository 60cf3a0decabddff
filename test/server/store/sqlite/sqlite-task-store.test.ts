import { join } from "node:path";
import { onTestFinished } from "vitest";
import { MemoryFile } from "../../../../server/store/memory/memory-file.ts";
import { SqliteTaskStore } from "../../../../server/store/memory/sqlite-task-store.ts";
import { createFolder } from "../../../support/repository.ts";
import { taskStoreContract } from "../../../support/task-store-contract.ts";

taskStoreContract(() => {
  const file = new MemoryFile(join(createFolder(), "memory.db"), { recover: false });
  onTestFinished(() => file.close());
  return new SqliteTaskStore(file);
});
