/** What a transaction owes to files, which the database cannot commit or roll back for it. */
import type { Registry } from "../registry/registry.ts";

/** The work that waits for a transaction's outcome. */
export interface Journal {
  /** Run on failure, the latest first. `isLocked` is false if the database has already let other writers in. */
  readonly undo: ((isLocked: boolean) => Promise<void> | void)[];
  /** Run when the body of the outermost transaction has succeeded. One that fails takes the transaction back. */
  readonly beforeCommit: (() => Promise<void>)[];
  /** Run once the outermost transaction has committed, with the registry outside it. */
  readonly afterCommit: ((registry: Registry) => Promise<void>)[];
  /** The transactions inside this one that are under way. */
  readonly inner: Set<Promise<unknown>>;
  /** Set once the body has ended, after which no more of those may begin. */
  isClosed: boolean;
}

/** A journal with nothing in it. */
export function emptyJournal(): Journal {
  return { undo: [], beforeCommit: [], afterCommit: [], inner: new Set(), isClosed: false };
}

/** Waits for the inner transactions that a body left running, so that the journal knows of all their files. */
export async function closeJournal(journal: Journal): Promise<void> {
  journal.isClosed = true;
  await Promise.allSettled(journal.inner);
}

/** Leaves the work of an inner transaction that succeeded to the one around it. */
export function handOver(inner: Journal, outer: Journal): void {
  for (const step of inner.undo) outer.undo.push(step);
  for (const step of inner.beforeCommit) outer.beforeCommit.push(step);
  for (const step of inner.afterCommit) outer.afterCommit.push(step);
}

/** Takes back what a failed transaction did. It never fails: the first error matters, and at worst a file strays. */
export async function undoJournal({ undo }: Journal, isLocked: boolean): Promise<void> {
  for (const step of undo.splice(0).reverse()) {
    try {
      await step(isLocked);
    } catch {
      continue;
    }
  }
}
