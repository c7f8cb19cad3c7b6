import type { ByteSource } from "../resource/read.ts";
import { fail } from "../result/mod.ts";

export type { ByteSource };

/** What a reader is asked for. */
export interface ReadRequest {
  /** The storage class that the dataset was stored with. */
  readonly storageClass: string;
  /** The storage class that the caller asked for, if it is another one. */
  readonly readAs?: string;
  /** The one component that is wanted, in place of the whole. */
  readonly component?: string;
  /** Read parameters, such as `columns` or `bbox`. */
  readonly parameters?: Readonly<Record<string, unknown>>;
  /** The stored file's extension, such as `.fits.gz`. */
  readonly extension: string;
}

/** What a writer is told. */
export interface WriteRequest {
  /** The storage class of the dataset. */
  readonly storageClass: string;
  /** The write parameters that the configuration gives the formatter. */
  readonly parameters?: Readonly<Record<string, unknown>>;
  /** The extension that the caller chose for the file, such as `.fits.gz`. A put gives none. */
  readonly extension?: string;
}

/** Turns stored bytes into a value and back. Its functions may throw. */
export interface Format {
  /** The formatter names that it stands for: Python class names, as configurations and records hold them. */
  readonly formatters: readonly string[];
  /** The extension of the files that it writes, with the dot. */
  readonly extension: string;
  /** The other extensions that an ingested file may have. */
  readonly extensions?: readonly string[];
  /** The components that `read` gives by itself, or `"any"`. Others are looked up as keys of the whole value. */
  readonly components?: readonly string[] | "any";
  /** The read parameters that `read` handles. Others are refused. */
  readonly parameters?: readonly string[];
  /** Decodes a dataset. */
  read(source: ByteSource, request: ReadRequest): Promise<unknown>;
  /** Encodes a value. Without it, only a `Uint8Array` can be stored, as it is. */
  write?(value: unknown, request: WriteRequest): Promise<Uint8Array>;
}

/** The part of a format that is loaded on first use. */
export type Codec = Required<Pick<Format, "read" | "write">>;

/** A source over bytes in memory. */
export function bytesSource(bytes: Uint8Array): ByteSource {
  return { size: bytes.length, read: (start, end) => Promise.resolve(bytes.subarray(start, end)) };
}

/** Reads everything, in one request. */
export function readAll(source: ByteSource): Promise<Uint8Array> {
  return source.read(0, source.size);
}

/** Reads a range that a header promised, after checking that the file has it. */
export async function readExactly(source: ByteSource, start: number, end: number): Promise<Uint8Array> {
  if (!(start >= 0 && start <= end && end <= source.size)) {
    fail("CorruptData", `the file is truncated: it has ${source.size} bytes, and claims data up to byte ${end}`);
  }
  if (start === end) return new Uint8Array(0);
  const bytes = await source.read(start, end);
  if (bytes.length !== end - start) {
    fail("CorruptData", `the file is truncated: bytes ${start} to ${end} were expected, and ${bytes.length} came`);
  }
  return bytes;
}
