import { checkAborted, mapConcurrently, type WorkOptions } from "../result/mod.ts";
import type { Uri } from "../uri/mod.ts";
import { type ByteRange, failOn, type ResourceInfo } from "./port.ts";
import type { Storage } from "./storage.ts";

/** A file that can be read at any offset. It holds nothing open. */
export interface ByteSource {
  /** Its length in bytes. */
  readonly size: number;
  /** The bytes from `start` up to but not including `end`, or as many of them as exist. */
  read(start: number, end: number): Promise<Uint8Array>;
}

/** Options of an operation on many files. */
export interface BatchOptions extends WorkOptions {
  /** How many files are worked on at once. The default is 64. */
  readonly concurrency?: number;
}

const DEFAULT_CONCURRENCY = 64;
const RANGE_CHUNK = 8 << 20;

/** Maps over files with bounded concurrency, reporting progress and heeding the signal. */
export function forEachFile<A, B>(
  items: readonly A[],
  { concurrency = DEFAULT_CONCURRENCY, signal, onProgress }: BatchOptions,
  work: (item: A, index: number) => Promise<B>,
): Promise<B[]> {
  let done = 0;
  return mapConcurrently(items, concurrency >= 1 ? concurrency : 1, async (item, index) => {
    checkAborted(signal);
    const result = await work(item, index);
    onProgress?.({ unit: "files", done: ++done, total: items.length });
    return result;
  });
}

/** Refuses a folder's URI where a file is needed. */
export function requireFile(action: string, uri: Uri): void {
  if (uri.dirLike) failOn("InvalidArgument", action, uri, "it is a folder");
}

/** Reads a file, or the part of a range that exists. It costs one request. */
export async function read(storage: Storage, uri: Uri, range?: ByteRange): Promise<Uint8Array> {
  requireFile("read", uri);
  if (range !== undefined) {
    const { start, end = Number.MAX_SAFE_INTEGER } = range;
    if (!Number.isSafeInteger(start) || !Number.isSafeInteger(end) || start < 0 || end < start) {
      failOn("InvalidArgument", "read", uri, `${start} to ${range.end ?? "the end"} is not a range of bytes`);
    }
    if (start === end) return await size(storage, uri).then(() => new Uint8Array());
  }
  return await storage.adapterFor(uri).read(uri, range);
}

/** Reads a file in chunks, in bounded memory. */
export async function* readChunks(storage: Storage, uri: Uri): AsyncGenerator<Uint8Array> {
  requireFile("read", uri);
  const adapter = storage.adapterFor(uri);
  if (adapter.stream) return yield* adapter.stream(uri);
  const total = await size(storage, uri);
  for (let start = 0; start < total; start += RANGE_CHUNK) {
    yield await adapter.read(uri, { start, end: Math.min(total, start + RANGE_CHUNK) });
  }
}

/** Describes a file or folder, following links; undefined if nothing is there. */
export async function stat(storage: Storage, uri: Uri): Promise<ResourceInfo | undefined> {
  return await storage.adapterFor(uri).stat(uri);
}

/** `stat` for many URIs, in their order. */
export function statMany(
  storage: Storage,
  uris: readonly Uri[],
  options: BatchOptions = {},
): Promise<(ResourceInfo | undefined)[]> {
  return forEachFile(uris, options, (uri) => stat(storage, uri));
}

/** Whether a file or folder is there. A refused request is an error, not a "no". */
export async function exists(storage: Storage, uri: Uri): Promise<boolean> {
  return await stat(storage, uri) !== undefined;
}

/** The length of a file in bytes; 0 for a folder. */
export async function size(storage: Storage, uri: Uri): Promise<number> {
  return (await stat(storage, uri) ?? failOn("NotFound", "read", uri)).size;
}

/** Whether a URI is a folder: by its own word where it has one, and otherwise by asking the store. */
export async function isDir(storage: Storage, uri: Uri): Promise<boolean> {
  return uri.dirLike ?? (await stat(storage, uri))?.isDir ?? false;
}

/** Opens a file for reads at any offset. A size that is already known saves a request. */
export async function openSource(storage: Storage, uri: Uri, knownSize?: number): Promise<ByteSource> {
  requireFile("read", uri);
  const info = knownSize === undefined ? await stat(storage, uri) ?? failOn("NotFound", "read", uri) : undefined;
  if (info?.isDir) failOn("InvalidArgument", "read", uri, "it is a folder");
  return Object.freeze({
    size: knownSize ?? info!.size,
    read: (start: number, end: number) =>
      start === end ? Promise.resolve(new Uint8Array()) : read(storage, uri, { start, end }),
  });
}
