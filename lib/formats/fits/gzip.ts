import { gunzipSync } from "node:zlib";
import { fail, messageOf } from "../../result/mod.ts";
import { viewOf } from "./numbers.ts";

/** Deflate cannot pack more than this many bytes into one. */
export const MAX_DEFLATE_RATIO = 1032;

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** Unpacks at most `limit` bytes. */
export function gunzip(bytes: Uint8Array, limit: number): Uint8Array {
  // The stream ends with its length. That is only a hint, but one chunk of the right size saves a copy.
  const stated = bytes.length < 4 ? 0 : viewOf(bytes).getUint32(bytes.length - 4, true);
  const chunkSize = Math.min(stated, limit, 1 << 24) + 64;
  try {
    return gunzipSync(bytes, { maxOutputLength: limit, chunkSize });
  } catch (thrown) {
    if ((thrown as { code?: string }).code === "ERR_BUFFER_TOO_LARGE") {
      fail("LimitExceeded", `gzip data unpacks to more than the limit of ${limit} bytes`, thrown);
    }
    fail("CorruptData", `gzip data is truncated or corrupt (${messageOf(thrown)})`, thrown);
  }
}
