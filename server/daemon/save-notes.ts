import { realpathSync } from "node:fs";
import { join } from "node:path";
import { FileSync } from "../memory/notes/file-sync.ts";
import { mainRootOf } from "../platform/git.ts";
import { ensureMemoryFolder, noteCacheOf } from "../projects/memory-folder.ts";
import { MemoryFile } from "../store/sqlite/memory-file.ts";

// `node save-notes.cjs ROOT` saves a checkout's annotations file when no daemon can. It opens no index and leaves
// nothing running. A damaged memory.db is left for the daemon, which can tell the user.

function saveNotes(root: string): void {
  const mainRoot = mainRootOf(root);
  const file = new MemoryFile(join(ensureMemoryFolder(mainRoot), "memory.db"));
  try {
    new FileSync(noteCacheOf(file, root, mainRoot), root).save();
  } finally {
    file.close();
  }
}

saveNotes(realpathSync(process.argv[2] ?? "."));
