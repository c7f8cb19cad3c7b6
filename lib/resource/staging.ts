// Writing in two phases: `stage` does the slow work out of sight, and `publish` gives the files their names.
import { checkAborted, fail, isButlerError, type WorkOptions } from "../result/mod.ts";
import { didYouMean } from "../text/suggest.ts";
import { describe, dirname, isLocal, plainPath, type Uri } from "../uri/mod.ts";
import { collect, type Content, failOn, type PendingFile, type TransferMode } from "./port.ts";
import { type BatchOptions, forEachFile, read, readChunks, requireFile, stat } from "./read.ts";
import { type Storage, unsupported } from "./storage.ts";
import { removeMany, write } from "./write.ts";

/** A file to make: from content, or from another file. A `move` leaves its source for the caller to remove. */
export type StageRequest =
  | { readonly target: Uri; readonly content: Content }
  /** `from` is what reads the source, if that takes other credentials than the target. */
  | { readonly target: Uri; readonly source: Uri; readonly mode: TransferMode; readonly from?: Storage };

/** A file on its way to its name. The functions of this module keep its `state`. */
export interface StagedFile {
  readonly target: Uri;
  /** Its length in bytes. */
  readonly size: number;
  /** The source already is the target: publishing and rolling back do nothing, and a `move` must not remove it. */
  readonly inPlace: boolean;
  readonly pending: PendingFile;
  state: "staged" | "published" | "discarded";
}

/** Every transfer mode. */
export const TRANSFER_MODES: readonly TransferMode[] = Object.freeze(
  ["copy", "move", "link", "hardlink", "symlink", "relsymlink", "auto"],
);

const READ_AT_ONCE = 1 << 20;

const nothing = (): Promise<void> => Promise.resolve();

/** The mode that `auto` stands for, and a refusal of modes that cannot work between the two places. */
export function effectiveMode(source: Uri, target: Uri, mode: TransferMode): TransferMode {
  if (!TRANSFER_MODES.includes(mode)) {
    const hint = didYouMean(String(mode), TRANSFER_MODES) || `; use one of ${TRANSFER_MODES.join(", ")}`;
    fail("InvalidArgument", `Cannot transfer "${describe(source)}": the mode "${mode}" is unknown${hint}`);
  }
  const bothLocal = isLocal(source) && isLocal(target);
  if (mode === "auto") return bothLocal && !source.isTemporary ? "link" : "copy";
  if (mode !== "copy" && mode !== "move" && !bothLocal) {
    failOn("Unsupported", mode, source, `a link to it from "${describe(target)}" needs two local files; use "copy"`);
  }
  if (source.isTemporary && mode.endsWith("symlink")) {
    failOn("InvalidArgument", mode, source, `it is temporary, so the link would lead nowhere; use "copy"`);
  }
  return source.isTemporary && mode === "link" ? "hardlink" : mode;
}

/** Text that is equal for two spellings of one place. */
export function placeOf(uri: Uri): string {
  const host = isLocal(uri) ? "" : uri.netloc.toLowerCase();
  return `${uri.scheme.replace(/^dav(?=s?$)/, "http")}://${host}${plainPath(uri)};${uri.params}?${uri.query}`;
}

async function* watched(
  chunks: AsyncIterable<Uint8Array>,
  total: number,
  work: WorkOptions,
): AsyncGenerator<Uint8Array> {
  let done = 0;
  for await (const chunk of chunks) {
    checkAborted(work.signal);
    yield chunk;
    work.onProgress?.({ unit: "bytes", done: done += chunk.length, total });
  }
}

function deferred(storage: Storage, target: Uri, size: number, open: () => Content | Promise<Content>): PendingFile {
  return {
    size,
    discard: nothing,
    publish: async (overwrite) => write(storage, target, await open(), { overwrite, size }),
  };
}

