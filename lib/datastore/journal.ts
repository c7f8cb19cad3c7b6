/** What a transaction owes to files, which the database cannot commit or roll back for it. */
import type { Registry } from "../registry/registry.ts";

/** The work that waits for a transaction's outcome. */
export interface Journal {
  /** Run on failure, the latest first. `isLocked` is false if the database has already let other writers in. */
  readonly undo: ((isLocked: boolean) => Promise<void> | void)[];
  /** Run once the outermost transaction has committed, with the registry outside it. */
  readonly afterCommit: ((registry: Registry) => Promise<void>)[];
}

/** A journal with nothing in it. */
export function emptyJournal(): Journal {
  return { undo: [], afterCommit: [] };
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
