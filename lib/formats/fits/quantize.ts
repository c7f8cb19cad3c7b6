// Restores floats that were stored as integers, undoing the standard's dithering.
import type { Scaling } from "./numbers.ts";

const RANDOM_COUNT = 10_000;
/** With `SUBTRACTIVE_DITHER_2`, this integer stands for exactly zero. */
const EXACT_ZERO = -2147483646;

/** The sequence that every writer uses: Park and Miller's generator, from a seed of 1. */
const RANDOM = new Float32Array(RANDOM_COUNT);
for (let i = 0, seed = 1; i < RANDOM_COUNT; i++) {
  seed = (seed * 16807) % 2147483647;
  RANDOM[i] = seed / 2147483647;
}

/** How one tile was quantised. */
export interface Quantization extends Scaling {
  /** The integer that stands for NaN, or NaN if none does. */
  readonly blank: number;
  /** The tile's number, from 1, plus the file's dither offset, less 1; undefined without dithering. */
  readonly seed: number | undefined;
  readonly keepsZeros: boolean;
}

export function unquantize(stored: ArrayLike<number>, values: Float32Array | Float64Array, how: Quantization): void {
  const { scale, zero, blank, seed, keepsZeros } = how;
  if (seed === undefined) {
    for (let i = 0; i < values.length; i++) values[i] = stored[i] === blank ? NaN : stored[i] * scale + zero;
    return;
  }
  let run = (seed - 1 + RANDOM_COUNT) % RANDOM_COUNT;
  for (let i = 0; i < values.length; run = (run + 1) % RANDOM_COUNT) {
    for (let next = Math.trunc(Math.fround(RANDOM[run] * 500)); next < RANDOM_COUNT && i < values.length; next++, i++) {
      const value = stored[i];
      if (value === blank) values[i] = NaN;
      else values[i] = keepsZeros && value === EXACT_ZERO ? 0 : (value - RANDOM[next] + 0.5) * scale + zero;
    }
  }
}