async function prepare(storage: Storage, request: StageRequest, work: WorkOptions): Promise<PendingFile> {
  const { target } = request;
  requireFile("write", target);
  const adapter = storage.adapterFor(target);
  if (adapter.write === undefined) unsupported("write", target);
  if ("content" in request) {
    if (adapter.stage) return await adapter.stage(target, request.content);
    const bytes = await collect(request.content);
    return deferred(storage, target, bytes.length, () => bytes);
  }
  const { source, from = storage } = request;
  requireFile("transfer", source);
  const mode = effectiveMode(source, target, request.mode);
  const direct = source.scheme === target.scheme ? await adapter.stageFrom?.(target, source, mode) : undefined;
  if (direct !== undefined) return direct;
  const { size, isDir } = await stat(from, source) ?? failOn("NotFound", "read", source);
  if (isDir) failOn("InvalidArgument", "transfer", source, "it is a folder");
  if (placeOf(source) === placeOf(target)) return { size, inPlace: true, publish: nothing, discard: nothing };
  const open = (): Content | Promise<Content> =>
    size <= READ_AT_ONCE ? read(from, source) : watched(readChunks(from, source), size, work);
  return adapter.stage ? await adapter.stage(target, await open()) : deferred(storage, target, size, open);
}

/** Stages one file. Progress is in bytes, for a file that is streamed. */
export async function stageOne(storage: Storage, request: StageRequest, work: WorkOptions = {}): Promise<StagedFile> {
  const pending = await prepare(storage, request, work);
  return { target: request.target, size: pending.size, inPlace: pending.inPlace ?? false, pending, state: "staged" };
}

/**
 * Gets files ready, in their order, without touching any target. Local ones are written under temporary names and
 * flushed; for a store like S3 nothing is sent yet. After a failure nothing staged is left.
 */
export async function stage(
  storage: Storage,
  requests: readonly StageRequest[],
  options: BatchOptions = {},
): Promise<StagedFile[]> {
  const staged: StagedFile[] = [];
  const work = { signal: options.signal };
  try {
    return await forEachFile(requests, options, async (request) => {
      const file = await stageOne(storage, request, work);
      staged.push(file);
      return file;
    });
  } catch (thrown) {
    await discard(staged);
    throw thrown;
  }
}

async function flushFolders(storage: Storage, files: readonly StagedFile[]): Promise<void> {
  const oneInEach = new Map<string, Uri>();
  for (const { target } of files) {
    const folder = target.scheme + target.netloc + target.path.slice(0, target.path.lastIndexOf("/"));
    if (storage.adapterFor(target).flushFolder) oneInEach.set(folder, target);
  }
  await forEachFile([...oneInEach.values()], {}, (uri) => storage.adapterFor(uri).flushFolder!(dirname(uri)));
}

/**
 * Gives staged files their names, then flushes each folder once. It returns the files whose names were taken: these
 * stay staged, to be published with `overwrite` or discarded. After a failure, call `rollBack`.
 */
export async function publish(
  storage: Storage,
  files: readonly StagedFile[],
  options: BatchOptions & { readonly overwrite?: boolean | ((file: StagedFile, index: number) => boolean) } = {},
): Promise<StagedFile[]> {
  const { overwrite = false } = options;
  await forEachFile(files, options, async (file, index) => {
    if (file.state !== "staged") return;
    try {
      await file.pending.publish(typeof overwrite === "function" ? overwrite(file, index) : overwrite);
      file.state = "published";
    } catch (thrown) {
      if (!isButlerError(thrown, "AlreadyExists")) throw thrown;
    }
  });
  await flushFolders(storage, files.filter((file) => file.state === "published"));
  return files.filter((file) => file.state === "staged");
}

/** Drops the files that are still staged. It never fails: at worst a temporary file stays. */
export async function discard(files: readonly StagedFile[]): Promise<void> {
  await forEachFile(files.filter((file) => file.state === "staged"), {}, (file) => {
    file.state = "discarded";
    return file.pending.discard().catch(() => {});
  });
}

/** Drops the files that are still staged, and removes those that were published. What they replaced is not restored. */
export async function rollBack(storage: Storage, files: readonly StagedFile[]): Promise<void> {
  await discard(files);
  const published = files.filter((file) => file.state === "published" && !file.inPlace);
  await removeMany(storage, published.map((file) => file.target));
  for (const file of published) file.state = "discarded";
}
