/** Transactions that cover the registry and the files together. */
import { closeJournal, emptyJournal, handOver, type Journal, undoJournal } from "../datastore/journal.ts";
import type { Registry } from "../registry/registry.ts";
import { holdsLocks } from "../registry/writers.ts";
import { fail, withContext } from "../result/mod.ts";
import { type Butler, makeButler, type Session, sessionOf, withinSession, writableRegistry } from "./session.ts";

/** The session inside a transaction. */
export interface WriteSession extends Session {
  readonly registry: Registry;
  readonly journal: Journal;
}

type Body<A> = (butler: Butler, session: WriteSession) => Promise<A>;

const failuresAfterCommit = new WeakSet<Error>();

const leaveOpen = (): Promise<void> => Promise.resolve();

/** Whether a failure came after the commit, so that the change stands. */
export function cameAfterCommit(thrown: unknown): boolean {
  return thrown instanceof Error && (failuresAfterCommit.has(thrown) || cameAfterCommit(thrown.cause));
}

/** A butler that stays in the caller's transaction, if there is one, so that work which outlives it cannot commit. */
export function pinned(butler: Butler): Butler {
  const session = sessionOf(butler);
  return session.journal ? makeButler(butler, session, leaveOpen) : butler;
}

async function runBody<A>(butler: Butler, session: WriteSession, isOutermost: boolean, body: Body<A>): Promise<A> {
  const { journal, registry } = session;
  try {
    const result = await withinSession(session, () => body(makeButler(butler, session, leaveOpen), session));
    await closeJournal(journal);
    for (const check of isOutermost ? journal.beforeCommit : []) await check();
    return result;
  } catch (thrown) {
    await closeJournal(journal);
    if (journal.undo.length > 0) await undoJournal(journal, await holdsLocks(registry.context));
    throw thrown;
  }
}

/**
 * Commits if `body` resolves, and otherwise takes back its rows and files. Inside another transaction it is a
 * savepoint. `action` is for the refusal of a read-only butler.
 */
export async function transact<A>(butler: Butler, action: string, body: Body<A>): Promise<A> {
  const outer = sessionOf(butler);
  const outside = writableRegistry(butler, action);
  if (outer.journal?.isClosed) fail("Database", `Cannot ${action}: the transaction has ended`);
  const journal = emptyJournal();
  const outcome = outside
    .transaction((registry) =>
      runBody(butler, { ...outer, catalog: registry, registry, journal }, !outer.journal, body)
    )
    .then((result) => {
      if (outer.journal) handOver(journal, outer.journal);
      return result;
    }, async (thrown) => {
      // A commit whose reply was lost may have happened, so its files stay.
      await undoJournal(journal, false);
      throw thrown;
    });
  if (outer.journal !== undefined) {
    const { inner } = outer.journal;
    inner.add(outcome);
    return await outcome.finally(() => inner.delete(outcome));
  }
  const result = await outcome;
  try {
    for (const step of journal.afterCommit) await step(outside);
  } catch (thrown) {
    const failure = withContext("The change was committed, but files that it frees are still there", thrown);
    failuresAfterCommit.add(failure);
    throw failure;
  }
  return result;
}
