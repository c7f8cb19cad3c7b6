/** One native connection to an SQLite file. Its calls are synchronous, and never wait for a lock. */
import { DatabaseSync, type SQLInputValue, type StatementSync } from "node:sqlite";
import { PARAMETER, type Sql, type SqlValue } from "../../registry/sql/fragment.ts";
import type { Row } from "../../registry/sql/port.ts";

/** How many rows each batch has, but the last. */
export const BATCH_ROWS = 2000;

const MOST_STATEMENTS_KEPT = 300;
const LARGEST_NUMBER = BigInt(Number.MAX_SAFE_INTEGER);
const SMALLEST_NUMBER = -LARGEST_NUMBER;

/** Each method may throw SQLite's own errors. */
export interface Handle {
  readonly database: DatabaseSync;
  all(query: Sql): Row[];
  /** The rows of a `SELECT` in batches. It holds a read lock from the first to the last. */
  batches(query: Sql): Iterator<Row[]>;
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
function narrowIntegers(row: Row): Row {
  for (let index = 0; index < row.length; index++) {
    const cell = row[index];
    if (typeof cell === "bigint" && cell <= LARGEST_NUMBER && cell >= SMALLEST_NUMBER) {
      (row as SqlValue[])[index] = Number(cell);
    }
  }
  return row;
}

/**
 * A query that hands each of its rows to the function `collect`, and stops only when that says so. A row costs a third
 * of what it does from `iterate`. The offset keeps SQLite from moving the call in among the query's own conditions.
 * It gives 1 for each full batch and 0 at its end: Deno's `iterate` takes any failure for the end, and throws nothing.
 */
function collecting(query: string, width: number): string {
  const cells = Array.from({ length: width }, (_, index) => `c${index}`);
  return `WITH _rows(${cells}) AS (${query})
    SELECT 1 FROM (SELECT * FROM _rows LIMIT -1 OFFSET 0) WHERE collect(${cells}) UNION ALL SELECT 0`;
}

/** Opens a file, or `:memory:`. */
export function openHandle(path: string, readOnly: boolean): Handle {
  const database = new DatabaseSync(path, { readOnly, enableForeignKeyConstraints: true });
  // Deno takes the option `timeout: 0` for five seconds, during which nothing else in the process would run.
  database.exec("PRAGMA busy_timeout = 0");
  const statements = new Map<string, StatementSync>();
  let cache = new Map<string, unknown>();
  let version: unknown;
  let collected: Row[] | undefined;
  database.function(
    "collect",
    { varargs: true, useBigIntArguments: true, directOnly: true },
    (...row) => Number(collected?.push(narrowIntegers(row as Row)) === BATCH_ROWS),
  );

  function prepare(text: string): StatementSync {
    const statement = database.prepare(text.replaceAll(PARAMETER, "?"));
    statement.setReadBigInts(true);
    statement.setReturnArrays(true);
    return statement;
  }

  function keep(key: string, statement: StatementSync): StatementSync {
    if (statements.size >= MOST_STATEMENTS_KEPT) statements.clear();
    statements.set(key, statement);
    return statement;
  }

  function kept(text: string): StatementSync {
    return statements.get(text) ?? keep(text, prepare(text));
  }

  /** Throws what stopped a query, by running it again. What does not come again before any rows was a lock. */
  function failAgain(statement: StatementSync, parameters: SQLInputValue[], gaveRows: boolean): never {
    collected = undefined;
    statement.all(...parameters);
    throw new Error(gaveRows ? "a query stopped before its last row" : "database is locked");
  }

  function* batches({ text, values }: Sql): Generator<Row[]> {
    const key = `collect ${text}`;
    const statement = statements.get(key) ?? prepare(collecting(text, prepare(text).columns().length));
    // Another reader of the same query needs a statement of its own meanwhile.
    statements.delete(key);
    const parameters = values.map(toParameter);
    const steps = statement.iterate(...parameters) as unknown as Iterator<Row>;
    try {
      for (let count = 0, isFull = true; isFull; count++) {
        const batch: Row[] = collected = [];
        const [mark] = steps.next().value ?? failAgain(statement, parameters, count + batch.length > 0);
        isFull = mark === 1n;
        if (batch.length > 0) yield batch;
      }
    } finally {
      steps.return!();
      keep(key, statement);
    }
  }

  return {
    database,
    all({ text, values }): Row[] {
      const rows = kept(text).all(...values.map(toParameter)) as unknown as Row[];
      rows.forEach(narrowIntegers);
      return rows;
    },
    batches,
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
