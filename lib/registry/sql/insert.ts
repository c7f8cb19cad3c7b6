/** Writes any number of rows, each database in its fastest way. */
import { chunks } from "../../result/mod.ts";
import { MAX_TIME, MIN_TIME } from "../../time/mod.ts";
import type { Database } from "./connect.ts";
import type { TypedColumn } from "./dialect.ts";
import { encodeUuid, type ValueType } from "./encoding.ts";
import { join, PARAMETER, quote, raw, sql } from "./fragment.ts";
import type { Row } from "./port.ts";

/** How many items travel in one statement. */
export const CHUNK_ROWS = 10_000;

/** A column to write. A timespan takes two cells of a row, a timestamp is text, and a serial key takes none. */
export interface InsertColumn {
  readonly name: string;
  readonly type: ValueType | "timespan" | "timestamp" | "serial";
}

/** What a row whose primary key is taken does: it is dropped, or overwrites the other columns. */
export type OnConflict = "skip" | { readonly replaceByKey: readonly string[] };

/** Waits for all of some statements that were sent together, and throws the first failure among them. */
export async function together<Sent extends readonly Promise<unknown>[] | []>(
  statements: Sent,
): Promise<{ -readonly [Index in keyof Sent]: Awaited<Sent[Index]> }> {
  for (const outcome of await Promise.allSettled<unknown>(statements)) {
    if (outcome.status === "rejected") throw outcome.reason;
  }
  return Promise.all(statements);
}

/** Runs a query for each chunk of some items, and gives all the rows. */
export async function inChunks<A>(
  items: readonly A[],
  query: (chunk: readonly A[], offset: number) => Promise<Row[]>,
): Promise<Row[]> {
  if (items.length <= CHUNK_ROWS) return items.length === 0 ? [] : query(items, 0);
  const results: Row[][] = [];
  for (const chunk of chunks(items, CHUNK_ROWS)) results.push(await query(chunk, results.length * CHUNK_ROWS));
  return results.flat();
}

/** The cells that a column takes in a row, which are also its columns on SQLite. */
export function cellsOf({ name, type }: InsertColumn): TypedColumn[] {
  if (type === "serial") return [];
  if (type === "timespan") return [{ name: `${name}_begin`, type: "int" }, { name: `${name}_end`, type: "int" }];
  return [{ name, type: type === "timestamp" ? "string" : type }];
}

function postgresqlValue(column: InsertColumn): string {
  const [first, second] = cellsOf(column).map(({ name }) => quote(name));
  if (column.type !== "timespan") return column.type === "timestamp" ? `${first}::timestamp` : first;
  const range = `int8range(NULLIF(${first}, ${MIN_TIME}), NULLIF(${second}, ${MAX_TIME}))`;
  return `CASE WHEN ${first} < ${second} THEN ${range} WHEN ${first} IS NOT NULL THEN 'empty' END`;
}

function conflictClause(names: readonly string[], onConflict: OnConflict | undefined): string {
  if (onConflict === undefined) return "";
  if (onConflict === "skip") return "ON CONFLICT DO NOTHING";
  const key = onConflict.replaceByKey.map(quote);
  const updates = names.filter((name) => !key.includes(name)).map((name) => `${name} = excluded.${name}`);
  return `ON CONFLICT (${key}) DO ${updates.length === 0 ? "NOTHING" : `UPDATE SET ${updates}`}`;
}

/** Inserts rows, and gives the number written. Its statements are sent before it first waits. */
export async function insertRows(
  { connection, dialect }: Database,
  table: string,
  columns: readonly InsertColumn[],
  rows: readonly Row[],
  onConflict?: OnConflict,
): Promise<number> {
  if (rows.length === 0) return 0;
  const cells = columns.flatMap(cellsOf);
  const names = (dialect.name === "sqlite" ? cells : columns).map(({ name }) => quote(name));
  const head = `INSERT INTO ${quote(table)} (${names})`;
  const tail = conflictClause(names, onConflict);
  if (connection.runEach !== undefined) {
    const isUuid = cells.map(({ type }) => type === "uuid");
    const encode = (row: Row): Row => row.map((cell, index) => isUuid[index] ? encodeUuid(cell as string) : cell);
    const text = `${head} VALUES (${cells.map(() => PARAMETER)}) ${tail}`;
    return connection.runEach(text, isUuid.includes(true) ? rows.map(encode) : rows);
  }
  const values = columns.map((column) =>
    column.type === "serial" ? dialect.nextSerial(table, column.name) : raw(postgresqlValue(column))
  );
  const select = sql`${raw(head)} SELECT ${join(values)} FROM`;
  const counts = await together(
    chunks(rows, CHUNK_ROWS).map((chunk) =>
      connection.run(sql`${select} ${dialect.rows(cells, chunk)} r ${raw(tail)}`)
    ),
  );
  return counts.reduce((sum, count) => sum + count);
}
