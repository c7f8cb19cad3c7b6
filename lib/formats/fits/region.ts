// Boxes in an array with any number of axes. Everything here counts the fastest axis first, as FITS does.

/** From `start`, `size` pixels along each axis. */
export interface Region {
  readonly start: readonly number[];
  readonly size: readonly number[];
}

export function wholeRegion(size: readonly number[]): Region {
  return { start: size.map(() => 0), size };
}

export function intersect(a: Region, b: Region): Region {
  const start = a.start.map((low, axis) => Math.max(low, b.start[axis]));
  const ends = a.start.map((low, axis) => Math.min(low + a.size[axis], b.start[axis] + b.size[axis]));
  return { start, size: ends.map((end, axis) => Math.max(0, end - start[axis])) };
}

/** The index of a point among the pixels of a region. */
export function indexIn({ start, size }: Region, point: readonly number[]): number {
  return point.reduceRight((index, at, axis) => index * size[axis] + at - start[axis], 0);
}

/** Visits the points of a region in storage order, moving only along `firstAxis` and later axes. */
export function forEachPoint(
  { start, size }: Region,
  firstAxis: number,
  visit: (point: readonly number[]) => void,
): void {
  if (size.includes(0)) return;
  const point = [...start];
  for (let axis = firstAxis;; axis = firstAxis) {
    visit(point);
    for (; axis < point.length && ++point[axis] === start[axis] + size[axis]; axis++) point[axis] = start[axis];
    if (axis >= point.length) return;
  }
}
