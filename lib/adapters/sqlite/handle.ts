/** One native connection to an SQLite file. Its calls are synchronous, and never wait for a lock. */
import { DatabaseSync, type SQLInputValue, type StatementSync } from "node:sqlite";
import { PARAMETER, type Sql, type SqlValue } from "../../registry/sql/fragment.ts";
import type { Row } from "../../registry/sql/port.ts";

const MOST_STATEMENTS_KEPT = 300;
const LARGEST_NUMBER = BigInt(Number.MAX_SAFE_INTEGER);

/** Each method may throw SQLite's own errors. */
export interface Handle {
  readonly database: DatabaseSync;
  all(query: Sql): Row[];
  /** Holds a read lock from its first row to its last. */
  iterate(query: Sql): Iterator<Row>;
  run(text: string, values?: Row): number;
  cache(): Map<string, unknown>;
  forget(): void;
}

/** `node:sqlite` would bind every number as a REAL, and refuses booleans. */
function toParameter(value: SqlValue): SQLInputValue {
  if (typeof value === "number") return Number.isSafeInteger(value) ? BigInt(value) : value;
  return typeof value === "boolean" ? BigInt(value) : value;
}

/** Turns the integers of a row that a number can hold into numbers, in place. */
export function narrowIntegers(row: Row): Row {
  for (let index = 0; index < row.length; index++) {
    const cell = row[index];
    if (typeof cell === "bigint" && cell <= LARGEST_NUMBER && cell >= -LARGEST_NUMBER) {
      (row as SqlValue[])[index] = Number(cell);
    }
  }
  return row;
}

/** Opens a file, or `:memory:`. */
export function openHandle(path: string, readOnly: boolean): Handle {
  const database = new DatabaseSync(path, { readOnly, enableForeignKeyConstraints: true, timeout: 0 });
  const statements = new Map<string, StatementSync>();
  let cache = new Map<string, unknown>();
  let version: unknown;

  function prepare(text: string): StatementSync {
    const statement = database.prepare(text.replaceAll(PARAMETER, "?"));
    statement.setReadBigInts(true);
    statement.setReturnArrays(true);
    return statement;
  }

  function kept(text: string): StatementSync {
    let statement = statements.get(text);
    if (statement === undefined) {
      if (statements.size >= MOST_STATEMENTS_KEPT) statements.clear();
      statements.set(text, statement = prepare(text));
    }
    return statement;
  }

  return {
    database,
    all({ text, values }): Row[] {
      const rows = kept(text).all(...values.map(toParameter)) as unknown as Row[];
      rows.forEach(narrowIntegers);
      return rows;
    },
    iterate: ({ text, values }) => prepare(text).iterate(...values.map(toParameter)) as unknown as Iterator<Row>,
    run: (text, values = []) => Number(kept(text).run(...values.map(toParameter)).changes),
    cache(): Map<string, unknown> {
      // It changes when any other connection commits.
      const [current] = kept("PRAGMA data_version").get() as unknown as Row;
      if (current !== version) [cache, version] = [new Map(), current];
      return cache;
    },
    forget(): void {
      cache = new Map();
    },
  };
}
