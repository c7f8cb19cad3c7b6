/** The functions of `Butler` that check a repository. */
import type { Butler } from "../butler/session.ts";
import type { Finding, Problem, VerifyOptions } from "../butler/verify/audit.ts";
import { type Effect, effect, type Result } from "../result/mod.ts";
import { streamed } from "../result/stream.ts";
import { checked } from "./arguments.ts";
import * as Shapes from "./shapes.ts";

export type { Finding, Problem, VerifyOptions };

async function* findings(butler: Butler, options: VerifyOptions): AsyncGenerator<readonly Finding[]> {
  yield* (await import("../butler/verify/mod.ts")).verifyRepository(butler, checked(options, Shapes.VERIFY));
}

/**
 * Compares the registry with the files, and gives what is wrong: nothing, for a sound repository. Others may write
 * meanwhile. It changes nothing unless the options ask for that.
 */
export function verify(butler: Butler, options: VerifyOptions = {}): Effect<Finding[]> {
  return effect(async () => (await Array.fromAsync(findings(butler, options))).flat());
}

/** As `verify`, a batch of findings at a time. */
export function verifyStream(butler: Butler, options: VerifyOptions = {}): AsyncIterable<Result<readonly Finding[]>> {
  return streamed(() => findings(butler, options));
}
