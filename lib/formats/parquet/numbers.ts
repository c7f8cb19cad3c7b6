// Columns of single numbers as PyArrow writes them by default, which are most of any catalogue. They are decoded here,
// straight into their typed arrays: the way through WebAssembly copies every byte five times.
import { ARRAY_OF, type Column, type Field } from "../table/mod.ts";
import type { Page, StoredColumn } from "./footer.ts";
import { lengthPrefix, MAX_WIDTH, readRuns } from "./runs.ts";
import { unsnappy } from "./snappy.ts";
import { damaged } from "./thrift.ts";

// Codes from parquet.thrift.
const CODEC = { none: 0, snappy: 1 };
const ENCODING = { plain: 0, oldDictionary: 2, runs: 3, dictionary: 8 };
/** How many 32-bit words a value of each physical type takes: INT32, INT64, FLOAT and DOUBLE. */
const WORDS = new Map([[1, 1], [2, 2], [4, 1], [5, 2]]);

/** Buffers that the pages of one table share. */
export interface Scratch {
  bytes: Uint8Array;
  levels: Int32Array;
  indexes: Int32Array;
}

/** Tells whether `decodeNumbers` can read these pages of a column of single numbers. */
export function isUsualLayout(column: StoredColumn, pages: readonly Page[]): boolean {
  return WORDS.has(column.physicalType) && pages.every((page) => page.count < 2 ** MAX_WIDTH) &&
    pages.every(({ kind, codec, encoding, levelEncoding }) =>
      codec <= CODEC.snappy && [ENCODING.plain, ENCODING.oldDictionary, ENCODING.dictionary].includes(encoding) &&
      (kind === "dictionary" || (kind === "data" && (!column.optional || levelEncoding === ENCODING.runs)))
    );
}

// One function for each width keeps each loop specialised to one kind of array.
function lookUp32(dictionary: Int32Array, indexes: Int32Array, output: Int32Array): void {
  for (let i = 0; i < indexes.length; i++) output[i] = dictionary[indexes[i]] ?? outsideDictionary();
}

function lookUp64(dictionary: BigInt64Array, indexes: Int32Array, output: BigInt64Array): void {
  for (let i = 0; i < indexes.length; i++) {
    if (indexes[i] >= dictionary.length) outsideDictionary();
    output[i] = dictionary[indexes[i]];
  }
}

function outsideDictionary(): never {
  damaged("a page points outside its dictionary");
}

function asLongs(words: Int32Array): BigInt64Array {
  return new BigInt64Array(words.buffer, words.byteOffset, words.length / 2);
}

/** Moves a page's values, which lie at its start, to their rows, and marks the other rows as null. */
function spread(output: Int32Array, levels: Int32Array, present: number, words: number, nulls: Uint8Array): void {
  for (let row = levels.length - 1; row >= present; row--) {
    const keep = -levels[row];
    if (keep) present--;
    else nulls[row] = 1;
    output[row * words] = output[present * words] & keep;
    if (words === 2) output[2 * row + 1] = output[2 * present + 1] & keep;
  }
}

function countPresent(levels: Int32Array): number {
  let [sum, all] = [0, 0];
  for (let i = 0; i < levels.length; i++) {
    sum += levels[i];
    all |= levels[i];
  }
  return all <= 1 ? sum : damaged("a page's nulls are invalid");
}

function copyWords(bytes: Uint8Array, output: Int32Array): Int32Array {
  if (bytes.length < output.byteLength) damaged("a page holds fewer values than it claims");
  new Uint8Array(output.buffer, output.byteOffset, output.byteLength).set(bytes.subarray(0, output.byteLength));
  return output;
}

function contentOf({ codec, body, plainSize }: Page, scratch: Scratch): Uint8Array {
  if (codec === CODEC.none) return body;
  if (scratch.bytes.length < plainSize) scratch.bytes = new Uint8Array(plainSize);
  return unsnappy(body, scratch.bytes.subarray(0, plainSize));
}

function room(scratch: Scratch, name: "levels" | "indexes", length: number): Int32Array {
  if (scratch[name].length < length) scratch[name] = new Int32Array(length);
  return scratch[name].subarray(0, length);
}

/** Decodes a column for which `isUsualLayout` holds. */
export function decodeNumbers(
  field: Field,
  column: StoredColumn,
  pages: readonly Page[],
  rowCount: number,
  scratch: Scratch,
): Column {
  const words = WORDS.get(column.physicalType)!;
  const all = new Int32Array(rowCount * words);
  let nulls: Uint8Array | undefined;
  let dictionary: Int32Array = new Int32Array(0);
  let row = 0;
  for (const page of pages) {
    let content = contentOf(page, scratch);
    if (page.kind === "dictionary") {
      dictionary = copyWords(content, new Int32Array(page.count * words));
      continue;
    }
    const output = all.subarray(row * words, (row + page.count) * words);
    const levels = room(scratch, "levels", page.count);
    let present = page.count;
    if (column.optional) {
      const end = 4 + lengthPrefix(content);
      if (readRuns(content.subarray(4, end), 1, levels) !== 1) present = countPresent(levels);
      content = content.subarray(end);
    }
    if (page.encoding === ENCODING.plain) copyWords(content, output.subarray(0, present * words));
    else {
      const indexes = room(scratch, "indexes", present);
      readRuns(content.subarray(1), content[0], indexes);
      if (words === 1) lookUp32(dictionary, indexes, output);
      else lookUp64(asLongs(dictionary), indexes, asLongs(output));
    }
    if (present < page.count) {
      spread(output, levels, present, words, (nulls ??= new Uint8Array(rowCount)).subarray(row));
    }
    row += page.count;
  }
  const Typed = ARRAY_OF[field.type]!;
  if (Typed.BYTES_PER_ELEMENT === 4 * words) return { ...field, values: new Typed(all.buffer, 0, rowCount), nulls };
  // Integers of 8 and 16 bits are stored in 32.
  const values = new Typed(rowCount) as Int16Array;
  values.set(all);
  return { ...field, values, nulls };
}
