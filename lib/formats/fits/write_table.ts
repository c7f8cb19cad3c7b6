import { fail } from "../../result/mod.ts";
import { concatBytes } from "../ranges.ts";
import { type Column, type NumericArray, sizeOf, type Table } from "../table/table.ts";
import { byteLengthOf, TYPE_OF_CODE } from "./columns.ts";
import { BITPIX_OF, checkSize, copySwapped, toStored, viewOf } from "./numbers.ts";
import { checkAscii } from "./write_header.ts";

/** The keywords that describe a unit's data, and that data without its padding. */
export interface Encoded {
  readonly keywords: Readonly<Record<string, unknown>>;
  readonly data: readonly Uint8Array[];
}

/** A column in the file's terms. Its keywords still lack the column's number. */
interface Stored {
  readonly code: string;
  readonly raw: NumericArray;
  readonly repeat: number;
  readonly offsets?: Int32Array;
  readonly keywords: Readonly<Record<string, unknown>>;
}

function dimensions(shape: readonly number[]): string {
  return `(${shape.toReversed().join(",")})`;
}

function storeStrings({ name, values, shape, nulls }: Column): Stored {
  const texts = (values as string[]).map((text, i) => nulls?.[i] ? "" : checkAscii(text, `column "${name}"`));
  const width = texts.reduce((most, text) => Math.max(most, text.length), 1);
  checkSize(width * texts.length);
  const raw = new Uint8Array(width * texts.length);
  texts.forEach((text, i) => {
    for (let k = 0; k < text.length; k++) raw[i * width + k] = text.charCodeAt(k);
  });
  return { code: "A", raw, repeat: width * sizeOf(shape), keywords: { TDIM: shape && dimensions([...shape, width]) } };
}

/** The lowest stored integer that no value uses. */
function freeMarker(raw: NumericArray, nulls: Uint8Array, bits: number, name: string): number | bigint {
  const used = new Set<number | bigint>();
  for (let i = 0; i < raw.length; i++) if (!nulls[i]) used.add(raw[i]);
  const lowest = bits === 8 ? 0n : -(2n ** BigInt(bits - 1));
  for (let marker = lowest; marker < lowest + 2n ** BigInt(bits); marker++) {
    const stored = bits === 64 ? marker : Number(marker);
    if (!used.has(stored)) return stored;
  }
  fail("InvalidArgument", `column "${name}" uses every value of its type, so none is left to mark its nulls`);
}

function storeNumbers({ name, values, nulls }: Column): Pick<Stored, "code" | "raw" | "keywords"> {
  const { type, raw, zero } = toStored(values as NumericArray);
  const code = Object.keys(TYPE_OF_CODE).find((code) => TYPE_OF_CODE[code] === type)!;
  if (!nulls?.includes(1)) return { code, raw, keywords: { TZERO: zero } };
  const marker = BITPIX_OF[type] > 0 ? freeMarker(raw, nulls, BITPIX_OF[type], name) : undefined;
  const filled = raw.slice();
  nulls.forEach((isNull, i) => isNull && (filled[i] = marker ?? NaN));
  return { code, raw: filled, keywords: { TZERO: zero, TNULL: marker } };
}

function storeColumn(column: Column): Stored {
  const { name, type, values, shape, offsets, nulls } = column;
  if (type === "string" && !offsets) return storeStrings(column);
  if (type === "binary" && !offsets && !shape) {
    const ends = new Int32Array(values.length + 1);
    (values as Uint8Array[]).forEach((bytes, row) => ends[row + 1] = ends[row] + bytes.length);
    return { code: "B", raw: concatBytes(values as Uint8Array[]), repeat: 1, offsets: ends, keywords: {} };
  }
  if (!ArrayBuffer.isView(values) || type === "timestamp") {
    fail(
      "Unsupported",
      `FITS has no form for column "${name}", which holds ${offsets ? "arrays of " : ""}${type} values`,
    );
  }
  const { code, raw, keywords } = type === "bool"
    ? { code: "L", raw: (values as Uint8Array).map((bit, i) => nulls?.[i] ? 0 : bit ? 0x54 : 0x46), keywords: {} }
    : storeNumbers(column);
  const TDIM = shape && (shape.length > 1 || shape[0] === 1) ? dimensions(shape) : undefined;
  return { code, raw, repeat: sizeOf(shape), offsets, keywords: { ...keywords, TDIM } };
}

