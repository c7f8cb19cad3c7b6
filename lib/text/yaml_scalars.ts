/** What an unquoted YAML scalar means. These are PyYAML's rules: `y` and `1e5` are text, `yes` and `010` are not. */
import { narrowInteger } from "./data.ts";

const WORDS = new Map<string, boolean | null>([["", null], ["~", null]]);
for (const [words, meaning] of [["yes true on", true], ["no false off", false], ["null", null]] as const) {
  for (const word of words.split(" ")) {
    for (const spelling of [word, word.toUpperCase(), word[0].toUpperCase() + word.slice(1)]) {
      WORDS.set(spelling, meaning);
    }
  }
}

const SHORT_DECIMAL = /^(?:0|-?[1-9]\d{0,14})(?:\.\d+)?$/;
const INTEGER = /^[-+]?(?:0b[01_]+|0x[\da-fA-F_]+|0[0-7_]*|[1-9][\d_]*(?::[0-5]?\d)*)$/;
const FLOAT =
  /^(?:(?:[-+]?\d[\d_]*\.[\d_]*|\.\d[\d_]*)(?:[eE][-+]\d+)?|[-+]?\d[\d_]*(?::[0-5]?\d)+\.[\d_]*|[-+]?\.(?:inf|Inf|INF)|\.(?:nan|NaN|NAN))$/;
const DATE = /^(\d{4})-(\d\d)-(\d\d)$/;
const DATE_TIME =
  /^(\d{4})-(\d\d?)-(\d\d?)(?:[Tt]|[ \t]+)(\d\d?):(\d\d):(\d\d)(?:\.(\d*))?(?:[ \t]*(Z|([-+])(\d\d?)(?::(\d\d))?))?$/;

/** Python refuses longer integers too: converting them takes quadratic time. */
const MAX_INTEGER_DIGITS = 4300;

function mayBeNumberOrDate(text: string): boolean {
  const first = text.charCodeAt(0);
  return first >= 0x2b && first <= 0x39; // + , - . / and the digits
}

/** Reads an integer in base 2, 8, 10, 16 or 60. Throws if it is none. */
export function readInteger(text: string): number | bigint {
  const digits = text.replaceAll("_", "").replace(/^[-+]/, "");
  if (digits.length > MAX_INTEGER_DIGITS) throw new Error(`an integer has more than ${MAX_INTEGER_DIGITS} digits`);
  if (!/^(?:0b[01]+|0x[\da-fA-F]+|0o?[0-7]+|0|[1-9]\d*(?::\d+)*)$/.test(digits)) {
    throw new Error(`"${text}" is not an integer`);
  }
  const size = digits.replace(/^0(?=\d)/, "0o").split(":").reduce((sum, part) => sum * 60n + BigInt(part), 0n);
  return narrowInteger(text[0] === "-" ? -size : size);
}

/** Reads a float in base 10 or 60. Throws if it is none. */
export function readFloat(text: string): number {
  const digits = text.replaceAll("_", "").replace(/^[-+]/, "").toLowerCase();
  if (/^\.?nan$/.test(digits)) return NaN;
  const size = /^\.?inf$/.test(digits)
    ? Infinity
    : digits.split(":").reverse().reduce((sum, part, place) => sum + Number(part) * 60 ** place, 0);
  if (digits === "" || Number.isNaN(size)) throw new Error(`"${text}" is not a float`);
  return text[0] === "-" ? -size : size;
}

/** Reads `yes`, `off`, `true` and their like. Throws if it is none. */
export function readBoolean(text: string): boolean {
  const meaning = WORDS.get(text.toLowerCase());
  if (typeof meaning !== "boolean") throw new Error(`"${text}" is not a boolean`);
  return meaning;
}

/** Reads a date, a time with no zone or a time with one, to the microsecond. Throws if it is none. */
export function readTimestamp(text: string): Temporal.PlainDate | Temporal.PlainDateTime | Temporal.Instant {
  const match = DATE.exec(text) ?? DATE_TIME.exec(text) ?? [];
  const [year, month, day, hour, minute, second] = match.slice(1, 7).map(Number);
  const [fraction = "", zone, sign, zoneHours = "0", zoneMinutes = "0"] = match.slice(7);
  try {
    if (year === 0) throw new RangeError("Python has no year 0");
    if (hour === undefined) return new Temporal.PlainDate(year, month, day);
    const microseconds = Number(fraction.slice(0, 6).padEnd(6, "0"));
    const time = new Temporal.PlainDateTime(year, month, day, hour, minute, second).add({ microseconds });
    if (zone === undefined) return time;
    const minutes = (Number(zoneHours) * 60 + Number(zoneMinutes)) * (sign === "-" ? 1 : -1);
    return time.toZonedDateTime("UTC").toInstant().add({ minutes });
  } catch (cause) {
    throw new Error(`"${text}" is not a valid date; quote it if it is text`, { cause });
  }
}

/** The value of a scalar that has neither quotes nor a tag. */
export function readPlainScalar(text: string): unknown {
  if (!mayBeNumberOrDate(text)) {
    const word = text.length <= 5 ? WORDS.get(text) : undefined;
    return word === undefined ? text : word;
  }
  if (SHORT_DECIMAL.test(text)) return Number(text);
  if (FLOAT.test(text)) return readFloat(text);
  if (INTEGER.test(text)) return readInteger(text);
  return DATE.test(text) || DATE_TIME.test(text) ? readTimestamp(text) : text;
}

/** Tells whether a scalar that reads as a number is spelled as a float. */
export function looksFloat(text: string): boolean {
  return FLOAT.test(text);
}

/** Tells whether text, written without quotes, would be read as something other than text. */
export function looksTyped(text: string): boolean {
  if (!mayBeNumberOrDate(text)) return text.length <= 5 && (WORDS.has(text) || text === "<<" || text === "=");
  return INTEGER.test(text) || FLOAT.test(text) || DATE.test(text) || DATE_TIME.test(text);
}
