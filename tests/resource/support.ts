import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import type * as Resource from "../../lib/api/resource.ts";
import { type Result, unwrap } from "../../lib/result/mod.ts";

export const bytesOf = (text: string) => new TextEncoder().encode(text);
export const textOf = (bytes: Uint8Array) => new TextDecoder().decode(bytes);
export const all = <A>(stream: AsyncIterable<Result<A>>) => Array.fromAsync(stream, unwrap);

/** Bytes with a period that divides no chunk or part, so that a misplaced piece shows. */
export function pattern(length: number) {
  const bytes = new Uint8Array(length);
  for (let at = 0; at < length; at++) bytes[at] = at % 251;
  return bytes;
}

export function assertSameBytes(actual: Uint8Array, expected: Uint8Array) {
  assert.equal(actual.length, expected.length);
  assert.ok(Buffer.compare(actual, expected) === 0, "the bytes differ");
}

/** A stream that gives some megabytes and then fails. */
export async function* breaking(megabytes: number) {
  for (let count = 0; count < megabytes; count++) yield new Uint8Array(1 << 20);
  throw new Error("the source broke");
}

/** An adapter with only the simplest methods, as a user might write one. */
export function mapAdapter(): Resource.StorageAdapter {
  const files = new Map<string, Uint8Array>();
  return {
    stat: ({ path }) => Promise.resolve(files.has(path) ? { isDir: false, size: files.get(path)!.length } : undefined),
    read: ({ path }, range) => Promise.resolve(files.get(path)!.slice(range?.start, range?.end)),
    async write({ path }, content) {
      files.set(path, content instanceof Uint8Array ? content : Buffer.concat(await Array.fromAsync(content)));
    },
  };
}
