/** Finds which row made a batch fail. The library takes batches for speed, and knows nothing of lines in files. */
import * as Butler from "../api/butler.ts";
import { type ButlerError, type Effect, type ErrorKind, fail } from "../result/mod.ts";

/** Failures that are about the machine or the user, and not about a row. */
const NO_ROW_AT_FAULT: readonly ErrorKind[] = ["Aborted", "Io", "Database", "ReadOnly", "Unexpected"];

/**
 * Tries halves of the batch in a transaction that is rolled back. A half that succeeds stays for the time being, so
 * that a row which repeats an earlier one is found too, and the whole search costs about as much as the batch did.
 */
export async function findBadItem<Item>(
  butler: Butler.Butler,
  items: readonly Item[],
  failure: ButlerError,
  attempt: (butler: Butler.Butler, items: readonly Item[]) => Effect<unknown>,
): Promise<{ readonly index: number; readonly error: ButlerError } | undefined> {
  if (NO_ROW_AT_FAULT.includes(failure.kind)) return undefined;
  let found: { index: number; error: ButlerError } | undefined;
  await Butler.transaction(butler, async (outer) => {
    for (let [start, end] = [0, items.length]; start < end && found === undefined;) {
      const middle = Math.ceil((start + end) / 2);
      const result = await Butler.transaction(outer, (inner) => attempt(inner, items.slice(start, middle)))();
      if (result._tag === "Right") start = middle;
      else if (middle - start > 1) end = middle;
      else found = { index: start, error: result.left };
    }
    fail("Aborted", "The trial is over");
  })();
  return found === undefined || NO_ROW_AT_FAULT.includes(found.error.kind) ? undefined : found;
}
