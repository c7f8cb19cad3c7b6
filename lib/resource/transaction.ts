import { butlerError, fail, mapConcurrently, messageOf, toButlerError } from "../result/mod.ts";

/** Transfers that stand or fall together. It is valid only inside the callback that received it. */
export interface Transaction {
  /** Tells this value from others. */
  readonly kind: "ResourceTransaction";
}

type Step = () => Promise<void>;

/** What is left to do for the transfers so far. */
export interface Journal {
  /** The steps of a rollback, which runs them last first. */
  readonly undo: Step[];
  /** The steps of a commit, by the place that each tidies up. A later step for a place takes over from an earlier one. */
  readonly clear: Map<string | symbol, Step>;
}

const STEPS_AT_ONCE = 32;

const open = new WeakMap<Transaction, { readonly journal: Journal; readonly running: Promise<unknown>[] }>();

/** Runs every step, also after one fails, and gives the failures. */
async function runAll(steps: Iterable<Step>, atOnce: number): Promise<unknown[]> {
  const failures: unknown[] = [];
  await mapConcurrently([...steps], atOnce, (step) => step().catch((thrown) => void failures.push(thrown)));
  return failures;
}

/** Does work that is undone if it fails. Inside a transaction, the work's journal joins that of the transaction. */
export async function journaled<A>(
  within: Transaction | undefined,
  work: (journal: Journal) => Promise<A>,
): Promise<A> {
  const outer = within && (open.get(within) ?? fail("InvalidArgument", "Cannot use the transaction: it has ended"));
  const journal: Journal = { undo: [], clear: new Map() };
  const ended = Promise.withResolvers<void>();
  outer?.running.push(ended.promise);
  try {
    const result = await work(journal).catch(async (thrown) => {
      const failures = await runAll(journal.undo.reverse(), 1);
      if (failures.length === 0) throw thrown;
      const { kind, message } = toButlerError(thrown);
      throw butlerError(kind, `${message}; the rollback failed too: ${messageOf(failures[0])}`, thrown);
    });
    if (outer === undefined) {
      const failures = await runAll(journal.clear.values(), STEPS_AT_ONCE);
      if (failures.length > 0) throw failures[0];
    } else {
      for (const step of journal.undo) outer.journal.undo.push(step);
      for (const [place, step] of journal.clear) outer.journal.clear.set(place, step);
    }
    return result;
  } finally {
    ended.resolve();
  }
}

/** Runs a callback. If it fails, the transfers that were given its transaction are undone. */
export function transaction<A>(use: (transaction: Transaction) => Promise<A>, within?: Transaction): Promise<A> {
  return journaled(within, async (journal) => {
    const token: Transaction = Object.freeze({ kind: "ResourceTransaction" });
    const running: Promise<unknown>[] = [];
    open.set(token, { journal, running });
    try {
      return await use(token);
    } finally {
      // One of several parallel transfers may have failed while the others still run.
      open.delete(token);
      await Promise.all(running);
    }
  });
}
