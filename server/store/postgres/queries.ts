import type { PendingQuery, Row, Sql, TransactionSql } from "postgres";
import type { Repository } from "../../protocol/team.ts";

/** The pool, or one transaction. */
export type Queries = Sql | TransactionSql;

/** Part of a statement. */
export type Fragment = PendingQuery<Row[]>;

/** A repository gets its row with the first thing that is stored for it. */
export async function register(sql: Queries, { id, name }: Repository): Promise<void> {
  await sql`INSERT INTO brain.repositories VALUES (${id}, ${name}) ON CONFLICT DO NOTHING`;
}

/** Ids are `bigint`, which the driver reads as text. */
export function idsOf(rows: readonly { id: string }[]): number[] {
  return rows.map(({ id }) => Number(id));
}
