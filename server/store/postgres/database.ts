import { createRequire } from "node:module";
import type { Sql, TransactionSql } from "postgres";
import { parseAddress } from "./address.ts";
import { DatabaseError, explain, isFromDriver, isMissingTable } from "./errors.ts";
import { migrate } from "./migrations.ts";

const MAX_CONNECTIONS = 20;
const PROBE_INTERVAL_MS = 2000;

/** A pool of connections to the team's database. It connects and migrates on first use, and again after an outage. */
export class PostgresDatabase {
  /** Set from a failure to connect until the next success. A probe keeps trying, so that readers need not. */
  outage: DatabaseError | null = null;
  /** Without credentials. */
  readonly address: string;
  private readonly sql: Sql;
  private migrated: Promise<void> | null = null;
  private probe: NodeJS.Timeout | undefined;
  private closed = false;

  constructor(url: string | null) {
    const { shown, parameters } = parseAddress(url);
    // Loaded only for this store. In a CommonJS bundle, `import()` would wrap its default export twice.
    const { default: postgres }: typeof import("postgres") = createRequire(import.meta.url)("postgres");
    this.address = shown;
    this.sql = postgres(url ?? "", {
      max: Math.max(1, Math.min(MAX_CONNECTIONS, Math.floor(Number(parameters.get("max"))) || MAX_CONNECTIONS)),
      // Behind a pooler such as PgBouncer, the next statement may reach a session that has not prepared it.
      prepare: parameters.get("prepare") === "true",
      connect_timeout: 5,
      query_timeout: 60,
      idle_timeout: 60,
      backoff: () => 0,
      onnotice: () => {},
      connection: { application_name: "brain" },
    });
  }

  /** Whatever the driver throws becomes a `DatabaseError`. */
  use<Result>(work: (sql: Sql) => PromiseLike<Result>): Promise<Result> {
    return this.inspect(async (sql) => {
      this.migrated ??= migrate(sql);
      await this.migrated;
      return work(sql);
    });
  }

  /** Like `use`, but leaves the schema as it is. */
  async inspect<Result>(work: (sql: Sql) => PromiseLike<Result>): Promise<Result> {
    try {
      const result = await work(this.sql);
      this.outage = null;
      return result;
    } catch (error) {
      // What comes back may be an empty database, or another version of this one.
      this.migrated = null;
      if (!isFromDriver(error)) throw error;
      const explained = explain(error, this.address);
      if (explained.isOutage || isMissingTable(error)) this.probeSoon(explained);
      throw explained;
    }
  }

  /** A transaction that runs alone among those, on any machine, that name the same `lock`. */
  async locked<Result>(lock: string, work: (sql: TransactionSql) => Promise<Result>): Promise<Result> {
    const { result } = await this.use((pool) =>
      pool.begin("isolation level read committed", async (sql) => {
        // A laptop that falls asleep here must not keep its team waiting.
        await sql`SELECT set_config('idle_in_transaction_session_timeout', '30s', true),
          pg_advisory_xact_lock(hashtextextended(${`brain ${lock}`}, 0))`;
        return { result: await work(sql) };
      }),
    );
    return result;
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.probe);
    await this.sql.end({ timeout: 2 });
  }

  private probeSoon(outage: DatabaseError): void {
    this.outage = outage;
    clearTimeout(this.probe);
    if (this.closed) return;
    const probe = (): Promise<unknown> =>
      this.use((sql) => sql`SELECT 1`).catch((error) => {
        // The server answers again, though with a refusal that the next request will report.
        if (!(error instanceof DatabaseError && error.isOutage)) this.outage = null;
      });
    this.probe = setTimeout(probe, PROBE_INTERVAL_MS).unref();
  }
}
