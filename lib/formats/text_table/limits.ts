// While a text table is read, every cell is a string of its own, which takes many times the file's size.
import { fail } from "../../result/mod.ts";

const LIMITS = { bytes: 128 << 20, rows: 2_000_000, cells: 12_000_000 };

/** Refuses a text table that is too large to read. */
export function checkLimit(unit: keyof typeof LIMITS, count: number): void {
  if (count > LIMITS[unit]) {
    fail("LimitExceeded", `a text table may have at most ${LIMITS[unit]} ${unit}; keep a larger one as Parquet`);
  }
}
