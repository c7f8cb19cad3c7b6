/** A value as `typed` in tests/reference/config.py spells it. JavaScript has no whole floats, so see `wholeFloats`. */
export function typed(value: unknown): unknown {
  if (value === null || typeof value === "string" || typeof value === "boolean") return value;
  if (typeof value === "bigint" || (Number.isSafeInteger(value) && !Object.is(value, -0))) return { int: `${value}` };
  if (typeof value === "number") {
    return { float: Number.isNaN(value) ? "nan" : new Uint8Array(Float64Array.of(value).buffer).reverse().toHex() };
  }
  const digits = { fractionalSecondDigits: 6 } as const;
  if (value instanceof Uint8Array) return { bytes: value.toBase64() };
  if (value instanceof Temporal.Instant) return { instant: value.toString(digits).slice(0, -1) };
  if (value instanceof Temporal.PlainDateTime) return { time: value.toString(digits) };
  if (value instanceof Temporal.PlainDate) return { date: value.toString() };
  if (Array.isArray(value)) return value.map(typed);
  return { map: Object.fromEntries(Object.entries(value as object).map(([key, item]) => [key, typed(item)])) };
}

/** Python's answer, with each whole float as the number that we read it as. */
export function wholeFloats(answer: unknown): unknown {
  return JSON.parse(JSON.stringify(answer), (_, value) => {
    if (!/^[0-9a-f]{16}$/.test(value?.float)) return value;
    return typed(new DataView(Uint8Array.fromHex(value.float).buffer).getFloat64(0));
  });
}
