import type { Note, NoteText, Wording } from "../format/note-record.ts";
import type { Database } from "../sqlite.ts";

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
  wording: string | null;
}

export interface StoredNote {
  note: Note;
  /** What a checkout shows unless it has a wording of its own. */
  shared: Wording;
}

/** The repository's notes, joined with where and how one checkout has them. No note and no text is ever deleted. */
export class NoteTable {
  constructor(
    private readonly db: Database,
    private readonly checkout: CheckoutKey,
  ) {}

  isRegistered(): boolean {
    const { id, birth } = this.checkout;
    return !!this.db.first("SELECT 1 FROM checkouts WHERE checkout = ? AND birth = ?", id, birth);
  }

  /** A new worktree inherits nothing from an earlier one at its path. */
  register(): void {
    const { id, birth } = this.checkout;
    if (this.db.first("SELECT 1 FROM checkouts WHERE checkout = ? AND birth != ?", id, birth)) {
      for (const table of ["note_places", "note_wordings"]) this.db.run(`DELETE FROM ${table} WHERE checkout = ?`, id);
    }
    this.db.run("INSERT OR REPLACE INTO checkouts VALUES (?, ?)", id, birth);
  }

  /** The notes that any process has written after `revision`, and the revision to ask from next time. */
  changedSince(revision: number): { stored: StoredNote[]; revision: number } {
    const rows = this.db.all<NoteRow>(
      `SELECT id, revision, content, last_place, place, synced, wording FROM notes
       LEFT JOIN note_places AS p ON p.checkout = ?1 AND p.note_id = id
       LEFT JOIN note_wordings AS w ON w.checkout = ?1 AND w.note_id = id
       WHERE revision > ?2 ORDER BY revision`,
      ...[this.checkout.id, revision],
    );
    return { stored: rows.map(storedOf), revision: rows.at(-1)?.revision ?? revision };
  }

  put({ note, shared }: StoredNote, revision: number): void {
    const { id, kind, addresses, place, borrowed, synced } = note;
    const placeJson = JSON.stringify(place);
    const own = JSON.stringify(wordingOf(note));
    this.db.run(
      `INSERT INTO notes VALUES (?1, ?2, ?3, ?4)
       ON CONFLICT DO UPDATE SET revision = ?2, content = ?3, last_place = iif(?5, ?4, last_place)`,
      ...[id, revision, JSON.stringify({ kind, addresses, ...shared }), placeJson, Number(place.sighting !== null)],
    );
    if (own === JSON.stringify(wordingOf(shared))) {
      this.db.run("DELETE FROM note_wordings WHERE note_id = ? AND checkout = ?", id, this.checkout.id);
    } else {
      this.db.run("INSERT OR REPLACE INTO note_wordings VALUES (?, ?, ?)", id, this.checkout.id, own);
    }
    if (borrowed) return;
    this.db.run(
      "INSERT INTO note_places VALUES (?1, ?2, ?3, ?4) ON CONFLICT DO UPDATE SET place = ?3, synced = ?4",
      ...[this.checkout.id, id, placeJson, JSON.stringify(synced)],
    );
  }

  /** Makes `shared` their own for the checkouts that show it, so that it can change without them. */
  unshare(id: string, shared: Wording): void {
    this.db.run("INSERT OR IGNORE INTO note_wordings SELECT ?, checkout, ? FROM checkouts", id, JSON.stringify(shared));
  }

  /** Has the checkouts that show `text`, or nothing, show the shared wording again. */
  share(id: string, text: string): void {
    this.db.run(
      "DELETE FROM note_wordings WHERE note_id = ? AND (wording -> 'text' = ? OR wording ->> 'removed' IS NOT NULL)",
      ...[id, JSON.stringify(text)],
    );
  }

  addText({ id, text, fingerprint, updatedAt }: Note): void {
    const row = [id, JSON.stringify(text), fingerprint, updatedAt];
    this.db.run("INSERT OR REPLACE INTO note_texts VALUES (?, ?, ?, ?)", ...row);
  }

  /** Every text that the note has had in any checkout, the latest first. */
  textsOf(id: string): NoteText[] {
    const rows = this.db.all<NoteText>(
      "SELECT text, fingerprint, at FROM note_texts WHERE note_id = ? ORDER BY rowid DESC",
      id,
    );
    return rows.map((row) => ({ ...row, text: JSON.parse(row.text) }));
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

export function wordingOf({ text, fingerprint, earlier, updatedAt, removed }: Wording): Wording {
  return { text, fingerprint, earlier, updatedAt, removed };
}

function storedOf({ id, content, last_place, place, synced, wording }: NoteRow): StoredNote {
  const { kind, addresses = [], ...shared } = JSON.parse(content);
  const note: Note = {
    ...wordingOf(wording ? JSON.parse(wording) : shared),
    id,
    kind,
    addresses,
    place: JSON.parse(place ?? last_place),
    borrowed: place === null,
    synced: JSON.parse(synced ?? "null"),
  };
  return { note, shared };
}
