import { fail } from "../result/mod.ts";

/** The pixel indexes from `begin` up to, but without, `end`. */
export type PixelRange = readonly [begin: number, end: number];

/** The most cells that the search for one envelope may test. */
export const MOST_CELLS_TESTED = 4_000_000;

/** What is left of one search's allowance of work. */
export interface Budget {
  cells: number;
}

/** Counts the test of one cell against a shape with some number of edges. */
export function spend(budget: Budget, edges: number): void {
  budget.cells -= 1 + (edges >> 3);
  if (budget.cells < 0) {
    fail("LimitExceeded", "Cannot list a region's pixels: its boundary crosses too many; use a coarser level");
  }
}

/** Adds a range that starts no earlier than the last one, joining the two if they meet. */
export function appendRange(ranges: [number, number][], begin: number, end: number): void {
  const last = ranges[ranges.length - 1];
  if (last !== undefined && last[1] >= begin) last[1] = Math.max(last[1], end);
  else ranges.push([begin, end]);
}

/** The same indexes as sorted ranges that do not meet. */
export function mergeRanges(ranges: readonly PixelRange[]): PixelRange[] {
  const merged: [number, number][] = [];
  for (const [begin, end] of ranges.toSorted((a, b) => a[0] - b[0])) appendRange(merged, begin, end);
  return merged;
}

/** The indexes that are in both of two sorted lists of ranges. */
export function intersectRanges(a: readonly PixelRange[], b: readonly PixelRange[]): PixelRange[] {
  const shared: PixelRange[] = [];
  for (let i = 0, j = 0; i < a.length && j < b.length;) {
    const [begin, end] = [Math.max(a[i][0], b[j][0]), Math.min(a[i][1], b[j][1])];
    if (begin < end) shared.push([begin, end]);
    if (a[i][1] < b[j][1]) i++;
    else j++;
  }
  return shared;
}
