/** Transactions and savepoints, the same on both databases. */
import type { Connection } from "../../registry/sql/port.ts";
import { fail } from "../../result/mod.ts";
import { makeTurns } from "./turns.ts";

/** A physical connection on which a transaction has begun. */
export interface Session extends Omit<Connection, "transaction" | "close"> {
  savepoint(name: string): Promise<void>;
  release(name: string): Promise<void>;
  /** Undoes a savepoint and releases it. It never fails: at worst the whole transaction is lost. */
  rollbackTo(name: string): Promise<void>;
}

type Body<A> = (connection: Connection) => Promise<A>;

async function inSavepoint<A>(session: Session, depth: number, body: Body<A>): Promise<A> {
  const name = `level_${depth}`;
  await session.savepoint(name);
  try {
    const value = await runBody(session, body, depth);
    await session.release(name);
    return value;
  } catch (thrown) {
    await session.rollbackTo(name);
    throw thrown;
  }
}

/** Calls `body` with a connection that works until it settles, and waits for any savepoint that it left open. */
export async function runBody<A>(session: Session, body: Body<A>, depth = 0): Promise<A> {
  const turns = makeTurns(1);
  let last: Promise<unknown> | undefined;
  let ended = false;
  const inTransaction = (): boolean => !ended && session.inTransaction();
  const live = (): Session =>
    inTransaction() ? session : fail("Database", "Cannot use a transaction that has ended, or that the database ended");
  const { runEach } = session;
  try {
    return await body({
      all: async (query) => await live().all(query),
      stream: (query) => live().stream(query),
      run: async (statement) => await live().run(statement),
      runScript: async (script) => await live().runScript(script),
      runEach: runEach && (async (text, rows) => await runEach.call(live(), text, rows)),
      transaction(inner) {
        const outcome = turns(() => inSavepoint(live(), depth + 1, inner));
        last = Promise.allSettled([last, outcome]).then(() => {});
        return outcome;
      },
      inTransaction,
      cache: async () => await live().cache(),
      forget: session.forget,
      close: () => Promise.resolve(),
    });
  } finally {
    ended = true;
    await last;
  }
}

/** What a connection that is not a transaction does when asked to write. */
export function refuseOutsideTransaction(): never {
  return fail("Unexpected", "Cannot write to the database outside a transaction");
}
