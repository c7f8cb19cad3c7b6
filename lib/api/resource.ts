/**
 * Files in any scheme: `file`, `s3`, `http(s)`, `mem`, `resource`, or one with an adapter of your own. Text stands for
 * a URI as in `resolve`. Long results come as streams of `Result`s, which end after their first failure.
 *
 * @module
 */
import * as files from "../resource/mod.ts";
import type {
  BatchOptions,
  ByteRange,
  ByteSource,
  Content,
  FolderEntry,
  FoundFile,
  Handle,
  OpenMode,
  ResourceInfo,
  Storage,
  StorageAdapter,
  StorageOptions,
  TemporaryOptions,
  Transaction,
  TransferOptions,
  WalkOptions,
  WalkStep,
} from "../resource/mod.ts";
import { attempt, type Callback, type Effect, effect, type Result, runCallback } from "../result/mod.ts";
import { streamed } from "../result/stream.ts";
import { decodeText, encodeText } from "../text/decode.ts";
import { describe, type ParseOptions, type Uri } from "../uri/mod.ts";
import type { UriLike } from "./uri.ts";
import { checked } from "./arguments.ts";
import * as Shapes from "./shapes.ts";

export type {
  BatchOptions,
  ByteRange,
  ByteSource,
  Content,
  FolderEntry,
  FoundFile,
  Handle,
  OpenMode,
  PendingFile,
  ResourceInfo,
  S3Options,
  StorageAdapter,
  StorageOptions,
  TemporaryOptions,
  Transaction,
  TransferMode,
  TransferOptions,
  WalkOptions,
  WalkStep,
  WriteRequest,
} from "../resource/mod.ts";

/** Which bytes to read; all of them by default. */
export interface ReadOptions extends StorageOptions {
  /** At most this many bytes, from the start of the file or the range. */
  readonly size?: number;
  /** The part of this range that exists. */
  readonly range?: ByteRange;
}

/** How text is stored. */
export interface TextOptions extends StorageOptions {
  /** Such as `latin1` or `utf-16`. By default UTF-8 is written, and UTF-8, UTF-16 and UTF-32 are told apart. */
  readonly encoding?: string;
}

/** How to write. */
export interface WriteOptions extends TextOptions {
  /** False fails with `AlreadyExists` if the file is there. The default is true. */
  readonly overwrite?: boolean;
}

/** One file to transfer. */
export interface TransferPair {
  /** Where it is. */
  readonly source: UriLike;
  /** Where it goes. */
  readonly target: UriLike;
}

type Work<A> = (storage: Storage, uri: Uri) => A;

function on<A>(uri: UriLike, options: StorageOptions | undefined, work: Work<A>): A {
  const storage = files.makeStorage(options);
  return work(storage, files.resolve(storage, uri));
}

function onEach<A>(
  uris: Iterable<UriLike>,
  options: StorageOptions | undefined,
  work: (storage: Storage, uris: Uri[]) => A,
): A {
  const storage = files.makeStorage(options);
  // One string is iterable too, but nobody means its letters.
  return work(storage, Array.from(typeof uris === "string" ? [uris] : uris, (uri) => files.resolve(storage, uri)));
}

/** Makes an absolute URI, with the process's working directory, `~` and environment variables. It does no IO. */
export function resolve(
  input: UriLike,
  options?: Pick<ParseOptions, "root" | "forceDirectory" | "isTemporary"> & StorageOptions,
): Result<Uri> {
  return attempt(() => files.resolve(files.makeStorage(options), input, options));
}

/** Reads a file, its first bytes, or a range of it, in one request. */
export function read(uri: UriLike, options?: ReadOptions): Effect<Uint8Array> {
  return effect(() => {
    const { size, range } = options ?? {};
    const { start = 0, end = Infinity } = range ?? {};
    const wanted = size === undefined || size < 0 ? range : { start, end: Math.min(end, start + size) };
    return on(uri, options, (storage, file) => files.read(storage, file, wanted));
  });
}