/** The one column of bits in which Rubin's catalogs keep their flags. */
function storeFlags(flags: readonly Column[], rowCount: number): Stored {
  const width = Math.ceil(flags.length / 8);
  const raw = new Uint8Array(width * rowCount);
  flags.forEach(({ values }, bit) => {
    for (let row = 0; row < rowCount; row++) if (values[row]) raw[row * width + (bit >>> 3)] |= 0x80 >>> (bit & 7);
  });
  return { code: "X", raw, repeat: flags.length, keywords: { TTYPE: "flags" } };
}

/** The class that Rubin's catalogs state for each field. */
function fieldClass({ type, shape, offsets, unit }: Column): string {
  return type === "string"
    ? "String"
    : shape || offsets
    ? "Array"
    : type === "float64" && unit === "rad"
    ? "Angle"
    : "Scalar";
}

function encodeRows(columns: readonly Stored[], rowCount: number): Encoded {
  const widths = columns.map(({ code, repeat, offsets }) => offsets ? 8 : byteLengthOf(code, repeat));
  const rowWidth = widths.reduce((sum, width) => sum + width, 0);
  const heapLength = columns.reduce((sum, { raw, offsets }) => sum + (offsets ? raw.byteLength : 0), 0);
  checkSize(rowWidth * rowCount + heapLength);
  const data = new Uint8Array(rowWidth * rowCount + heapLength);
  const view = viewOf(data);
  const keywords: Record<string, unknown> = {
    ...{ XTENSION: "BINTABLE", BITPIX: 8, NAXIS: 2, NAXIS1: rowWidth, NAXIS2: rowCount },
    ...{ PCOUNT: heapLength, GCOUNT: 1, TFIELDS: columns.length },
  };
  let [offset, heapUsed] = [0, 0];
  columns.forEach(({ code, raw, repeat, offsets, keywords: own }, index) => {
    const [from, size, width] = [viewOf(raw), raw.BYTES_PER_ELEMENT, widths[index]];
    let longest = 0;
    for (let row = 0, at = offset; row < rowCount; row++, at += rowWidth) {
      if (!offsets) copySwapped(from, row * width, view, at, width / size, size);
      else {
        longest = Math.max(longest, offsets[row + 1] - offsets[row]);
        view.setUint32(at, offsets[row + 1] - offsets[row]);
        view.setUint32(at + 4, heapUsed + offsets[row] * size);
      }
    }
    if (offsets) {
      copySwapped(from, 0, view, rowWidth * rowCount + heapUsed, raw.length, size);
      heapUsed += raw.byteLength;
    }
    offset += width;
    const TFORM = offsets ? `1P${code}(${longest})` : `${repeat}${code}`;
    for (const [key, value] of Object.entries({ TTYPE: own.TTYPE, TFORM, ...own })) keywords[key + (index + 1)] = value;
  });
  return { keywords, data: [data] };
}

/** Encodes a binary table. With `asCatalog`, flags and descriptions follow the conventions of Rubin's catalogs. */
export function encodeTable({ columns, rowCount }: Table, asCatalog: boolean): Encoded {
  const isFlag = ({ type, shape, offsets, nulls }: Column): boolean =>
    asCatalog && type === "bool" && !shape && !offsets && !nulls;
  const flags = columns.filter(isFlag);
  const stored = columns.filter((column) => !isFlag(column)).map((column): Stored => {
    const { name, unit, description } = column;
    const notes = asCatalog ? { TDOC: description, TCCLS: fieldClass(column) } : { TCOMM: description };
    const one = storeColumn(column);
    return { ...one, keywords: { TTYPE: name, TUNIT: unit, ...one.keywords, ...notes } };
  });
  if (flags.length > 0) stored.unshift(storeFlags(flags, rowCount));
  if (stored.length > 999) fail("LimitExceeded", `the table has ${stored.length} columns, and FITS allows 999`);
  const { keywords, data } = encodeRows(stored, rowCount);
  const names = flags.flatMap((
    { name, description },
    bit,
  ) => [[`TFLAG${bit + 1}`, name], [`TFDOC${bit + 1}`, description]]);
  return { keywords: { ...keywords, FLAGCOL: flags.length > 0 ? 1 : undefined, ...Object.fromEntries(names) }, data };
}
