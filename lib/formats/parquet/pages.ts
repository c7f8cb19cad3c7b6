// The decoder allocates what page headers claim, so their claims are checked before it sees them.
import { countAt, readStruct, structAt } from "./thrift.ts";

// Field IDs from parquet.thrift.
const PAGE = { plainSize: 2, size: 3, data: 5, dictionary: 7, dataV2: 8, values: 1 };
/** The most that each codec can shrink a page by: none, Snappy, gzip, LZO, Brotli, LZ4, Zstandard, raw LZ4. */
const MAX_RATIO = [1, 32, 1100, 300, 1_000_000, 300, 50_000, 300];

/** What the footer says of a chunk. */
export interface ChunkClaims {
  readonly codec: number;
  readonly values: number;
  readonly plainSize: number;
}

/** Tells whether a chunk's pages agree with the footer, and claim no more than their bytes can hold. */
export function pagesFit(bytes: Uint8Array, claims: ChunkClaims): boolean {
  const ratio = MAX_RATIO[claims.codec] ?? 0;
  let [at, values, total] = [0, 0, 0];
  while (at < bytes.length) {
    const { struct: page, end } = readStruct(bytes, at);
    const [size, plainSize] = [countAt(page, PAGE.size), countAt(page, PAGE.plainSize)];
    const count = (kind: number): number => page[kind] ? countAt(structAt(page, kind), PAGE.values) : 0;
    if (plainSize > ratio * size || count(PAGE.dictionary) > 8 * plainSize) return false;
    values += count(PAGE.data) + count(PAGE.dataV2);
    total += plainSize;
    at = end + size;
  }
  return at === bytes.length && values === claims.values && total <= claims.plainSize;
}
