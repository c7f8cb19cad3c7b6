// Picks the decoder for each column, and calls the WebAssembly one.
import { fail, messageOf } from "../../result/mod.ts";
import { concatBytes } from "../ranges.ts";
import type { Column, Field } from "../table/mod.ts";
import type { DataType, Field as ArrowField, Table as ArrowTable } from "./arrow.ts";
import { type Chunk, chunksOf, columnFile, emptyFile, type Footer, pagesOf, type StoredColumn } from "./footer.ts";
import { columnFromArrow, isPlainNumbers, parseArrow } from "./from_arrow.ts";
import { decodeNumbers, isUsualLayout, type Scratch } from "./numbers.ts";
import { damaged } from "./thrift.ts";

/** Decodes the parts of one file. */
export interface Decoder {
  fields(columns: readonly StoredColumn[]): readonly ArrowField[];
  column(column: StoredColumn, field: Field, type: DataType, bytesOf: (chunk: Chunk) => Uint8Array): Column;
}

/** Loads the decoder for a file. */
export async function loadDecoder(footer: Footer): Promise<Decoder> {
  const wasm = await import("./wasm.ts");
  const { rowCount } = footer;
  // Fresh memory costs more than the copy into it, so all columns share their buffers.
  const scratch: Scratch = { bytes: new Uint8Array(0), levels: new Int32Array(0), indexes: new Int32Array(0) };

  function decode(pieces: readonly Uint8Array[], batchSize: number): ArrowTable {
    const size = pieces.reduce((sum, piece) => sum + piece.length, 0);
    if (size > scratch.bytes.length) scratch.bytes = new Uint8Array(Math.ceil(1.5 * size));
    try {
      return parseArrow(wasm.readParquet(concatBytes(pieces, scratch.bytes), { batchSize }).intoIPCStream());
    } catch (thrown) {
      fail("CorruptData", `the Parquet file cannot be decoded: ${messageOf(thrown)}`, thrown);
    }
  }

  return {
    fields(columns): readonly ArrowField[] {
      const { fields } = decode(emptyFile(footer, columns), 1).schema;
      return fields.length === columns.length ? fields : damaged("its schema is incomplete");
    },
    column(column, field, type, bytesOf): Column {
      const pages = chunksOf(footer, column).flatMap((chunk) => pagesOf(bytesOf(chunk), chunk, column.name));
      if (isPlainNumbers(type) && isUsualLayout(column, pages)) {
        return decodeNumbers(field, column, pages, rowCount, scratch);
      }
      const table = decode(columnFile(footer, column, bytesOf), Math.max(rowCount, 1));
      if (table.numRows !== rowCount) damaged(`column "${column.name}" has ${table.numRows} of ${rowCount} rows`);
      return columnFromArrow(field, type, table.getChildAt(0).data[0]);
    },
  };
}
