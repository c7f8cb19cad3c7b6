import { fail } from "./error.ts";

/** How far a long operation has come. */
export interface Progress {
  /** What is being counted, such as "datasets" or "bytes". */
  readonly unit: string;
  /** How many are finished. */
  readonly done: number;
  /** How many there are, where that is known. */
  readonly total?: number;
}

/** Options of every long operation. */
export interface WorkOptions {
  /** Called as the work advances. */
  readonly onProgress?: (progress: Progress) => void;
  /** Stops the work, which then fails with `Aborted`. */
  readonly signal?: AbortSignal;
}

/** Throws `Aborted` if the signal has fired. */
export function checkAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) fail("Aborted", "Stopped: the operation was cancelled", signal.reason);
}

/**
 * Maps in order with at most `limit` calls under way. After a failure it starts no more, and waits for the
 * running ones before it throws, so that the caller's clean-up races with nothing.
 */
export async function mapConcurrently<A, B>(
  items: readonly A[],
  limit: number,
  transform: (item: A, index: number) => Promise<B>,
): Promise<B[]> {
  if (items.length === 1) return [await transform(items[0], 0)];
  const results = new Array<B>(items.length);
  const failures: unknown[] = [];
  let next = 0;
  async function work(): Promise<void> {
    while (next < items.length && failures.length === 0) {
      const index = next++;
      try {
        results[index] = await transform(items[index], index);
      } catch (thrown) {
        failures.push(thrown);
      }
    }
  }
  await Promise.all(Array.from({ length: Math.min(limit, items.length) }, work));
  if (failures.length > 0) throw failures[0];
  return results;
}

/** Cuts a list into consecutive pieces of at most `size` items. */
export function chunks<A>(items: readonly A[], size: number): A[][] {
  const pieces: A[][] = [];
  for (let start = 0; start < items.length; start += size) pieces.push(items.slice(start, start + size));
  return pieces;
}
