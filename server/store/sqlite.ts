import { existsSync, writeFileSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import Libsql from "libsql";
import AsyncLibsql from "libsql/promise";
import { codeOf } from "../platform/errors.ts";

export type SqlValue = string | number | null | Uint8Array;

/** A SQLite connection with cached statements and typed rows. Values are always bound, never spliced into SQL. */
export class Database {
  private connection: Libsql.Database;
  private readonly statements = new Map<string, Libsql.Statement>();
  private inTransaction = false;

  constructor(readonly path: string) {
    this.connection = new Libsql(path);
    this.exec("PRAGMA busy_timeout = 10000");
  }

  exec(sql: string): void {
    this.connection.exec(sql);
  }

  /** Falls back to a rollback journal where the file system has no shared memory maps, as on some network and VM mounts. */
  useWriteAheadLog(): void {
    // So that no process switches the file back under another.
    const marker = `${this.path}-no-wal`;
    if (existsSync(marker)) return;
    try {
      this.exec("PRAGMA journal_mode = WAL; SELECT count(*) FROM sqlite_master");
    } catch (error) {
      if (!codeOf(error)?.startsWith("SQLITE_IOERR_SHM")) throw error;
      // A connection that has the file to itself can read and leave the log without shared memory.
      this.close();
      this.connection = new Libsql(this.path);
      this.exec(`PRAGMA busy_timeout = 10000; PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = DELETE;
                 PRAGMA locking_mode = NORMAL; SELECT count(*) FROM sqlite_master`);
      writeFileSync(marker, "");
    }
  }

  run(sql: string, ...values: SqlValue[]): { changes: number; rowId: number } {
    const { changes, lastInsertRowid } = this.prepare(sql).run(values);
    return { changes, rowId: Number(lastInsertRowid) };
  }

  /** `Row` is the caller's word for what its SQL selects. A BLOB arrives as an `ArrayBuffer`. */
  all<Row>(sql: string, ...values: SqlValue[]): Row[] {
    return this.prepare(sql).all(values) as Row[];
  }

  first<Row>(sql: string, ...values: SqlValue[]): Row | undefined {
    return this.all<Row>(sql, ...values)[0];
  }

  /** Takes the write lock at once, so that two processes wait for each other rather than fail. Nested calls join in. */
  transaction<Result>(work: () => Result): Result {
    if (this.inTransaction) return work();
    this.exec("BEGIN IMMEDIATE");
    this.inTransaction = true;
    try {
      const result = work();
      this.exec("COMMIT");
      return result;
    } catch (error) {
      // SQLite has already rolled back after some errors, a full disk among them.
      if (this.connection.inTransaction) this.exec("ROLLBACK");
      throw error;
    } finally {
      this.inTransaction = false;
    }
  }

  /** Takes the read lock once for all the statements of `work`, which must not write. Each would take and free it. */
  reading<Result>(work: () => Result): Result {
    if (this.connection.inTransaction) return work();
    this.exec("BEGIN");
    try {
      return work();
    } finally {
      if (this.connection.inTransaction) this.exec("COMMIT");
    }
  }

  /** The file stays open until `releaseClosedDatabases`. */
  close(): void {
    this.statements.clear();
    this.connection.close();
  }

  private prepare(sql: string): Libsql.Statement {
    let statement = this.statements.get(sql);
    if (!statement) {
      statement = this.connection.prepare(sql);
      this.statements.set(sql, statement);
    }
    return statement;
  }
}

/** Writes a compact copy of a database, on a thread of the driver's, since a large one takes seconds. */
export async function vacuumInto(source: string, target: string): Promise<void> {
  const connection = new AsyncLibsql(source, {});
  try {
    // Only `exec` leaves the event loop, and it binds nothing. A blob literal needs no quoting.
    const name = `CAST(x'${Buffer.from(target).toString("hex")}' AS TEXT)`;
    await connection.exec(`PRAGMA busy_timeout = 10000; VACUUM INTO ${name}`);
  } finally {
    connection.close();
  }
}

/**
 * libsql cannot finalise a statement, and holds a closed database's file until all of them have been collected. That
 * leaks descriptors, and Windows neither deletes nor renames an open file.
 */
export async function releaseClosedDatabases(): Promise<void> {
  setFlagsFromString("--expose-gc");
  const collect: () => void = runInNewContext("gc");
  // The caller's frames must be gone first, and finalisers run in the turn after a collection.
  await setImmediate();
  collect();
  await setImmediate();
}