/** Reads a file as text, without any byte order mark. */
export function readText(uri: UriLike, options?: TextOptions): Effect<string> {
  return effect(() =>
    on(
      uri,
      options,
      async (storage, file) =>
        decodeText(await files.read(storage, file), { encoding: options?.encoding, source: describe(file) }),
    )
  );
}

/** Reads a file in chunks, in bounded memory. */
export function stream(uri: UriLike, options?: StorageOptions): AsyncIterable<Result<Uint8Array>> {
  return streamed(() => on(uri, options, files.readChunks));
}

/** Stores bytes, text or a stream of bytes, whole or not at all, and makes the folders above the file. */
export function write(uri: UriLike, data: Content | string, options?: WriteOptions): Effect<void> {
  return effect(() => {
    const { overwrite, encoding } = checked(options, Shapes.WRITE_FILE);
    const content = typeof data === "string" ? encodeText(data, { encoding }) : data;
    return on(
      uri,
      options,
      (storage, file) => files.write(storage, file, files.checkedContent(file, content), { overwrite }),
    );
  });
}

/** Opens a file for the length of a callback. What it writes is stored in one step at the end, if it succeeds. */
export function open<A>(uri: UriLike, mode: OpenMode, use: Callback<Handle, A>, options?: TextOptions): Effect<A> {
  return effect(() =>
    on(
      uri,
      options,
      (storage, file) => files.open(storage, file, mode, (handle) => runCallback(use, handle), options?.encoding),
    )
  );
}

/** A file's size and a way to fetch any range of it, as readers of Parquet or FITS want. Its `read` may reject. */
export function openSource(uri: UriLike, options?: StorageOptions): Effect<ByteSource> {
  return effect(() => on(uri, options, files.openSource));
}

/** Describes a file or folder, following links; undefined if nothing is there. */
export function stat(uri: UriLike, options?: StorageOptions): Effect<ResourceInfo | undefined> {
  return effect(() => on(uri, options, files.stat));
}

/** Whether a file or folder is there. A refused request is a failure, not a "no". */
export function exists(uri: UriLike, options?: StorageOptions): Effect<boolean> {
  return effect(() => on(uri, options, files.exists));
}

/** `exists` for many URIs at once, in their order. */
export function existsMany(uris: Iterable<UriLike>, options?: BatchOptions & StorageOptions): Effect<boolean[]> {
  return effect(async () => {
    const found = await onEach(uris, options, (storage, all) => files.statMany(storage, all, options));
    return found.map((info) => info !== undefined);
  });
}

/** The length of a file in bytes; 0 for a folder. */
export function size(uri: UriLike, options?: StorageOptions): Effect<number> {
  return effect(() => on(uri, options, files.size));
}

/** Whether a URI is a folder: by its own word where it has one, and otherwise by asking the store. */
export function isDir(uri: UriLike, options?: StorageOptions): Effect<boolean> {
  return effect(() => on(uri, options, files.isDir));
}

/** Makes a folder and those above it. It is no error if it is there already. */
export function mkdir(uri: UriLike, options?: StorageOptions): Effect<void> {
  return effect(() => on(uri, options, files.makeFolder));
}

/** Removes a file, a link or an empty folder. It is no error if nothing is there. */
export function remove(uri: UriLike, options?: StorageOptions): Effect<void> {
  return effect(() => on(uri, options, files.remove));
}

/** Removes files, in as few requests as their stores allow. Missing ones are no error. */
export function removeMany(uris: Iterable<UriLike>, options?: BatchOptions & StorageOptions): Effect<void> {
  return effect(() => onEach(uris, options, (storage, all) => files.removeMany(storage, all, options)));
}

/** The files and folders directly in a folder, sorted by name. */
export function list(folder: UriLike, options?: WalkOptions & StorageOptions): Effect<FolderEntry[]> {
  return effect(() => on(folder, options, (storage, uri) => files.listFolder(storage, uri, options)));
}

