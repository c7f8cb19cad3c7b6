import { toButlerError } from "./error.ts";
import type { Result } from "./result.ts";

/** Turns a stream that may throw into one of results, which ends after a failure. Each loop over it starts afresh. */
export function streamed<A>(start: () => AsyncIterable<A>): AsyncIterable<Result<A>> {
  return Object.freeze({
    async *[Symbol.asyncIterator](): AsyncGenerator<Result<A>> {
      try {
        for await (const item of start()) yield { _tag: "Right", right: item };
      } catch (thrown) {
        yield { _tag: "Left", left: toButlerError(thrown) };
      }
    },
  });
}
