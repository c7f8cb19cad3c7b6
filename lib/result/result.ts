import { left, right } from "npm:fp-ts@2.16.11/lib/Either.js";
import { type ButlerError, fail, toButlerError } from "./error.ts";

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

function isResult<A>(value: unknown): value is Result<A> {
  const tag = (value as Partial<Result<A>> | null | undefined)?._tag;
  return tag === "Right" ? "right" in (value as object) : tag === "Left" && "left" in (value as object);
}

/** Gives a result's value, or throws its error. */
export function unwrap<A>(result: Result<A>): A {
  if (!isResult(result)) {
    const remedy = typeof result === "function" ? "; an effect needs `await run(effect)`" : "";
    fail("InvalidArgument", `Cannot unwrap what is not a result${remedy}`);
  }
  if (result._tag === "Left") throw result.left;
  return result.right;
}

/** Performs an effect, and gives its value or throws its error. */
export async function run<A>(action: Effect<A>): Promise<A> {
  if (typeof action !== "function") {
    const remedy = isResult(action) ? "a result needs `unwrap(result)`" : "pass it without calling it";
    fail("InvalidArgument", `Cannot run what is not an effect; ${remedy}`);
  }
  return unwrap(await action());
}

/** Work that the caller hands in. It may throw, or give an effect, a result or a plain value, at once or in a promise. */
export type Callback<Input, A> = (input: Input) => Effect<A> | Result<A> | Promise<Effect<A> | Result<A> | A> | A;

/** Calls a caller's callback to its end, throwing its `Left`. */
export async function runCallback<Input, A>(callback: Callback<Input, A>, input: Input): Promise<A> {
  if (typeof callback !== "function") fail("InvalidArgument", "Expected a function to call");
  const outcome = await callback(input);
  if (typeof outcome === "function") return await run(outcome as Effect<A>);
  return isResult<A>(outcome) ? unwrap(outcome) : outcome as A;
}
