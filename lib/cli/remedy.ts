import { type Effect, type ErrorKind, fail, unwrap } from "../result/mod.ts";

/** Runs an effect. A failure of one kind gets a second line, which names the option that would have helped. */
export async function withRemedy<A>(action: Effect<A>, kind: ErrorKind, remedy: string): Promise<A> {
  const result = await action();
  if (result._tag === "Left" && result.left.kind === kind) fail(kind, `${result.left.message}\n${remedy}`, result.left);
  return unwrap(result);
}

/** Runs an effect that writes files, for a command that has `--clobber`. */
export function runOutput<A>(action: Effect<A>): Promise<A> {
  return withRemedy(action, "AlreadyExists", "Add --clobber to overwrite it.");
}
