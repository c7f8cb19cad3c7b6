/** The part of Python's format specifications that file templates can use, such as `06d` or `_>8`. */
import { fail } from "../result/mod.ts";
import { floatText } from "../text/data.ts";

/** A parsed specification. */
export interface FormatSpec {
  readonly fill?: string;
  readonly align?: string;
  readonly sign: string;
  readonly zero: boolean;
  readonly width: number;
  readonly precision?: number;
  readonly type: string;
}

const SPEC = /^(?:(.)?([<>=^]))?([-+ ]?)(0?)(\d{0,3})(?:\.(\d{1,2}))?([sdboxXf]?)$/su;
const RADIX: Readonly<Record<string, number>> = { b: 2, o: 8, x: 16, X: 16 };

/** Parses a specification; undefined if it is not one. */
export function parseFormatSpec(text: string): FormatSpec | undefined {
  const match = SPEC.exec(text);
  if (match === null) return undefined;
  const [, fill, align, sign, zero, width, precision, type] = match;
  return {
    fill,
    align,
    sign,
    zero: zero !== "",
    width: Number(width),
    precision: precision ? +precision : undefined,
    type,
  };
}

function digitsOf(magnitude: number | bigint, isFloat: boolean, { type, precision }: FormatSpec): string {
  if (type === "f") return Number(magnitude).toFixed(precision ?? 6);
  if (type === "s" || precision !== undefined || (isFloat && type !== "")) {
    fail("InvalidConfig", `the number ${magnitude} does not suit its format`);
  }
  if (isFloat) return floatText(Number(magnitude));
  const digits = magnitude.toString(RADIX[type] ?? 10);
  return type === "X" ? digits.toUpperCase() : digits;
}

function pad(sign: string, body: string, usualAlign: string, spec: FormatSpec): string {
  const room = Math.max(0, spec.width - sign.length - [...body].length);
  const fill = spec.fill ?? (spec.zero ? "0" : " ");
  const align = spec.align ?? usualAlign;
  if (align === "=") return sign + fill.repeat(room) + body;
  const before = align === ">" ? room : align === "^" ? room >> 1 : 0;
  return fill.repeat(before) + sign + body + fill.repeat(room - before);
}

/** Writes a value as Python's `format` does. */
export function applyFormatSpec(value: string | number | bigint, isFloat: boolean, spec: FormatSpec): string {
  if (typeof value === "string") {
    if (spec.type !== "" && spec.type !== "s") {
      fail("InvalidConfig", `the text "${value}" cannot be formatted as a number`);
    }
    return pad("", [...value].slice(0, spec.precision).join(""), "<", spec);
  }
  const sign = value < 0 ? "-" : spec.sign.replace("-", "");
  return pad(sign, digitsOf(value < 0 ? -value : value, isFloat, spec), spec.zero ? "=" : ">", spec);
}
