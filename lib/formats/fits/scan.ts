// Finds the units of a file by reading only their headers.
import { Buffer } from "node:buffer";
import { fail, withContext } from "../../result/mod.ts";
import { type ByteSource, bytesSource, readExactly } from "../format.ts";
import { sizeOf } from "../table/table.ts";
import { gunzip, isGzip } from "./gzip.ts";
import {
  axesOf,
  BLOCK,
  CARD,
  countOf,
  filterKeys,
  type Layout,
  numberOf,
  padded,
  parseHeader,
  textOf,
  valueOf,
} from "./header.ts";
import { bytesPer, MAX_BYTES, typeOfBitpix } from "./numbers.ts";
import type { Header } from "./types.ts";

/** A header, with every keyword, and where its data lies. The file is known to be long enough for that data. */
export interface Unit {
  readonly source: ByteSource;
  readonly index: number;
  readonly header: Header;
  readonly comments: Readonly<Record<string, string>>;
  readonly layout: Layout;
  readonly dataStart: number;
  readonly dataLength: number;
}

/** Enough for the first two headers of most files, and little beside the cost of a request. */
const READ_AHEAD = 12 * BLOCK;
const MAX_HEADER_BYTES = 200_000 * CARD;

export function latin1(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
}

/** Makes short reads longer, and answers from what they brought. */
function readingAhead(source: ByteSource): ByteSource {
  let kept: { start: number; bytes: Uint8Array } = { start: 0, bytes: new Uint8Array(0) };
  return {
    size: source.size,
    async read(start: number, end: number): Promise<Uint8Array> {
      if (start >= kept.start && end <= kept.start + kept.bytes.length) {
        return kept.bytes.subarray(start - kept.start, end - kept.start);
      }
      if (end - start !== BLOCK) return await source.read(start, end);
      // A header that outruns one read is a long one: double the next.
      const follows = start === kept.start + kept.bytes.length;
      const length = Math.min(Math.max(READ_AHEAD, follows ? 2 * kept.bytes.length : 0), 32 * READ_AHEAD);
      const bytes = await source.read(start, Math.min(source.size, start + length));
      kept = { start, bytes };
      return bytes.subarray(0, BLOCK);
    },
  };
}

async function readCards(source: ByteSource, start: number): Promise<string> {
  const blocks: string[] = [];
  for (let at = start; at < start + MAX_HEADER_BYTES; at += BLOCK) {
    if (at + BLOCK > source.size) fail("CorruptData", "the file is truncated: it ends inside a header");
    const block = latin1(await readExactly(source, at, at + BLOCK));
    for (let card = 0; card < BLOCK; card += CARD) {
      const key = block.slice(card, card + 8);
      if (key === "END     ") return blocks.join("") + block.slice(0, card);
      if (/[^ -~]/.test(key)) fail("CorruptData", `the header has no END, or is corrupt at byte ${at + card}`);
    }
    blocks.push(block);
  }
  fail("LimitExceeded", `the header has more than ${MAX_HEADER_BYTES / CARD} cards`);
}

function layoutOf(header: Header, index: number): Layout {
  if (index === 0) return valueOf(header, "GROUPS") === true ? "other" : "image";
  const type = textOf(header, "XTENSION");
  if (type === "BINTABLE") return valueOf(header, "ZIMAGE") === true ? "tiles" : "table";
  return type === "IMAGE" ? "image" : type === "TABLE" ? "text table" : "other";
}

async function readUnit(source: ByteSource, start: number, index: number): Promise<Unit> {
  const cards = await readCards(source, start);
  const { header: stated, comments } = parseHeader(cards);
  // Compressors give this name to an image that has none.
  const header = stated.EXTNAME === "COMPRESSED_IMAGE" ? filterKeys(stated, (key) => key !== "EXTNAME") : stated;
  const layout = layoutOf(header, index);
  // Random groups have a first axis of length 0 that does not count.
  const axes = axesOf(header, "NAXIS").slice(index === 0 && layout === "other" ? 1 : 0);
  const size = bytesPer(typeOfBitpix(numberOf(header, "BITPIX")));
  const [extra, groups] = layout === "image" ? [0, 1] : [countOf(header, "PCOUNT", 0), countOf(header, "GCOUNT", 1)];
  if (layout !== "image" && layout !== "other" && (axes.length !== 2 || size !== 1 || groups !== 1)) {
    fail("CorruptData", "a table needs BITPIX = 8, NAXIS = 2 and GCOUNT = 1");
  }
  const dataLength = axes.length === 0 ? 0 : size * groups * (extra + sizeOf(axes));
  const dataStart = start + padded(cards.length + CARD);
  if (!(dataStart + dataLength <= source.size)) {
    const claim = `claims data up to byte ${dataStart + dataLength}`;
    fail("CorruptData", `the file is truncated or corrupt: it has ${source.size} bytes, and ${claim}`);
  }
  return { source, index, header, comments, layout, dataStart, dataLength };
}

/** Names the unit in any error of the work. */
export async function inUnit<A>(index: number, work: () => Promise<A>): Promise<A> {
  try {
    return await work();
  } catch (thrown) {
    throw withContext(`HDU ${index}`, thrown);
  }
}

function firstBlock(source: ByteSource, start: number): Promise<Uint8Array> {
  return readExactly(source, start, Math.min(source.size, start + BLOCK));
}

/** Gives the units one by one, so that a caller who has found its own reads no further. */
export async function* scanUnits(stored: ByteSource): AsyncGenerator<Unit> {
  let source = readingAhead(stored);
  // Real repositories hold gzipped files that are named plain `.fits`, so the content decides.
  if (isGzip(await firstBlock(source, 0))) {
    source = bytesSource(gunzip(await readExactly(source, 0, source.size), MAX_BYTES));
  }
  if (source.size === 0) fail("CorruptData", "the file is empty");
  for (let start = 0, index = 0; start < source.size; index++) {
    const block = await firstBlock(source, start);
    if (index > 0 && block.every((byte) => byte === 0)) return;
    if (latin1(block.subarray(0, 9)) !== (index === 0 ? "SIMPLE  =" : "XTENSION=")) {
      if (index === 0) fail("CorruptData", 'it is not a FITS file: it does not begin with "SIMPLE"');
      fail("CorruptData", `the file is truncated or corrupt: no extension begins at byte ${start}`);
    }
    const unit = await inUnit(index, () => readUnit(source, start, index));
    yield unit;
    start = unit.dataStart + padded(unit.dataLength);
  }
}

/** The first unit that passes. */
export async function findUnit(source: ByteSource, wanted: (unit: Unit) => boolean): Promise<Unit | undefined> {
  for await (const unit of scanUnits(source)) if (wanted(unit)) return unit;
  return undefined;
}
