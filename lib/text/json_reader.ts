import { type ErrorKind, fail } from "../result/mod.ts";
import { asFloat, describePosition, MAX_DEPTH, narrowInteger, setOwn } from "./data.ts";

/** How to read JSON. */
export interface ParseJsonOptions {
  /** The file's name, for messages. */
  readonly source?: string;
  /** The kind of error that a malformed document gives: `CorruptData` unless set. */
  readonly errorKind?: ErrorKind;
  /** Gives a whole float, such as `30.0`, as `asFloat` marks it. */
  readonly markFloats?: boolean;
}

interface Reader {
  readonly text: string;
  readonly options: ParseJsonOptions;
  at: number;
}

const WORDS = new Map<string, unknown>(
  [["true", true], ["false", false], ["null", null], ["NaN", NaN], ["Infinity", Infinity], ["-Infinity", -Infinity]],
);
const LITERAL = /true|false|null|NaN|-?Infinity|-?(?:0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?/y;
const SPACE = /[ \t\r\n]*/y;
const MAX_INTEGER_DIGITS = 4300;

function refuse(reader: Reader, reason: string, kind = reader.options.errorKind ?? "CorruptData"): never {
  fail(kind, `Cannot read ${describePosition(reader.text, reader.at, reader.options.source, "JSON")}: ${reason}`);
}

/** Passes over white space, and gives the character after it. */
function peek(reader: Reader): string | undefined {
  SPACE.lastIndex = reader.at;
  SPACE.test(reader.text);
  return reader.text[reader.at = SPACE.lastIndex];
}

function take(reader: Reader, character: string): boolean {
  if (peek(reader) !== character) return false;
  reader.at++;
  return true;
}

function readString(reader: Reader): string {
  const { text, at } = reader;
  let end = at + 1;
  while (end < text.length && text[end] !== '"') end += text[end] === "\\" ? 2 : 1;
  if (end >= text.length) refuse(reader, "a string is not closed");
  try {
    const value: string = JSON.parse(text.slice(at, end + 1));
    reader.at = end + 1;
    return value;
  } catch {
    refuse(reader, "a string holds a bad escape or a control character");
  }
}

function readLiteral(reader: Reader): unknown {
  LITERAL.lastIndex = reader.at;
  const [literal, fraction, exponent] = LITERAL.exec(reader.text) ?? refuse(reader, "a value was expected");
  const isInteger = fraction === undefined && exponent === undefined;
  if (isInteger && literal.length > MAX_INTEGER_DIGITS) {
    refuse(reader, `an integer has more than ${MAX_INTEGER_DIGITS} digits`, "LimitExceeded");
  }
  reader.at += literal.length;
  if (WORDS.has(literal)) return WORDS.get(literal);
  if (isInteger) return narrowInteger(BigInt(literal));
  const value = Number(literal);
  return reader.options.markFloats && Number.isInteger(value) ? asFloat(value) : value;
}

function readItems(reader: Reader, closer: string, readItem: () => void): void {
  reader.at++;
  if (take(reader, closer)) return;
  do readItem(); while (take(reader, ","));
  if (!take(reader, closer)) refuse(reader, `"," or "${closer}" was expected`);
}

function readValue(reader: Reader, depth: number): unknown {
  const first = peek(reader);
  if (first === '"') return readString(reader);
  if (first !== "[" && first !== "{") return readLiteral(reader);
  if (depth >= MAX_DEPTH) refuse(reader, `it nests more than ${MAX_DEPTH} levels deep`, "LimitExceeded");
  if (first === "[") {
    const list: unknown[] = [];
    readItems(reader, "]", () => list.push(readValue(reader, depth + 1)));
    return list;
  }
  const mapping: Record<string, unknown> = {};
  readItems(reader, "}", () => {
    if (peek(reader) !== '"') refuse(reader, "a key in double quotes was expected");
    const key = readString(reader);
    if (!take(reader, ":")) refuse(reader, '":" was expected');
    setOwn(mapping, key, readValue(reader, depth + 1));
  });
  return mapping;
}

/** Tells whether the built-in parser's answer can stand: it is not too deep, and no integer may have been changed. */
function isExact(value: unknown, depth: number): boolean {
  if (typeof value === "number") return Math.abs(value) <= Number.MAX_SAFE_INTEGER && !Object.is(value, -0);
  if (typeof value !== "object" || value === null) return true;
  if (depth >= MAX_DEPTH) return false;
  for (const item of Array.isArray(value) ? value : Object.values(value)) if (!isExact(item, depth + 1)) return false;
  return true;
}

/** Reads a JSON document. `NaN` and `Infinity` are numbers, and integers past 2^53 are bigints. */
export function parseJson(document: string, options: ParseJsonOptions = {}): unknown {
  const text = document.charCodeAt(0) === 0xfeff ? document.slice(1) : document;
  try {
    const value: unknown = options.markFloats ? undefined : JSON.parse(text);
    if (value !== undefined && isExact(value, 0)) return value;
  } catch {
    // The slower reader below either knows the syntax, or says where it is wrong.
  }
  const reader: Reader = { text, options, at: 0 };
  const value = readValue(reader, 0);
  if (peek(reader) !== undefined) refuse(reader, "more text follows the document");
  return value;
}
