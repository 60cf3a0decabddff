import { realpathSync } from "node:fs";
import { FileSync } from "../memory/notes/file-sync.ts";
import { openMemory } from "../projects/memory-location.ts";

// `node save-notes.cjs ROOT` saves a checkout's annotations file when no daemon can. It opens no index and leaves
// nothing running. A damaged memory.db is left for the daemon, which can tell the user.

async function saveNotes(root: string): Promise<void> {
  const { file, notes } = await openMemory(root, { recover: false });
  try {
    new FileSync(notes, root).save();
  } finally {
    file.close();
  }
}

void saveNotes(realpathSync(process.argv[2] ?? "."));
