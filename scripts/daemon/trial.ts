import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { BrainError } from "../../server/platform/errors.ts";
import { isInitialised } from "../../server/platform/project-root.ts";
import type { QueryReply } from "../../server/protocol/search.ts";
import { Connection } from "./connection.ts";
import { ensureDaemon } from "./launch.ts";
import { stopDaemon } from "./stop.ts";

const SEARCH = { path: "/commands/search", body: { input: { query: "total price" }, terminal: null } };

/** Runs a real search, and stops a daemon that it had to start. Where Brain is not in use yet, in a scratch project. */
export async function trySearch(root: string | null): Promise<string> {
  if (root && isInitialised(root)) {
    const { runtime, started } = await ensureDaemon(root, {
      policy: "always",
      automatic: true,
      flags: {},
      notify() {},
    });
    try {
      const connection = Connection.to(runtime);
      const { indexed_folders } = await connection.request<{ indexed_folders: string[] }>({ path: "/health/status" });
      if (indexed_folders.length > 0) return await connection.request(SEARCH).then(() => "A search works here");
    } finally {
      if (started) await stopDaemon(root);
    }
  }
  await searchScratchProject();
  return "A search works in a scratch project";
}

async function searchScratchProject(): Promise<void> {
  const root = realpathSync.native(mkdtempSync(join(tmpdir(), "brain-doctor-")));
  // Nothing of it may reach a provider or a team.
  const flags = {
    mode: "project",
    store: "sqlite",
    embedding_provider: "builtin",
    summary_provider: null,
    port: 0,
  } as const;
  try {
    writeFileSync(join(root, "cart.py"), "def total_price(cart):\n    return sum(cart)\n");
    const { runtime } = await ensureDaemon(root, { policy: "always", automatic: true, flags, notify() {} });
    const { results, warnings } = (await Connection.to(runtime).request<{ reply: QueryReply }>(SEARCH)).reply;
    if (results.length === 0)
      throw new BrainError("unavailable", `A trial search found nothing. ${warnings.join(" ")}`);
  } finally {
    await stopDaemon(root, { force: true }).catch(() => {});
    rmSync(root, { recursive: true, force: true, maxRetries: 5 });
  }
}
