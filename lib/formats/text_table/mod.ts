// Tables in text files: CSV, TSV and ECSV.
import { fail } from "../../result/mod.ts";
import { describePosition } from "../../text/data.ts";
import { decodeText, encodeText } from "../../text/decode.ts";
import { type Codec, readAll } from "../format.ts";
import { answerFromTable, type Table, toTable } from "../table/mod.ts";
import { formatCsv, inferTable } from "./csv.ts";
import { splitCsv } from "./csv_layout.ts";
import { formatEcsv, isEcsv, parseEcsv, splitEcsv } from "./ecsv.ts";
import { checkLimit } from "./limits.ts";
import type { TextTable } from "./split.ts";

export { formatCsv, formatDelimitedRow } from "./csv.ts";
export { formatEcsv } from "./ecsv.ts";
export type { TextRow, TextTable } from "./split.ts";

/** How to read a text table. */
export interface TextTableOptions {
  /** The character between cells. Without it, a tab, a semicolon, a comma or a bar is recognised. */
  readonly separator?: string;
  /** The encoding of bytes. Without it, UTF-8, UTF-16 and UTF-32 are recognised, and the rest is Windows-1252. */
  readonly encoding?: string;
}

/** Zip archives (.xlsx, .ods) and Excel's older files. */
const WORKBOOK_SIGNATURES = ["504b0304", "d0cf11e0"];

/** What other code pages, and UTF-8 with a stray byte, look like when they are read as Windows-1252. */
const NOT_WESTERN = /\P{ASCII}{4}|[\x80-\x9f]|[\xc2\xc3][\xa1-\xba]/u;

function decodeSpreadsheet(bytes: Uint8Array): string {
  try {
    return decodeText(bytes);
  } catch {
    const text = decodeText(bytes, { fallback: "windows-1252" });
    const at = text.search(NOT_WESTERN);
    if (at < 0) return text;
    const place = describePosition(text, at, undefined, "the text");
    fail("CorruptData", `${place} is neither UTF-8 nor Windows-1252; save the file as UTF-8`);
  }
}

function textOf(file: Uint8Array | string, encoding?: string): string {
  checkLimit("bytes", file.length);
  if (typeof file !== "string" && WORKBOOK_SIGNATURES.includes(file.subarray(0, 4).toHex())) {
    fail("Unsupported", "the file is a workbook or an archive; save the sheet as CSV");
  }
  const text = typeof file === "string" ? file : encoding ? decodeText(file, { encoding }) : decodeSpreadsheet(file);
  if (text.includes("\0")) fail("CorruptData", "the file holds zero bytes, so it is not a text table");
  // DOS programs end a file with Ctrl-Z.
  return text.slice(text[0] === "\ufeff" ? 1 : 0, text.endsWith("\x1a") ? -1 : undefined);
}

/** Reads CSV, TSV or ECSV as cells of text, with each row's line number. */
export function parseDelimited(file: Uint8Array | string, options: TextTableOptions = {}): TextTable {
  const text = textOf(file, options.encoding);
  return isEcsv(text) ? splitEcsv(text) : splitCsv(text, options.separator);
}

/** Reads CSV, TSV or ECSV as a table. */
export function parseTextTable(file: Uint8Array | string, options: TextTableOptions = {}): Table {
  const text = textOf(file, options.encoding);
  return isEcsv(text) ? parseEcsv(text) : inferTable(splitCsv(text, options.separator));
}

function tableCodec(
  parse: (bytes: Uint8Array, options?: TextTableOptions) => Table,
  encode: (table: Table) => Uint8Array,
): Codec {
  return {
    async read(source, request): Promise<unknown> {
      checkLimit("bytes", source.size);
      return answerFromTable(parse(await readAll(source), request.parameters), request);
    },
    write: (value) => Promise.try(() => encode(toTable(value))),
  };
}

/** A put must not store what a get would refuse. The row of names counts as a row. */
function encodeEcsv(table: Table): Uint8Array {
  checkLimit("rows", table.rowCount + 1);
  checkLimit("cells", (table.rowCount + 1) * table.columns.length);
  const bytes = encodeText(formatEcsv(table));
  checkLimit("bytes", bytes.length);
  return bytes;
}

/** ECSV, the format of the storage classes `AstropyTable` and `AstropyQTable`. */
export const ECSV_CODEC: Codec = tableCodec((bytes) => parseEcsv(textOf(bytes)), encodeEcsv);

/** CSV or TSV. The separator is for writing: reading recognises the one in the file. */
export function csvCodec(separator: string): Codec {
  return tableCodec(parseTextTable, (table) => encodeText(formatCsv(table, separator)));
}
