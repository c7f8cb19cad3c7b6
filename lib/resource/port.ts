import { type ErrorKind, fail } from "../result/mod.ts";
import { describe, type Uri } from "../uri/mod.ts";

export * from "./temporary_name.ts";

/** Bytes to store: all at once, or as a stream. The giver does not change a chunk after handing it over. */
export type Content = Uint8Array | AsyncIterable<Uint8Array>;

/** The bytes from `start` up to but not including `end`. The part past the end of the file is left out. */
export interface ByteRange {
  /** The offset of the first byte. */
  readonly start: number;
  /** The offset after the last byte; the end of the file if left out. */
  readonly end?: number;
}

/** What a store knows of a file or folder. */
export interface ResourceInfo {
  /** Whether it is a folder. */
  readonly isDir: boolean;
  /** Its length in bytes; 0 for a folder. */
  readonly size: number;
  /** When it last changed, in milliseconds since 1970, where the store says. */
  readonly modified?: number;
  /** Text that changes whenever its bytes do, such as an ETag, where the store has that. */
  readonly version?: string;
}

/** One entry of a listing. */
export interface FolderEntry extends ResourceInfo {
  /** Its name, without escapes; in a listing of all depths, its path below the folder. */
  readonly name: string;
  /** For a symbolic link, the OS path that it leads to in the end. The other fields describe what is there. */
  readonly linkTarget?: string;
}

/** How an adapter is to write. */
export interface WriteRequest {
  /** Whether a file that is already there is replaced. If not, it causes `AlreadyExists`. */
  readonly overwrite: boolean;
  /** The length of a stream, where that is known. */
  readonly size?: number;
}

/** How a file gets to its new place. */
export type TransferMode = "copy" | "move" | "link" | "hardlink" | "symlink" | "relsymlink" | "auto";

/** A file that is ready, but not yet under its name. */
export interface PendingFile {
  /** Its length in bytes. */
  readonly size: number;
  /** True if the source and the target turned out to be one file, so that there is nothing to do or undo. */
  readonly inPlace?: boolean;
  /** Gives it its name in one step. After `AlreadyExists` it is still pending. */
  publish(overwrite: boolean): Promise<void>;
  /** Drops it. */
  discard(): Promise<void>;
}

/**
 * The storage behind one URI scheme. Only `stat` and `read` are required. Methods reject with an error whose `kind`
 * is `NotFound`, `AlreadyExists`, `PermissionDenied` or `Io`, and they ignore a URI's fragment.
 */
export interface StorageAdapter {
  /** Describes a file or folder; undefined if nothing is there. A refused request is an error. */
  stat(uri: Uri): Promise<ResourceInfo | undefined>;
  /** Reads a file, or a range that is not empty. */
  read(uri: Uri, range?: ByteRange): Promise<Uint8Array>;
  /** Reads a file in chunks. Without it, ranges are read one after another. */
  stream?(uri: Uri): AsyncIterable<Uint8Array>;
  /** Stores a file whole or not at all, making the folders above it. Without it the scheme is read-only. */
  write?(uri: Uri, content: Content, request: WriteRequest): Promise<void>;
  /** Removes a file. It is no error if there is none. */
  remove?(uri: Uri): Promise<void>;
  /** Removes many files, in fewer requests than one each. */
  removeMany?(uris: readonly Uri[]): Promise<void>;
  /** Lists what is directly in a folder; nothing if there is no such folder. */
  list?(folder: Uri): AsyncIterable<FolderEntry>;
  /** Lists the files at every depth, where that is quicker than folder by folder. */
  listDeep?(folder: Uri): AsyncIterable<FolderEntry>;
  /** Makes a folder and those above it. */
  makeFolder?(folder: Uri): Promise<void>;
  /** Removes a folder if it is empty, and tells whether it is gone. */
  removeFolder?(folder: Uri): Promise<boolean>;
  /** Whether folders outlast their files, and `removeFolder` can never take a file that another writer just added. */
  readonly prunesFolders?: boolean;
  /** Writes and flushes a file under a temporary name. Without it, `write` is called at the time of publishing. */
  stage?(uri: Uri, content: Content): Promise<PendingFile>;
  /**
   * Prepares a transfer within the scheme that needs no stream: a link, or a copy on the server. It leaves the source
   * alone, even for `move`. Undefined means that the bytes must be streamed.
   */
  stageFrom?(uri: Uri, source: Uri, mode: TransferMode): Promise<PendingFile | undefined>;
  /** Keeps what has a name now, so that publishing puts it back; undefined if nothing has. Without it, it is copied. */
  snapshot?(uri: Uri): Promise<PendingFile | undefined>;
  /** Where a name leads once symbolic links are followed; undefined if nowhere. Without it, there are no links. */
  realPlace?(uri: Uri): Promise<Uri | undefined>;
  /** Makes the names in a folder survive a power cut. It is called after staged files are published. */
  flushFolder?(folder: Uri): Promise<void>;
  /** A URL that allows one HTTP method on a file, without credentials, for a time. */
  presign?(uri: Uri, method: "GET" | "PUT", seconds: number): Promise<string>;
}

/** How to reach S3, in place of what the environment and the AWS files say. */
export interface S3Options {
  /** The URL of the service. */
  readonly endpoint?: string;
  /** The region to sign requests for. */
  readonly region?: string;
  /** The keys to sign requests with. */
  readonly credentials?: {
    readonly accessKeyId: string;
    readonly secretAccessKey: string;
    readonly sessionToken?: string;
  };
  /** How often a request is tried in all. The default is 5. */
  readonly maxAttempts?: number;
}

/** Bytes that can be changed at any offset, and that are gone once closed. */
export interface Scratch {
  /** The bytes from `start` up to `end`, all of which exist. */
  read(start: number, end: number): Uint8Array;
  /** Stores bytes at an offset; a gap before it holds zeros. */
  write(start: number, bytes: Uint8Array): void;
  /** Cuts the bytes to a length, or pads them with zeros. */
  resize(size: number): void;
  close(): void;
}

/** Looks up an environment variable. */
export type Variables = (name: string) => string | undefined;

/** One request to the routes of a server. With a body, which is JSON, it is a POST. */
export interface ServerRequest {
  readonly url: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: string;
  readonly signal: AbortSignal;
}

/** A server that holds a repository. */
export interface ServerLink {
  /** Reads the files that it names. */
  readonly files: StorageAdapter;
  /** Sends a request, waits while the server is busy, and follows no redirect. The reply's body must be read. */
  ask(request: ServerRequest): Promise<{ readonly status: number; readonly body: AsyncIterable<Uint8Array> }>;
}

/** The bearer token to send to a URL, if any. */
export type TokenRule = (url: string) => string | undefined;

/** Throws the error of a storage operation, worded alike for every scheme and free of secrets. */
export function failOn(kind: ErrorKind, action: string, uri: Uri, reason?: string, cause?: unknown): never {
  const usual = kind === "NotFound" ? "it does not exist" : "it already exists";
  fail(kind, `Cannot ${action} "${describe(uri)}": ${reason ?? usual}`, cause);
}

/** A range as HTTP spells it. */
export function rangeHeader({ start, end }: ByteRange): string {
  return `bytes=${start}-${end === undefined ? "" : end - 1}`;
}

/** Joins chunks into one array. */
export function concatenate(chunks: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
  let filled = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, filled);
    filled += chunk.length;
  }
  return bytes;
}

/** Content as one array. */
export async function collect(content: Content): Promise<Uint8Array> {
  return content instanceof Uint8Array ? content : concatenate(await Array.fromAsync(content));
}
