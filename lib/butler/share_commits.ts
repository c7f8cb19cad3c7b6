/** Lets calls that are made at the same time share one commit, which costs far more than the rest of a small write. */
import { isButlerError } from "../result/mod.ts";
import { cameAfterCommit } from "./transaction.ts";

interface Call<A, B> {
  readonly item: A;
  readonly outcome: PromiseWithResolvers<B>;
}

const MOST_CALLS_PER_BATCH = 2000;

/**
 * Turns an all-or-nothing operation on many items into one on a single item. Items that arrive while a batch is under
 * way form the next one. A batch that fails is split until the failure lies with the calls that caused it.
 */
export function sharingCommits<A, B>(operate: (items: A[]) => Promise<B[]>): (item: A) => Promise<B> {
  const waiting: Call<A, B>[] = [];
  let isDraining = false;

  async function settle(calls: Call<A, B>[]): Promise<void> {
    try {
      const results = await operate(calls.map(({ item }) => item));
      calls.forEach(({ outcome }, index) => outcome.resolve(results[index]));
    } catch (thrown) {
      // A failure of the database is no item's fault, and the commit may even have happened.
      if (calls.length === 1 || isButlerError(thrown, "Database") || cameAfterCommit(thrown)) {
        return calls.forEach(({ outcome }) => outcome.reject(thrown));
      }
      await settle(calls.slice(0, calls.length >> 1));
      await settle(calls.slice(calls.length >> 1));
    }
  }

  async function drain(): Promise<void> {
    while (waiting.length > 0) await settle(waiting.splice(0, MOST_CALLS_PER_BATCH));
    isDraining = false;
  }

  return (item) => {
    const outcome = Promise.withResolvers<B>();
    waiting.push({ item, outcome });
    if (!isDraining) queueMicrotask(drain);
    isDraining = true;
    return outcome.promise;
  };
}
