import { failOn } from "../../resource/port.ts";
import { isButlerError, messageOf } from "../../result/mod.ts";
import type { Uri } from "../../uri/mod.ts";

/** The system's code for a failure, such as `ENOENT`. */
export function codeOf(thrown: unknown): string | undefined {
  return (thrown as { code?: string } | undefined)?.code;
}

/** Whether a failure means that nothing is at the path. */
export function isAbsence(thrown: unknown): boolean {
  return thrown instanceof Deno.errors.NotFound || thrown instanceof Deno.errors.NotADirectory;
}

/** Throws a failure of the system as one of ours. */
export function failFrom(thrown: unknown, action: string, uri: Uri): never {
  if (isButlerError(thrown)) throw thrown;
  if (thrown instanceof Deno.errors.NotFound) failOn("NotFound", action, uri, undefined, thrown);
  if (thrown instanceof Deno.errors.AlreadyExists) failOn("AlreadyExists", action, uri, undefined, thrown);
  if (thrown instanceof Deno.errors.IsADirectory) failOn("Io", action, uri, "it is a folder", thrown);
  if (thrown instanceof Deno.errors.NotADirectory) {
    failOn(action === "read" ? "NotFound" : "Io", action, uri, "a file is where its path needs a folder", thrown);
  }
  const denied = thrown instanceof Deno.errors.PermissionDenied || thrown instanceof Deno.errors.NotCapable ||
    codeOf(thrown) === "EROFS";
  failOn(denied ? "PermissionDenied" : "Io", action, uri, messageOf(thrown).replace(/ \(os error.*/s, ""), thrown);
}

/** Does work on a file, with its failures as ours. */
export async function onFile<A>(action: string, uri: Uri, work: () => A | Promise<A>): Promise<A> {
  try {
    return await work();
  } catch (thrown) {
    failFrom(thrown, action, uri);
  }
}

/** The result of a look at a path; undefined if nothing is there. */
export function ifPresent<A>(look: () => A): A | undefined {
  try {
    return look();
  } catch (thrown) {
    if (isAbsence(thrown)) return undefined;
    throw thrown;
  }
}
