/** Values that are written in an expression, or bound to a name in it. */
import { toInteger } from "../dimensions/data_id.ts";
import { fail } from "../result/mod.ts";
import {
  boxRegion,
  checkRegion,
  circleRegion,
  parsePos,
  pointRegion,
  polygonRegion,
  type Position,
  type Region,
} from "../sky/mod.ts";
import { isTimespan, makeTimespan, type TimespanInput, toTime, toTimespan } from "../time/mod.ts";
import type { ColumnType, Literal } from "./expression.ts";

/** One value to bind. Beside a time, a bigint or text is read as a time; beside a dataset's ID, text is a UUID. */
export type BindScalar = string | number | bigint | Date | Uint8Array | TimespanInput | Region;

/** What a `:name` in an expression stands for. A list or a set goes inside `IN (...)`. */
export type BindValue = BindScalar | readonly BindScalar[] | ReadonlySet<BindScalar>;

export function literal(type: Literal["type"], value: Literal["value"]): Literal {
  return { kind: "literal", type, value };
}

export function textLiteral(text: string): Literal {
  if (text.includes("\0") || !text.isWellFormed()) fail("InvalidQuery", "text cannot hold NUL or half a character");
  return literal("string", text);
}

function integerLiteral(value: bigint): Literal {
  return literal("int", toInteger(value) ?? fail("InvalidQuery", "the integer does not fit in 64 bits"));
}

export function numberLiteral(text: string): Literal {
  return /^-?\d+$/.test(text) ? integerLiteral(toBigInt(text)) : literal("float", Number(text));
}

/** Reads decimal digits, refusing so many that reading them would take long. */
export function toBigInt(digits: string): bigint {
  return digits.length > 40 ? fail("InvalidQuery", "the integer does not fit in 64 bits") : BigInt(digits);
}

export function uuidLiteral(text: string): Literal {
  const hex = text.toLowerCase().replace(/^(?:urn:)?(?:uuid:)?\{?|\}$|-/g, "");
  const parts = /^([\da-f]{8})([\da-f]{4})([\da-f]{4})([\da-f]{4})([\da-f]{12})$/.exec(hex);
  return literal("uuid", parts?.slice(1).join("-") ?? fail("InvalidQuery", "a UUID has 32 hexadecimal digits"));
}

/** A bound value, read as the type of what it stands beside where JavaScript has no type of its own for that. */
export function boundLiteral(value: unknown, beside?: ColumnType): Literal {
  const temporal = beside === "time" || beside === "timespan";
  if (value instanceof Date || (temporal && (typeof value === "bigint" || typeof value === "string"))) {
    return literal("time", toTime(value));
  }
  if (typeof value === "string") return beside === "uuid" ? uuidLiteral(value) : textLiteral(value);
  if (typeof value === "bigint") return integerLiteral(value);
  if (typeof value === "number" && !Number.isNaN(value)) {
    return literal(Number.isSafeInteger(value) ? "int" : "float", value);
  }
  if (value instanceof Uint8Array) return literal("hash", value);
  if (isTimespan(value)) return literal("timespan", makeTimespan(value.begin, value.end));
  if (typeof value === "object" && value !== null) {
    if ("kind" in value) return literal("region", checkRegion(value as Region));
    if ("begin" in value || "end" in value) return literal("timespan", toTimespan(value as TimespanInput));
    if (Symbol.iterator in value) fail("InvalidQuery", "a bound list can only stand inside IN (...)");
  }
  return fail("InvalidQuery", "a bound value must be text, a number, a time, a timespan, a region, bytes or a list");
}

function positions(numbers: readonly number[]): Position[] {
  return numbers.flatMap((ra, index): Position[] => index % 2 === 0 ? [[ra, numbers[index + 1]]] : []);
}

/** The functions that make a value from other values. */
export const CONSTRUCTORS: readonly string[] = ["POINT", "CIRCLE", "BOX", "POLYGON", "REGION", "UUID"];

/** Calls one of `CONSTRUCTORS`. */
export function construct(name: string, values: readonly Literal[]): Literal {
  const misused = (usage: string): never => fail("InvalidQuery", `${name} takes ${usage}`);
  if (name === "UUID" || name === "REGION") {
    if (values.length !== 1 || values[0].type !== "string") misused("one piece of text");
    const text = values[0].value as string;
    return name === "UUID" ? uuidLiteral(text) : literal("region", parsePos(text));
  }
  const numbers = values.map(({ type, value }) =>
    type === "int" || type === "float" ? Number(value) : misused("numbers")
  );
  const [ra, dec, size, height] = numbers;
  const region = (fits: boolean, usage: string, make: () => Region): Literal =>
    fits ? literal("region", make()) : misused(usage);
  switch (name) {
    case "POINT":
      return region(numbers.length === 2, "(ra, dec)", () => pointRegion(ra, dec));
    case "CIRCLE":
      // The reference searches twice the radius that it is given, and one expression must mean one thing.
      return region(numbers.length === 3, "(ra, dec, radius)", () => circleRegion(ra, dec, 2 * size));
    case "BOX":
      return region(numbers.length === 4, "(ra, dec, width, height)", () => boxRegion(ra, dec, size, height));
    default: {
      const fits = numbers.length >= 6 && numbers.length % 2 === 0;
      return region(fits, "three or more pairs of ra and dec", () => polygonRegion(positions(numbers)));
    }
  }
}
