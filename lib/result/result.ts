import { left, right } from "npm:fp-ts@2.16.11/lib/Either.js";
import { type ButlerError, toButlerError } from "./error.ts";

/** The outcome of a pure function. It is an fp-ts `Either<ButlerError, A>`, spelled out. */
export type Result<A> =
  | { readonly _tag: "Left"; readonly left: ButlerError }
  | { readonly _tag: "Right"; readonly right: A };

/** Input or output that has not started yet. It is an fp-ts `TaskEither<ButlerError, A>`, spelled out. */
export type Effect<A> = () => Promise<Result<A>>;

/** Calls a function that may throw, and gives its outcome as a value. */
export function attempt<A>(compute: () => A): Result<A> {
  try {
    return right(compute());
  } catch (thrown) {
    return left(toButlerError(thrown));
  }
}

/** Turns a function that may throw or reject into an effect. Nothing happens until the effect is run. */
export function effect<A>(perform: () => A | Promise<A>): Effect<A> {
  return async (): Promise<Result<A>> => {
    try {
      return right(await perform());
    } catch (thrown) {
      return left(toButlerError(thrown));
    }
  };
}

/** Gives a result's value, or throws its error. */
export function unwrap<A>(result: Result<A>): A {
  if (result._tag === "Left") throw result.left;
  return result.right;
}

/** Performs an effect, and gives its value or throws its error. */
export async function run<A>(action: Effect<A>): Promise<A> {
  return unwrap(await action());
}

/** Work that the caller hands in: it may give an effect, a promise or a plain value, and it may throw. */
export type Callback<Input, A> = (input: Input) => Effect<A> | Promise<A> | A;

/** Calls a caller's callback to its end, throwing its `Left`. */
export async function runCallback<Input, A>(callback: Callback<Input, A>, input: Input): Promise<A> {
  const outcome = callback(input);
  return typeof outcome === "function" ? await run(outcome as Effect<A>) : await outcome;
}
