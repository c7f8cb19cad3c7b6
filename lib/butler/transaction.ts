/** Transactions that cover the registry and the files together. */
import { emptyJournal, type Journal, undoJournal } from "../datastore/journal.ts";
import type { Registry } from "../registry/registry.ts";
import { withContext } from "../result/mod.ts";
import { type Butler, makeButler, type Session, sessionOf, withinSession, writableRegistry } from "./session.ts";

/** The session inside a transaction. */
export interface WriteSession extends Session {
  readonly registry: Registry;
  readonly journal: Journal;
}

/**
 * Commits if `body` resolves, and otherwise takes back its rows and files. Inside another transaction it is a
 * savepoint. `action` is for the refusal of a read-only butler.
 */
export async function transact<A>(
  butler: Butler,
  action: string,
  body: (butler: Butler, session: WriteSession) => Promise<A>,
): Promise<A> {
  const outer = sessionOf(butler);
  const outside = writableRegistry(butler, action);
  const journal = emptyJournal();
  const result = await outside.transaction(async (registry) => {
    const session = { ...outer, catalog: registry, registry, journal };
    try {
      return await withinSession(session, () => body(makeButler(butler, session, () => Promise.resolve()), session));
    } catch (thrown) {
      await undoJournal(journal, registry.inTransaction());
      throw thrown;
    }
  }).catch(async (thrown) => {
    // A commit whose reply was lost may have happened, so its files stay.
    await undoJournal(journal, false);
    throw thrown;
  });
  if (outer.journal !== undefined) {
    for (const step of journal.undo) outer.journal.undo.push(step);
    for (const step of journal.afterCommit) outer.journal.afterCommit.push(step);
    return result;
  }
  try {
    for (const step of journal.afterCommit) await step(outside);
  } catch (thrown) {
    throw withContext("The change was committed, but files that it frees are still there", thrown);
  }
  return result;
}
