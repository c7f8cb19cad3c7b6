import { mapConcurrently } from "../result/mod.ts";
import { type ByteSource, readExactly } from "./format.ts";

/** Bytes from `start` up to `end`. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

const PARALLEL_READS = 16;

/** Fetches ranges, in one request wherever they lie at most `gap` bytes apart, and gives a way to look each one up. */
export async function fetchRanges(
  source: ByteSource,
  ranges: readonly Range[],
  gap: number,
): Promise<(range: Range) => Uint8Array> {
  const spans: { start: number; end: number }[] = [];
  const spanAt = new Map<number, number>();
  for (const { start, end } of ranges.toSorted((a, b) => a.start - b.start)) {
    const last = spans.at(-1);
    if (last && start <= last.end + gap) last.end = Math.max(last.end, end);
    else spans.push({ start, end });
    spanAt.set(start, spans.length - 1);
  }
  const fetched = await mapConcurrently(spans, PARALLEL_READS, ({ start, end }) => readExactly(source, start, end));
  return ({ start, end }): Uint8Array => {
    const index = spanAt.get(start)!;
    return fetched[index].subarray(start - spans[index].start, end - spans[index].start);
  };
}

/** Joins pieces of bytes. */
export function concatBytes(pieces: readonly Uint8Array[], into?: Uint8Array): Uint8Array {
  const length = pieces.reduce((sum, piece) => sum + piece.length, 0);
  const joined = into?.subarray(0, length) ?? new Uint8Array(length);
  pieces.reduce((offset, piece) => (joined.set(piece, offset), offset + piece.length), 0);
  return joined;
}