/** Visits a folder and then those below it. A folder that does not exist gives nothing. */
export function walk(folder: UriLike, options?: WalkOptions & StorageOptions): AsyncIterable<Result<WalkStep>> {
  return streamed(() => on(folder, options, (storage, uri) => files.walk(storage, uri, options)));
}

/** Every file below a folder, with its size and time. On S3 it costs one request per 1,000 files. */
export function listFiles(folder: UriLike, options?: WalkOptions & StorageOptions): AsyncIterable<Result<FoundFile>> {
  return streamed(() => on(folder, options, (storage, uri) => files.listFiles(storage, uri, options)));
}

/** The files among the candidates, unchecked and unfiltered, and the matching files below the folders among them. */
export function findFileResources(
  candidates: Iterable<UriLike>,
  options?: WalkOptions & StorageOptions,
): AsyncIterable<Result<Uri>> {
  return streamed(() => onEach(candidates, options, (storage, all) => files.findFiles(storage, all, options)));
}

/** As `findFileResources`, with one group for each folder, and last a group of the candidates that are files. */
export function findFileGroups(
  candidates: Iterable<UriLike>,
  options?: WalkOptions & StorageOptions,
): AsyncIterable<Result<readonly Uri[]>> {
  return streamed(() => onEach(candidates, options, (storage, all) => files.findFileGroups(storage, all, options)));
}

/** Calls back with a local file that has the resource's bytes: itself, or a copy that is removed afterwards. */
export function asLocal<A>(
  uri: UriLike,
  use: Callback<Uri, A>,
  options?: { readonly folder?: UriLike } & StorageOptions,
): Effect<A> {
  return effect(async () => {
    await using local = await on(uri, options, (storage, file) => files.asLocal(storage, file, options?.folder));
    return await runCallback(use, local.uri);
  });
}

/** Calls back with a fresh name for a file, and afterwards removes what is there, also after a failure. */
export function withTemporary<A>(use: Callback<Uri, A>, options?: TemporaryOptions & StorageOptions): Effect<A> {
  return effect(async () => {
    await using temporary = await files.temporaryUri(files.makeStorage(options), options);
    return await runCallback(use, temporary.uri);
  });
}

/** A URL with which anyone can read a file for some seconds. */
export function presignGet(uri: UriLike, seconds: number, options?: StorageOptions): Effect<string> {
  return effect(() => on(uri, options, (storage, file) => files.presign(storage, file, "GET", seconds)));
}

/** A URL with which anyone can write a file for some seconds. */
export function presignPut(uri: UriLike, seconds: number, options?: StorageOptions): Effect<string> {
  return effect(() => on(uri, options, (storage, file) => files.presign(storage, file, "PUT", seconds)));
}

/** Copies, moves or links a file, between any two schemes and in bounded memory. The target names the new file. */
export function transfer(source: UriLike, target: UriLike, options?: TransferOptions & StorageOptions): Effect<void> {
  return transferMany([{ source, target }], options);
}

/** Transfers many files in parallel: all of them, or none. */
export function transferMany(pairs: Iterable<TransferPair>, options?: TransferOptions & StorageOptions): Effect<void> {
  return effect(() => {
    const storage = files.makeStorage(checked(options, Shapes.TRANSFER_FILES));
    const place = (uri: UriLike): Uri => files.resolve(storage, uri);
    const resolved = Array.from(pairs, ({ source, target }) => ({ source: place(source), target: place(target) }));
    return files.transferMany(storage, resolved, options);
  });
}

/** Runs a callback. If it fails, the transfers that were given its transaction are undone, and replaced files return. */
export function transaction<A>(
  use: Callback<Transaction, A>,
  options?: { readonly transaction?: Transaction },
): Effect<A> {
  return effect(() => files.transaction((token) => runCallback(use, token), options?.transaction));
}

/** An empty store in memory, to pass in `adapters`. The built-in `mem` scheme is one that the whole process shares. */
export function memoryAdapter(): StorageAdapter {
  return files.memoryAdapter();
}
