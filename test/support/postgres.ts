import { randomUUID } from "node:crypto";
import { PGlite } from "@electric-sql/pglite";
import { vector } from "@electric-sql/pglite-pgvector";
import { PGLiteSocketServer } from "@electric-sql/pglite-socket";
import postgres from "postgres";
import { afterAll, beforeAll, beforeEach, onTestFinished } from "vitest";
import type { Settings } from "../../server/config/settings.ts";
import { PostgresDatabase } from "../../server/store/postgres/database.ts";
import { createRepository, type Files, type Repository } from "./repository.ts";

interface TestDatabase {
  url: string;
  /** For looking behind Brain's back. */
  sql: postgres.Sql;
  settings: Partial<Settings>;
}

/** A database with pgvector, emptied before each test: a scratch one on TEST_DATABASE_URL's server, or else PGlite. */
export function useDatabase(): TestDatabase {
  const database = {} as TestDatabase;
  let dispose: () => Promise<void>;
  beforeAll(async () => {
    const server = process.env.TEST_DATABASE_URL;
    [database.url, dispose] = await (server ? scratchDatabaseOn(server) : startPglite());
    database.sql = postgres(database.url, { max: 1, onnotice: () => {} });
    database.settings = { store: "postgres", database_url: database.url };
  });
  beforeEach(async () => {
    await database.sql`DROP SCHEMA IF EXISTS brain CASCADE`;
  });
  afterAll(async () => {
    await database.sql.end();
    await dispose();
  });
  return database;
}

/** Brain's own pool, closed when the running test ends. */
export function openDatabase(url: string): PostgresDatabase {
  const database = new PostgresDatabase(url);
  onTestFinished(() => database.close());
  return database;
}

/** One person's copy of the repository at `remote`, which is never contacted. */
export function createClone(files: Files, remote = "https://example.com/acme/shop.git"): Repository {
  const repository = createRepository(files);
  repository.git("remote", "add", "origin", remote);
  return repository;
}

async function startPglite(): Promise<[string, () => Promise<void>]> {
  const db = await PGlite.create({ extensions: { vector } });
  const server = new PGLiteSocketServer({ db, host: "127.0.0.1", port: 0, maxConnections: 20 });
  await server.start();
  // All connections share one session, in which two of the same pool would give their statements the same names.
  return [`postgres://postgres@${server.getServerConn()}/postgres?max=1`, () => server.stop().then(() => db.close())];
}

async function scratchDatabaseOn(server: string): Promise<[string, () => Promise<void>]> {
  const admin = postgres(server, { max: 1 });
  const name = `brain_test_${randomUUID().slice(0, 8)}`;
  await admin`CREATE DATABASE ${admin(name)}`;
  const url = Object.assign(new URL(server), { pathname: name });
  return [url.href, () => admin`DROP DATABASE ${admin(name)} WITH (FORCE)`.then(() => admin.end())];
}
