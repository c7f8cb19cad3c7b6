import { type ButlerError, butlerError, type Effect, type ErrorKind, unwrap } from "../result/mod.ts";

/** For each kind of failure, the option that would have helped. */
export type Remedies = Partial<Record<ErrorKind, string>>;

/** A failure with its remedy on a second line, in place of the library's advice about options of its own. */
export function remedied(error: ButlerError, remedies: Remedies): ButlerError {
  const remedy = remedies[error.kind];
  if (remedy === undefined) return error;
  return butlerError(error.kind, `${error.message.replace(/; "overwrite" replaces it$/, "")}\n${remedy}`, error);
}

/** Runs an effect, and adds a remedy to its failure. */
export async function withRemedy<A>(action: Effect<A>, remedies: Remedies): Promise<A> {
  const result = await action();
  if (result._tag === "Left") throw remedied(result.left, remedies);
  return unwrap(result);
}

/** Runs an effect that writes files, for a command that has `--clobber`. */
export function runOutput<A>(action: Effect<A>): Promise<A> {
  return withRemedy(action, { AlreadyExists: "Add --clobber to overwrite it." });
}
