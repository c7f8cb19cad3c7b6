import { type Effect, effect } from "../result/mod.ts";
import { decodeText, encodeText } from "../text/decode.ts";
import { describe, type Uri } from "../uri/mod.ts";
import { type Draft, makeDraft } from "./draft.ts";
import { failOn } from "./port.ts";
import { type ByteSource, exists, openSource, readChunks, requireFile } from "./read.ts";
import { type Storage, unsupported } from "./storage.ts";
import { write } from "./write.ts";

/** Read, write, append or create exclusively. With `+` the file can be both read and written; `b` and `t` are ignored. */
export type OpenMode = `${"r" | "w" | "a" | "x"}${"" | "+" | "b" | "t" | "+b" | "b+" | "+t" | "t+"}`;

/** An open file with a position, counted in bytes. Its effects take place in the order in which they are run. */
export interface Handle {
  /** The file. */
  readonly uri: Uri;
  /** Reads up to `count` bytes, or all that are left. At the end of the file it gives none. */
  read(count?: number): Effect<Uint8Array>;
  /** Reads all that is left as text. */
  readText(): Effect<string>;
  /** Writes bytes or text at the position, or in append mode at the end. It gives the number of bytes. */
  write(data: Uint8Array | string): Effect<number>;
  /** Moves the position, by default counting from the start, and gives the new one. */
  seek(offset: number, from?: "start" | "current" | "end"): Effect<number>;
  /** The position. */
  tell(): Effect<number>;
  /** The length of the file, with what was written so far. */
  size(): Effect<number>;
  /** Cuts or pads the file to a length, by default the position. */
  truncate(size?: number): Effect<void>;
}

const READ_AHEAD = 64 << 10;

/** Spares a request for each of many small reads in a row. */
function readingAhead(source: ByteSource): ByteSource {
  let from = 0;
  let held: Uint8Array = new Uint8Array();
  async function read(start: number, end: number): Promise<Uint8Array> {
    if (end - start >= READ_AHEAD) return await source.read(start, end);
    if (start < from || end > from + held.length) [held, from] = [await source.read(start, start + READ_AHEAD), start];
    return held.slice(start - from, end - from);
  }
  return { size: source.size, read };
}

function checkedOffset(action: string, uri: Uri, value: number): number {
  if (Number.isSafeInteger(value) && value >= 0) return value;
  failOn("InvalidArgument", action, uri, `${value} is not a number of bytes`);
}

/** Only the first text in a file carries the encoding's byte order mark. */
function encodeAt(position: number, text: string, encoding: string | undefined): Uint8Array {
  return encodeText(text, { encoding }).subarray(position > 0 ? encodeText("", { encoding }).length : 0);
}

async function useHandle<A>(
  uri: Uri,
  mode: OpenMode,
  file: ByteSource | Draft,
  encoding: string | undefined,
  use: (handle: Handle) => Promise<A>,
): Promise<A> {
  let position = mode[0] === "a" ? file.size : 0;
  let isOpen = true;
  let queue: Promise<unknown> = Promise.resolve();
  const inTurn = <B>(action: string, work: () => B | Promise<B>): Effect<B> =>
    effect(() => {
      if (!isOpen) failOn("InvalidArgument", action, uri, "its handle is closed");
      const outcome = queue.then(work);
      queue = outcome.catch(() => {});
      return outcome;
    });
  const refuse = (action: string): never => failOn("InvalidArgument", action, uri, `it is open in mode "${mode}"`);
  const draft = (): Draft => "write" in file ? file : refuse("write");
  async function read(count?: number): Promise<Uint8Array> {
    if (!/[r+]/.test(mode)) refuse("read");
    const end = Math.min(file.size, position + checkedOffset("read", uri, count ?? file.size));
    const bytes = end > position ? await file.read(position, end) : new Uint8Array();
    position += bytes.length;
    return bytes;
  }
  async function put(data: Uint8Array | string): Promise<number> {
    if (mode[0] === "a") position = file.size;
    const bytes = typeof data === "string" ? encodeAt(position, data, encoding) : data;
    if (!(bytes instanceof Uint8Array)) failOn("InvalidArgument", "write", uri, "give text or a Uint8Array");
    await draft().write(position, bytes);
    position += bytes.length;
    return bytes.length;
  }
  const handle = Object.freeze<Handle>({
    uri,
    read: (count) => inTurn("read", () => read(count)),
    readText: () => inTurn("read", async () => decodeText(await read(), { encoding, source: describe(uri) })),
    write: (data) => inTurn("write", () => put(data)),
    seek: (offset, from = "start") =>
      inTurn("seek in", () => {
        return position = checkedOffset("seek in", uri, { start: 0, current: position, end: file.size }[from] + offset);
      }),
    tell: () => inTurn("look at", () => position),
    size: () => inTurn("look at", () => file.size),
    truncate: (size) => inTurn("write", () => draft().resize(checkedOffset("truncate", uri, size ?? position))),
  });
  try {
    return await use(handle);
  } finally {
    isOpen = false;
    await queue;
  }
}

/** Opens a file for the length of a callback. What it writes is stored in one step at the end, and only if it succeeds. */
export async function open<A>(
  storage: Storage,
  uri: Uri,
  mode: OpenMode,
  use: (handle: Handle) => Promise<A>,
  encoding?: string,
): Promise<A> {
  requireFile("open", uri);
  if (!/^[rwax](?:\+?[bt]?|[bt]\+)$/.test(mode)) {
    failOn("InvalidArgument", "open", uri, `the mode "${mode}" is unknown; use "r", "w", "a" or "x", perhaps with "+"`);
  }
  if (/^r[bt]?$/.test(mode)) return useHandle(uri, mode, readingAhead(await openSource(storage, uri)), encoding, use);
  if (storage.adapterFor(uri).write === undefined) unsupported("write", uri);
  const isThere = /^[ax]/.test(mode) && await exists(storage, uri);
  if (isThere && mode[0] === "x") failOn("AlreadyExists", "create", uri);
  using draft = makeDraft(storage);
  if (isThere || mode[0] === "r") {
    for await (const chunk of readChunks(storage, uri)) await draft.write(draft.size, chunk);
  }
  const result = await useHandle(uri, mode, draft, encoding, use);
  await write(storage, uri, draft.content(), { overwrite: mode[0] !== "x", size: draft.size });
  return result;
}
