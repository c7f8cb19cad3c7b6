// Reads the 80-character cards of a header.
import { fail } from "../../result/mod.ts";
import type { Hdu, Header, HeaderValue } from "./types.ts";

export const CARD = 80;
export const BLOCK = 2880;
export const COMMENTARY: readonly string[] = ["COMMENT", "HISTORY", ""];

const QUOTED = /^'((?:[^']|'')*)'\s*(?:\/(.*))?$/s;
const REAL = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:[ED][+-]?\d+)?$/i;

const ANY_LAYOUT =
  /^(SIMPLE|XTENSION|BITPIX|NAXIS\d*|EXTEND|[PG]COUNT|GROUPS|B(SCALE|ZERO|LANK)|CHECKSUM|DATASUM|END)$/i;
const TABLE_LAYOUT =
  /^(TFIELDS|THEAP|FLAGCOL|T(TYPE|FORM|UNIT|NULL|SCAL|ZERO|DIM|DISP|BCOL|DOC|COMM|CCLS|FLAG|FDOC)\d+)$/i;
const TILE_LAYOUT =
  /^Z(IMAGE|CMPTYPE|BITPIX|(NAXIS|TILE|NAME|VAL)\d*|SIMPLE|TENSION|EXTEND|BLOCKED|[PG]COUNT|HECKSUM|DATASUM|QUANTIZ|DITHER0|BLANK|SCALE|ZERO)$/i;

/** How a unit's data is stored. */
export type Layout = "image" | "tiles" | "table" | "text table" | "other";

/** Rounds a length up to whole blocks. */
export function padded(length: number): number {
  return Math.ceil(length / BLOCK) * BLOCK;
}

/** Reads a number as Fortran writes it; undefined if the text is none. */
export function parseNumber(text: string): number | bigint | undefined {
  if (!REAL.test(text)) return undefined;
  const number = Number(text.replace(/D/i, "E"));
  return /^[+-]?\d+$/.test(text) && !Number.isSafeInteger(number) ? BigInt(text) : number;
}

function parseValue(field: string): { value: HeaderValue; comment: string } {
  const quoted = QUOTED.exec(field.trim());
  if (quoted) return { value: quoted[1].replaceAll("''", "'").trimEnd(), comment: quoted[2]?.trim() ?? "" };
  const [before, ...after] = field.split("/");
  const text = before.trim();
  // Real headers hold values that break the rules. They are kept as text, like complex numbers.
  const value = text === "" ? null : text === "T" || text === "F" ? text === "T" : parseNumber(text) ?? text;
  return { value, comment: after.join("/").trim() };
}

/** A card's keyword, and the text of its value if it has one. */
function splitCard(card: string): [string, string | undefined] {
  const equals = card.indexOf("=");
  if (card.startsWith("HIERARCH ") && equals > 0) return [card.slice(9, equals).trim(), card.slice(equals + 1)];
  const key = card.slice(0, 8).trim().toUpperCase();
  return [key, card[8] === "=" && !COMMENTARY.includes(key) ? card.slice(9) : undefined];
}

/** Parses the cards that come before `END`. */
export function parseHeader(text: string): Required<Omit<Hdu, "data">> {
  const values = new Map<string, HeaderValue[]>();
  const comments = new Map<string, string>();
  for (let at = 0; at < text.length; at += CARD) {
    const card = text.slice(at, at + CARD);
    if (card.trim() === "") continue;
    const [key, field] = splitCard(card);
    const first = field === undefined ? { value: card.slice(8).trimEnd(), comment: "" } : parseValue(field);
    const parts = [first];
    while (field !== undefined && text.startsWith("CONTINUE", at + CARD)) {
      const last = parts.at(-1)!;
      const next = parseValue(text.slice(at + CARD + 8, at + 2 * CARD));
      if (typeof last.value !== "string" || typeof next.value !== "string") break;
      // CFITSIO leaves the mark out when only the comment goes on.
      last.value = last.value.replace(/&$/, "");
      parts.push(next);
      at += CARD;
    }
    if (!values.has(key)) values.set(key, []);
    values.get(key)!.push(parts.length === 1 ? first.value : parts.map((part) => part.value).join("").trimEnd());
    const comment = parts.map((part) => part.comment).filter(Boolean).join(" ");
    if (comment && !comments.has(key)) comments.set(key, comment);
  }
  const entries = [...values].map(([key, all]) => [key, all.length > 1 || COMMENTARY.includes(key) ? all : all[0]]);
  return { header: Object.fromEntries(entries), comments: Object.fromEntries(comments) };
}

/** A keyword's first value. */
export function valueOf(header: Header, key: string): HeaderValue | undefined {
  const value = header[key];
  return Array.isArray(value) ? value[0] : value as HeaderValue | undefined;
}

/** A keyword's text, unless it has none. */
export function textOf(header: Header, key: string): string | undefined {
  const value = valueOf(header, key);
  return typeof value === "string" && value !== "" ? value : undefined;
}

function refuse(key: string, value: unknown, expected: string): never {
  fail("CorruptData", `the keyword ${key} ${value === undefined ? "is missing" : `is "${value}", not ${expected}`}`);
}

/** A keyword that must be a number. */
export function numberOf(header: Header, key: string, fallback?: number): number {
  const value = valueOf(header, key) ?? fallback;
  return typeof value === "number" || typeof value === "bigint" ? Number(value) : refuse(key, value, "a number");
}

/** A keyword that must be a whole number from 0 to `most`. */
export function countOf(header: Header, key: string, fallback?: number, most = Number.MAX_SAFE_INTEGER): number {
  const value = numberOf(header, key, fallback);
  return Number.isInteger(value) && value >= 0 && value <= most ? value : refuse(key, value, `a count up to ${most}`);
}

/** The lengths of the axes, fastest first. */
export function axesOf(header: Header, key: "NAXIS" | "ZNAXIS"): number[] {
  return Array.from({ length: countOf(header, key, undefined, 999) }, (_, axis) => countOf(header, key + (axis + 1)));
}

/** Keeps the entries whose key passes. */
export function filterKeys<A>(record: Readonly<Record<string, A>>, keep: (key: string) => boolean): Record<string, A> {
  return Object.fromEntries(Object.entries(record).filter(([key]) => keep(key)));
}

/** Leaves out the keywords that describe how the data is stored. */
export function withoutLayout<A>(record: Readonly<Record<string, A>>, layout: Layout): Readonly<Record<string, A>> {
  const describesLayout = (key: string): boolean =>
    ANY_LAYOUT.test(key) || (layout !== "image" && TABLE_LAYOUT.test(key)) ||
    (layout === "tiles" && TILE_LAYOUT.test(key));
  return Object.freeze(filterKeys(record, (key) => !describesLayout(key)));
}
