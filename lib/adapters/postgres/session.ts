/** One open transaction on one PostgreSQL connection. */
import { raw, type Sql, sql } from "../../registry/sql/fragment.ts";
import type { Row } from "../../registry/sql/port.ts";
import { fail } from "../../result/mod.ts";
import type { Session } from "../database/transaction.ts";
import { isDisconnection, postgresError } from "./errors.ts";
import type { Link, Reply } from "./pool.ts";

const BATCH_ROWS = 5000;

/** A transaction that gives its connection back when it ends. */
export interface PostgresSession extends Session {
  /** If the connection breaks before the reply, `afterLostReply` decides the outcome. */
  commit(afterLostReply: (thrown: unknown) => Promise<void>): Promise<void>;
  /** It never fails, and does nothing once the transaction has ended. */
  rollback(): Promise<void>;
}

/** Other writers commit at any moment, and asking whether one has costs as much as reading again. So nothing is kept. */
export const NO_CACHE: Pick<Session, "cache" | "forget"> = { cache: () => Promise.resolve(new Map()), forget() {} };

/** Takes over a connection on which `BEGIN` has succeeded. */
export function makeSession(link: Link, server: string): PostgresSession {
  let broken = false;
  let ended = false;
  // After a failed statement, PostgreSQL refuses everything until the savepoint around it is undone.
  let failure: unknown;
  let cursors = 0;

  async function send(statement: Sql | string): Promise<Reply> {
    if (ended) fail("Database", `Cannot use ${server}: the transaction has ended, or the butler is closed`);
    try {
      return await link.send(statement);
    } catch (thrown) {
      broken ||= isDisconnection(thrown);
      throw failure ??= postgresError(server, thrown);
    }
  }

  /** Sends a command whose reply nobody needs: if it fails, so does whatever comes next. */
  function post(command: string): Promise<void> {
    if (failure !== undefined) return Promise.reject(failure);
    send(command).catch(() => {});
    return Promise.resolve();
  }

  async function end(command: string): Promise<Reply> {
    const reply = send(command);
    ended = true;
    try {
      return await reply;
    } finally {
      link.release(broken);
    }
  }

  async function* stream(query: Sql): AsyncGenerator<Row[]> {
    const cursor = `cursor_${cursors++}`;
    const fetch = (): Promise<Reply> => send(`FETCH ${BATCH_ROWS} FROM ${cursor}`);
    let [, { rows }] = await Promise.all([send(sql`DECLARE ${raw(cursor)} NO SCROLL CURSOR FOR ${query}`), fetch()]);
    try {
      for (; rows.length === BATCH_ROWS; { rows } = await fetch()) yield rows;
      if (rows.length > 0) yield rows;
    } finally {
      if (failure === undefined) await post(`CLOSE ${cursor}`);
    }
  }

  return {
    ...NO_CACHE,
    all: async (query) => (await send(query)).rows,
    stream,
    run: async (statement) => (await send(statement)).rowCount ?? 0,
    runScript: async (script) => void await send(script),
    savepoint: (name) => post(`SAVEPOINT ${name}`),
    release: (name) => post(`RELEASE ${name}`),
    async rollbackTo(name): Promise<void> {
      try {
        await send(`ROLLBACK TO ${name}; RELEASE ${name}`);
        failure = undefined;
      } catch {
        broken = true;
      }
    },
    inTransaction: () => !broken && !ended,
    async commit(afterLostReply): Promise<void> {
      if (failure !== undefined) throw failure;
      try {
        if ((await end("COMMIT")).command !== "COMMIT") throw failure;
      } catch (thrown) {
        if (!broken) throw thrown;
        await afterLostReply(thrown);
      }
    },
    async rollback(): Promise<void> {
      if (!ended) await end("ROLLBACK").catch(() => {});
    },
  };
}
