import type { Note } from "../note-record.ts";
import type { Database } from "./database.ts";

interface CheckoutKey {
  /** Its root; "" for the main checkout, which takes memory.db along when it moves. */
  id: string;
  /** Tells it from an earlier worktree at the same path. */
  birth: string;
}

interface NoteRow {
  id: string;
  revision: number;
  content: string;
  last_place: string;
  place: string | null;
  synced: string | null;
}

/** The repository's notes, joined with where one checkout has them. No row is ever deleted. */
export class NoteTable {
  constructor(
    private readonly db: Database,
    private readonly checkout: CheckoutKey,
  ) {}

  /** The notes that any process has written after `revision`, and the revision to ask from next time. */
  changedSince(revision: number): { notes: Note[]; revision: number } {
    const rows = this.db.all<NoteRow>(
      `SELECT id, revision, content, last_place, place, synced FROM notes
       LEFT JOIN note_places ON checkout = ? AND note_id = id WHERE revision > ? ORDER BY revision`,
      this.checkout.id,
      revision,
    );
    return { notes: rows.map(noteOf), revision: rows.at(-1)?.revision ?? revision };
  }

  put({ id, place, borrowed, synced, ...content }: Note, revision: number): void {
    const placeJson = JSON.stringify(place);
    this.db.run(
      `INSERT INTO notes VALUES (?1, ?2, ?3, ?4)
       ON CONFLICT DO UPDATE SET revision = ?2, content = ?3, last_place = ?4`,
      ...[id, revision, JSON.stringify(content), placeJson],
    );
    if (borrowed) return;
    this.db.run(
      "INSERT INTO note_places VALUES (?1, ?2, ?3, ?4) ON CONFLICT DO UPDATE SET place = ?3, synced = ?4",
      ...[this.checkout.id, id, placeJson, JSON.stringify(synced)],
    );
  }

  /** Whether the notes' `synced` fields describe a file that this very checkout had. */
  hasBase(): boolean {
    const { id, birth } = this.checkout;
    return !!this.db.first("SELECT 1 FROM synced_checkouts WHERE checkout = ? AND birth = ?", id, birth);
  }

  setHasBase(hasBase: boolean): void {
    const { id, birth } = this.checkout;
    if (hasBase === this.hasBase()) return;
    if (hasBase) this.db.run("INSERT OR REPLACE INTO synced_checkouts VALUES (?, ?)", id, birth);
    else this.db.run("DELETE FROM synced_checkouts WHERE checkout = ?", id);
  }
}

function noteOf({ id, content, last_place, place, synced }: NoteRow): Note {
  return {
    ...JSON.parse(content),
    id,
    place: JSON.parse(place ?? last_place),
    borrowed: place === null,
    synced: JSON.parse(synced ?? "null"),
  };
}
