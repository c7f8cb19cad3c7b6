import { createHash } from "../text/hash.ts";
import { type Content, readChunks, type Storage } from "../resource/mod.ts";
import type { Uri } from "../uri/mod.ts";

/** The checksum that the reference records: BLAKE2b-512, in hexadecimal. */
export async function checksumOf(content: Content): Promise<string> {
  const hash = createHash("blake2b512");
  for await (const chunk of content instanceof Uint8Array ? [content] : content) hash.update(chunk);
  return hash.digest("hex");
}

/** The checksum of a file, read in bounded memory. */
export function checksumOfFile(storage: Storage, uri: Uri): Promise<string> {
  return checksumOf(readChunks(storage, uri));
}
