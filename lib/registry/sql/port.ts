import type { Sql, SqlValue } from "./fragment.ts";

/** The cells of one result row, in the order of the `SELECT`. SQLite gives booleans as 0 and 1. */
export type Row = readonly SqlValue[];

/**
 * A database, or one transaction in it. Failures are `ButlerError`s: a broken unique constraint is a
 * `Conflict`, and a broken foreign key is a `MissingRecord`, whichever of its ends was at fault. In a transaction,
 * statements run in the order of the calls, and those made together share a round trip.
 */
export interface Connection {
  /** Every row of a query. The prepared statement is kept for the next query with the same text. */
  all(query: Sql): Promise<Row[]>;
  /** The rows of a query in batches, none of them empty. The caller may write to the database between batches. */
  stream(query: Sql): AsyncIterable<Row[]>;
  /** Runs a statement that gives no rows, and gives the number of rows that it changed. Only in a transaction. */
  run(statement: Sql): Promise<number>;
  /** Runs statements that have no parameters, separated by semicolons. Only in a transaction. */
  runScript(script: string): Promise<void>;
  /** Runs one statement once for each row of parameters. Only a database that costs no round trip offers it. */
  runEach?(text: string, rows: readonly Row[]): Promise<number>;
  /** Commits if `body` resolves. In a transaction it makes a savepoint. Bodies on one connection never interleave. */
  transaction<A>(body: (connection: Connection) => Promise<A>): Promise<A>;
  /** Whether this is a transaction that is still open. */
  inTransaction(): boolean;
  /** Names the write transactions that are open, where SQL cannot. A name lasts at least as long as its transaction. */
  openWrites?(): Promise<string[]>;
  /** A place for what was read, new whenever another writer may have changed the database since the last call. */
  cache(): Promise<Map<string, unknown>>;
  /** Drops the cache. A write calls it after changing something that may be kept there. */
  forget(): void;
  close(): Promise<void>;
}

/** How long a write waits for its turn, as in the reference. */
export const LOCK_WAIT_MILLISECONDS = 300_000;

/** How to open a database. */
export interface ConnectOptions {
  /** Whether transactions are allowed. */
  readonly writable: boolean;
  /** Whether to make an SQLite file that is not there. */
  readonly create?: boolean;
  /** Looks up the environment variables that say how to log in; by default, the process's. */
  readonly variable?: (name: string) => string | undefined;
}
