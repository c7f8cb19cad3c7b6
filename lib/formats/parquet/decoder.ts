// Calls the WebAssembly decoder, on one column at a time.
import { attempt, messageOf, type Result, unwrap } from "../../result/mod.ts";
import { concatBytes } from "../ranges.ts";
import { ARRAY_OF, type Column, type Field } from "../table/mod.ts";
import { ARROW_SCHEMA } from "./annotations.ts";
import type { DataType, Field as ArrowField } from "./arrow.ts";
import { type Chunk, columnFile, emptyFile, type Footer, type StoredColumn } from "./footer.ts";
import { columnFromArrow, isPlainNumbers, parseArrow, unpackBits } from "./from_arrow.ts";
import { damaged } from "./thrift.ts";

type Wasm = typeof import("./wasm.ts");
type Decoded = ReturnType<Wasm["readParquet"]>;

/** Decodes the parts of one file. */
export interface Decoder {
  /** Columns as they are decoded, from Parquet's own schema. */
  fields(columns: readonly StoredColumn[]): readonly ArrowField[];
  /** All columns as their writer had them in Arrow, with their units and array sizes. */
  writtenFields(): readonly ArrowField[];
  column(column: StoredColumn, field: Field, type: DataType, bytesOf: (chunk: Chunk) => Uint8Array): Column;
}

/** Byte offsets in a `struct ArrowArray` of Arrow's C data interface, with 32-bit pointers. */
const C_ARRAY = { length: 0, nullCount: 8, buffers: 40, children: 44 };

function checkRows(found: number, rowCount: number): void {
  if (found !== rowCount) throw new Error(`${found} of ${rowCount} rows are there`);
}

/** Copies numbers straight out of the decoder's memory, which spares the two copies of Arrow's stream format. */
function numericColumn(wasm: Wasm, decoded: Decoded, field: Field, rowCount: number): Column {
  const stream = decoded.intoFFI();
  try {
    if (stream.numArrays() !== 1) throw new Error("its rows do not come in one batch");
    const batch = stream.arrayAddr(0);
    const { buffer } = wasm.wasmMemory();
    const view = new DataView(buffer);
    const word = (address: number): number => view.getUint32(address, true);
    const array = word(word(batch + C_ARRAY.children));
    checkRows(word(array + C_ARRAY.length), rowCount);
    const [validity, data] = [0, 4].map((offset) => word(word(array + C_ARRAY.buffers) + offset));
    const values = new ARRAY_OF[field.type]!(buffer, data, rowCount).slice();
    if (word(array + C_ARRAY.nullCount) === 0) return { ...field, values };
    return { ...field, values, nulls: unpackBits(new Uint8Array(buffer, validity), rowCount, 1) };
  } finally {
    stream.free();
  }
}

/**
 * Damaged pages can make the decoder panic, which leaves its stack pointer where it was: some 700 panics would ruin it
 * for good. So the work runs inside another call, while that reads its options, and that call's return resets the stack.
 */
function keepingStack<A>(wasm: Wasm, work: () => A): A {
  let outcome: Result<A> | undefined;
  const options = {
    get batchSize(): number {
      outcome ??= attempt(work);
      return 1;
    },
  };
  // The outer call has one byte for a file, so it ends in an ordinary error.
  attempt(() => wasm.readParquet(new Uint8Array(1), options));
  return unwrap(outcome!);
}

/** Loads the decoder for a file. */
export async function loadDecoder(footer: Footer): Promise<Decoder> {
  const wasm = await import("./wasm.ts");
  const { rowCount } = footer;
  // Fresh memory costs more than the copy into it, so all columns share one buffer.
  let scratch = new Uint8Array(0);

  function decode<A>(what: string, pieces: readonly Uint8Array[], rows: number, convert: (decoded: Decoded) => A): A {
    const size = pieces.reduce((sum, piece) => sum + piece.length, 0);
    if (size > scratch.length) scratch = new Uint8Array(Math.ceil(1.5 * size));
    try {
      const file = concatBytes(pieces, scratch);
      return keepingStack(wasm, () => convert(wasm.readParquet(file, { batchSize: Math.max(rows, 1) })));
    } catch (thrown) {
      damaged(`${what} cannot be decoded (${messageOf(thrown)})`);
    }
  }

  function fields(columns: readonly StoredColumn[], keptKey?: string): readonly ArrowField[] {
    const file = emptyFile(footer, columns, keptKey);
    const { schema } = decode("its schema", file, 0, (decoded) => parseArrow(decoded.intoIPCStream()));
    return schema.fields.length === columns.length ? schema.fields : damaged("its schema is incomplete");
  }

  return {
    fields,
    // The stored Arrow schema goes through the decoder, which verifies it: our Arrow parser believes every length.
    writtenFields: () => footer.keyValues.has(ARROW_SCHEMA) ? fields(footer.columns, ARROW_SCHEMA) : [],
    column: (column, field, type, bytesOf) =>
      decode(`column "${column.name}"`, columnFile(footer, column, bytesOf), rowCount, (decoded) => {
        if (rowCount > 0 && isPlainNumbers(type)) return numericColumn(wasm, decoded, field, rowCount);
        const table = parseArrow(decoded.intoIPCStream());
        checkRows(table.numRows, rowCount);
        return columnFromArrow(field, type, table.getChildAt(0).data[0]);
      }),
  };
}
