/** The SQL port on a PostgreSQL server. */
import type { ConfigData } from "../../config/value.ts";
import { type Sql, sql, type SqlValue } from "../../registry/sql/fragment.ts";
import { type Connection, type ConnectOptions, type Row } from "../../registry/sql/port.ts";
import { fail } from "../../result/mod.ts";
import { refuseOutsideTransaction, runBody } from "../database/transaction.ts";
import { makeTurns } from "../database/turns.ts";
import { sleep, variable } from "../environment.ts";
import { isDisconnection, postgresError } from "./errors.ts";
import { type Link, MOST_CONNECTIONS, openPool, type Reply } from "./pool.ts";
import { makeSession, NO_CACHE, type PostgresSession } from "./session.ts";
import { describeServer, readSettings } from "./settings.ts";

// Reads and transactions queue apart, so that a transaction that waits for a read never holds the read's connection.
const MOST_AT_ONCE = 4;
const PAUSES_BEFORE_ASKING = [0, 50, 250, 1000, 2000];

/** Connects to the server that a configuration's `registry` section names. */
export async function connectPostgres(section: ConfigData, options: ConnectOptions): Promise<Connection> {
  const settings = readSettings(section, options.variable ?? variable);
  const server = describeServer(settings);
  const report = (thrown: unknown): Promise<never> => Promise.reject(postgresError(server, thrown));
  const pool = await openPool(settings, options.writable).catch(report);
  const [reads, writes] = [makeTurns(MOST_AT_ONCE), makeTurns(MOST_AT_ONCE)];
  const streams = new Set<PostgresSession>();
  let closing: Promise<void> | undefined;

  /** Sends a statement that changes nothing. Connections that broke while they were idle are passed over. */
  async function start(statement: Sql | string): Promise<[Link, Reply]> {
    for (let attempt = 0;; attempt++) {
      if (closing !== undefined) fail("Database", `Cannot use ${server}: the butler is closed`);
      const link = await pool.borrow().catch(report);
      try {
        return [link, await link.send(statement)];
      } catch (thrown) {
        link.release(isDisconnection(thrown));
        if (!isDisconnection(thrown) || attempt === MOST_CONNECTIONS) await report(thrown);
      }
    }
  }

  async function all(query: Sql): Promise<Row[]> {
    const [link, { rows }] = await start(query);
    link.release(false);
    return rows;
  }

  async function* stream(query: Sql): AsyncGenerator<Row[]> {
    const session = makeSession((await start("BEGIN READ ONLY"))[0], server);
    streams.add(session);
    try {
      yield* session.stream(query);
    } finally {
      streams.delete(session);
      await session.rollback();
    }
  }

  /** Asks, on another connection, what became of a transaction whose commit got no reply. */
  async function confirmCommit(id: SqlValue, thrown: unknown): Promise<void> {
    for (const pause of PAUSES_BEFORE_ASKING) {
      await sleep(pause);
      const [[status]] = await all(sql`SELECT txid_status(${id}::bigint)`).catch(() => [[null]]);
      if (status === "committed") return;
      if (status === "aborted") throw thrown;
    }
    const reason = "the connection failed at that moment; run the operation again once the server is back";
    fail("Database", `Cannot tell whether ${server} committed: ${reason}`, thrown);
  }

  async function transaction<A>(body: (connection: Connection) => Promise<A>): Promise<A> {
    const [link, { rows: [[id]] }] = await start("BEGIN; SELECT txid_current()");
    const session = makeSession(link, server);
    try {
      const value = await runBody(session, body);
      await session.commit((thrown) => confirmCommit(id, thrown));
      return value;
    } finally {
      await session.rollback();
    }
  }

  async function close(): Promise<void> {
    await Promise.all([...streams].map((session) => session.rollback()));
    await pool.close();
  }

  return {
    ...NO_CACHE,
    all: (query) => reads(() => all(query)),
    stream,
    run: refuseOutsideTransaction,
    runScript: refuseOutsideTransaction,
    transaction: (body) => writes(() => transaction(body)),
    inTransaction: () => false,
    close: () => closing ??= close(),
  };
}
