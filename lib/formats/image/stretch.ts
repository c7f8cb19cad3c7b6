// From pixel values to grey levels.
const SAMPLE_SIZE = 100_000;

/** An even sample of the finite values, sorted. */
export function sortedSample(length: number, valueAt: (index: number) => number, size = SAMPLE_SIZE): Float64Array {
  const count = Math.min(length, size);
  // Steps of the golden ratio never fall in with the width of a row.
  const indexOf = (i: number): number => count === length ? i : Math.floor((i * 0.6180339887498949 % 1) * length);
  return new Float64Array(count).map((_, i) => valueAt(indexOf(i))).filter(Number.isFinite).sort();
}

function quantile(sorted: Float64Array, fraction: number): number {
  return sorted[Math.round(fraction * (sorted.length - 1))] ?? 0;
}

/**
 * An inverse hyperbolic sine: linear through the sky's noise, so that faint things show, and logarithmic above it,
 * so that bright ones keep their shape. What is not a number is black.
 */
export function stretch(values: Float64Array): Uint8Array {
  const sample = sortedSample(values.length, (i) => values[i]);
  const median = quantile(sample, 0.5);
  const noise = 1.4826 * quantile(sample.map((value) => Math.abs(value - median)).sort(), 0.5);
  let [low, high] = [Math.max(quantile(sample, 0.005), median - 3 * noise), quantile(sample, 0.999)];
  let soft = 3 * noise;
  if (noise === 0) {
    // Most pixels are equal, as in a mask: the few others are what there is to see.
    [low, high] = [Infinity, -Infinity];
    for (const value of values) if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
    soft = (high - low) / 100;
  }
  const [black, white] = [low, high].map((value) => Math.asinh((value - median) / soft));
  const levels = new Uint8ClampedArray(values.length);
  for (let i = 0; i < values.length; i++) {
    if (Number.isNaN(values[i])) continue;
    levels[i] = high > low ? 255 * (Math.asinh((values[i] - median) / soft) - black) / (white - black) : 128;
  }
  return new Uint8Array(levels.buffer);
}
