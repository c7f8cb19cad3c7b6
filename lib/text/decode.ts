import { fail } from "../result/mod.ts";

/** How to read bytes as text. */
export interface DecodeOptions {
  /** A named encoding, such as "latin1" or "utf-16le". Without one, UTF-8, UTF-16 and UTF-32 are told apart. */
  readonly encoding?: string;
  /** Reads bytes that are not UTF-8 as Windows-1252, as spreadsheets write it, and does not refuse them. */
  readonly fallback?: "windows-1252";
  /** The file's name, for messages. */
  readonly source?: string;
}

const UTF8_DECODER = new TextDecoder("utf-8", { fatal: true });
const UTF8_ENCODER = new TextEncoder();

/** Python's spellings of the encodings that we tell apart, without their hyphens and underscores. */
const ALIASES = new Map([
  ["utf8", "utf-8"],
  ["utf8sig", "utf-8-sig"],
  ["utf16", "utf-16"],
  ["utf16le", "utf-16le"],
  ["utf16be", "utf-16be"],
  ["utf32le", "utf-32le"],
  ["utf32be", "utf-32be"],
  ["latin1", "latin1"],
  ["iso88591", "latin1"],
  ["ascii", "ascii"],
  ["usascii", "ascii"],
]);

function canonicalName(encoding: string): string {
  return ALIASES.get(encoding.toLowerCase().replace(/[-_]/g, "")) ?? encoding;
}

/** Tells Unicode encodings apart by a byte order mark, or by the zero bytes of a leading Latin character. */
function detectEncoding(bytes: Uint8Array): string {
  if (bytes.length < 2) return "utf-8";
  const [a, b, c, d] = bytes.subarray(0, 4);
  const marksLittleEndian = (a === 0xff && b === 0xfe) || (a !== 0 && b === 0);
  if (marksLittleEndian) return c === 0 && d === 0 ? "utf-32le" : "utf-16le";
  if (a === 0 && b === 0 && (c === 0xfe || c === 0) && d > 0) return "utf-32be";
  return (a === 0xfe && b === 0xff) || (a === 0 && b !== 0) ? "utf-16be" : "utf-8";
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = "";
  for (let at = 0; at < bytes.length; at += 4) text += String.fromCodePoint(view.getUint32(at, littleEndian));
  return text.replace(/^\uFEFF/, "");
}

/** The web's "latin1" and "ascii" both mean Windows-1252, so the true ones are read here. */
function decodeSingleBytes(bytes: Uint8Array, highest: number): string {
  if (bytes.some((byte) => byte > highest)) throw new RangeError("A byte is out of range");
  let text = "";
  for (let at = 0; at < bytes.length; at += 8192) text += String.fromCharCode(...bytes.subarray(at, at + 8192));
  return text;
}

function webDecoder(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding, { fatal: true });
  } catch (thrown) {
    return fail("InvalidArgument", `Cannot use the encoding "${encoding}": it is unknown`, thrown);
  }
}

function decoderOf(encoding: string, bytes: Uint8Array): () => string {
  if (encoding === "utf-8" || encoding === "utf-8-sig") return () => UTF8_DECODER.decode(bytes);
  if (encoding === "utf-32le" || encoding === "utf-32be") return () => decodeUtf32(bytes, encoding === "utf-32le");
  if (encoding === "latin1") return () => decodeSingleBytes(bytes, 0xff);
  if (encoding === "ascii") return () => decodeSingleBytes(bytes, 0x7f);
  const decoder = webDecoder(encoding === "utf-16" && detectEncoding(bytes) === "utf-16be" ? "utf-16be" : encoding);
  return () => decoder.decode(bytes);
}

/** The first line with a byte that is not UTF-8, or with the character that stands in for one. */
function firstBadLine(bytes: Uint8Array): number {
  return new TextDecoder().decode(bytes).split("\uFFFD", 1)[0].split("\n").length;
}

/** Reads bytes as text, without any byte order mark. Line ends stay as they are. */
export function decodeText(bytes: Uint8Array, options: DecodeOptions = {}): string {
  const encoding = options.encoding === undefined ? detectEncoding(bytes) : canonicalName(options.encoding);
  const decode = decoderOf(encoding, bytes);
  try {
    return decode();
  } catch (thrown) {
    if (options.fallback !== undefined && encoding === "utf-8") return webDecoder(options.fallback).decode(bytes);
    const subject = options.source === undefined ? "the text" : `"${options.source}"`;
    const where = encoding === "utf-8" ? ` (see line ${firstBadLine(bytes)}); save it as UTF-8` : "";
    return fail("CorruptData", `Cannot read ${subject}: it is not valid ${encoding.toUpperCase()}${where}`, thrown);
  }
}

function encodeUtf16(text: string, littleEndian: boolean): Uint8Array<ArrayBuffer> {
  const view = new DataView(new ArrayBuffer(text.length * 2));
  for (let at = 0; at < text.length; at++) view.setUint16(at * 2, text.charCodeAt(at), littleEndian);
  return new Uint8Array(view.buffer);
}

/** The characters of a one-byte encoding, in the order of their bytes. */
function alphabetOf(encoding: string): string {
  const everyByte = Uint8Array.from({ length: encoding === "ascii" ? 128 : 256 }, (_, byte) => byte);
  if (encoding === "ascii" || encoding === "latin1") return decodeSingleBytes(everyByte, 0xff);
  const name = webDecoder(encoding).encoding;
  if (!/^(windows-|iso-8859-|koi8-|macintosh|ibm866)/.test(name)) {
    fail("Unsupported", `Cannot write text as "${encoding}": only UTF-8, UTF-16 and one-byte encodings can be written`);
  }
  return new TextDecoder(name).decode(everyByte);
}

/** What no encoding can store, and an encoder would replace without a word. */
export const HALF_A_CHARACTER = "half of a surrogate pair, which toWellFormed() replaces";

/** Writes text as bytes: UTF-8 unless an encoding is named. "utf-16" and "utf-8-sig" start with a byte order mark. */
export function encodeText(text: string, options: { readonly encoding?: string } = {}): Uint8Array<ArrayBuffer> {
  const encoding = options.encoding === undefined ? "utf-8" : canonicalName(options.encoding);
  if (!text.isWellFormed()) fail("InvalidArgument", `Cannot write text that holds ${HALF_A_CHARACTER}`);
  if (encoding === "utf-8") return UTF8_ENCODER.encode(text);
  if (encoding === "utf-8-sig") return UTF8_ENCODER.encode(`\uFEFF${text}`);
  if (encoding === "utf-16") return encodeUtf16(`\uFEFF${text}`, true);
  if (encoding === "utf-16le" || encoding === "utf-16be") return encodeUtf16(text, encoding === "utf-16le");
  const byteOf = new Map(Array.from(alphabetOf(encoding), (character, byte) => [character, byte]));
  byteOf.delete("\uFFFD");
  return Uint8Array.from(
    text,
    (character) =>
      byteOf.get(character) ??
        fail("InvalidArgument", `Cannot write text as ${encoding}: it has no character "${character}"`),
  );
}
