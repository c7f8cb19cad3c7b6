import type { Hash } from "node:crypto";

/** Starts a hash. Loading `node:crypto` takes longer than a small query, so it waits until a hash is needed. */
export function createHash(algorithm: "md5" | "sha1" | "sha256" | "blake2b512"): Hash {
  return globalThis.process.getBuiltinModule("node:crypto").createHash(algorithm);
}
