import assert from "node:assert/strict";
import type { Effect, ErrorKind, Result } from "../../lib/result/mod.ts";

/** Asserts that a result or an effect fails with this kind and message, and gives the error. */
export async function assertFails(outcome: Result<unknown> | Effect<unknown>, kind: ErrorKind, message?: RegExp) {
  const result = typeof outcome === "function" ? await outcome() : outcome;
  assert.ok(result._tag === "Left", `Expected ${kind}, but it succeeded`);
  assert.equal(result.left.kind, kind, `Expected ${kind}, got ${result.left.kind}: ${result.left.stack}`);
  if (message) assert.match(result.left.message, message);
  return result.left;
}
