import { existsSync } from "node:fs";
import { join } from "node:path";
import { loadConfiguration } from "../config/config.ts";
import { isLive } from "../memory/notes/note.ts";
import { isOutdated } from "../memory/notes/note-view.ts";
import { groupBy, interleave } from "../platform/group-by.ts";
import { openMemory } from "../projects/memory-location.ts";
import { BRIEFING_ITEMS, type Briefing } from "../protocol/daemon.ts";
import { statusesMeant } from "../protocol/tasks.ts";
import type { Note } from "../store/format/note-record.ts";
import { SqliteTaskStore } from "../store/memory/sqlite-task-store.ts";

// `node briefing.cjs ROOT` prints a `Briefing` from memory.db alone, so that a conversation need not wait for a daemon.

async function printBriefing(root: string): Promise<void> {
  const { file, notes: cache } = await openMemory(root, { recover: false });
  try {
    const hasOwnTasks = loadConfiguration(root, {}).settings.store !== "postgres";
    const open = { statuses: statusesMeant("open"), limit: BRIEFING_ITEMS };
    const tasks = hasOwnTasks ? await new SqliteTaskStore(file).list(open) : null;
    cache.refresh();
    const notes = latestNotes(cache.notes(), root);
    console.log(JSON.stringify({ tasks, notes } satisfies Briefing));
  } finally {
    file.close();
  }
}

/** With no index, all that is known is which notes held when their code was last seen. Each file's latest comes first. */
function latestNotes(notes: Note[], root: string): Briefing["notes"] {
  const held = notes
    .filter((note) => note.kind !== "marks" && isLive(note) && !note.borrowed && !isOutdated(note))
    .sort((a, b) => b.updatedAt.localeCompare(a.updatedAt));
  const files = [...groupBy(held, ({ place }) => place.path)].filter(([path]) => existsSync(join(root, path)));
  return interleave(files.map(([, own]) => own))
    .slice(0, BRIEFING_ITEMS)
    .map(({ place, text }) => ({ file: place.path, symbol: place.symbol, text, state: "current" }));
}

void printBriefing(process.argv[2] ?? ".");
