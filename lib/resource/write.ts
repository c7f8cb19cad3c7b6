import { chunks } from "../result/mod.ts";
import { dirname, format, parent, parse, relativeTo, type Uri } from "../uri/mod.ts";
import { type Content, failOn } from "./port.ts";
import { type BatchOptions, forEachFile, requireFile } from "./read.ts";
import { type Storage, unsupported } from "./storage.ts";

const REMOVALS_PER_CALL = 10_000;

/** Refuses what a caller without types might pass for bytes, which would otherwise be stored as an empty file. */
export function checkedContent(uri: Uri, content: Content): Content {
  const refuse = (): never =>
    failOn("InvalidArgument", "write", uri, "give text, a Uint8Array or a stream of Uint8Arrays");
  async function* checked(chunks: AsyncIterable<unknown>): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) yield chunk instanceof Uint8Array ? chunk : refuse();
  }
  if (content instanceof Uint8Array) return content;
  return Symbol.asyncIterator in Object(content) ? checked(content) : refuse();
}

/** Stores a file durably, whole or not at all, making its folders. It replaces a file unless `overwrite` is false. */
export async function write(
  storage: Storage,
  uri: Uri,
  content: Content,
  { overwrite = true, size }: { readonly overwrite?: boolean; readonly size?: number } = {},
): Promise<void> {
  requireFile("write", uri);
  const adapter = storage.adapterFor(uri);
  await (adapter.write?.(uri, content, { overwrite, size }) ?? unsupported("write", uri));
}

/** Makes a folder and those above it. It is no error if it is there already. */
export async function makeFolder(storage: Storage, uri: Uri): Promise<void> {
  const folder = parse(uri, { forceDirectory: true });
  const adapter = storage.adapterFor(folder);
  if (adapter.write === undefined) unsupported("make the folder", folder);
  await adapter.makeFolder?.(folder);
}

/** Removes a file, a link or an empty folder. It is no error if nothing is there. */
export async function remove(storage: Storage, uri: Uri): Promise<void> {
  const adapter = storage.adapterFor(uri);
  if (!uri.dirLike) return await (adapter.remove?.(uri) ?? unsupported("remove", uri));
  const isGone = await (adapter.removeFolder?.(uri) ?? unsupported("remove", uri));
  if (!isGone) failOn("Io", "remove", uri, "it is not an empty folder");
}

/** Removes files, in as few requests as their stores allow. Missing ones are no error. */
export async function removeMany(storage: Storage, uris: readonly Uri[], options: BatchOptions = {}): Promise<void> {
  for (const uri of uris) requireFile("remove", uri);
  let done = 0;
  const advance = (count: number): void =>
    options.onProgress?.({ unit: "files", done: done += count, total: uris.length });
  const quietly = { ...options, onProgress: undefined };
  for (const [adapter, group] of Map.groupBy(uris, (uri) => storage.adapterFor(uri))) {
    if (adapter.removeMany === undefined) {
      await forEachFile(group, quietly, (uri) => remove(storage, uri).then(() => advance(1)));
    } else {
      const removeAll = (some: Uri[]): Promise<void> => adapter.removeMany!(some).then(() => advance(some.length));
      await forEachFile(chunks(group, REMOVALS_PER_CALL), { ...quietly, concurrency: 1 }, removeAll);
    }
  }
}

/**
 * Removes the folders that these removed files leave empty, up to but not including the root. Folders outside the root
 * are left alone, and so are stores like S3, where a folder goes with its last file, and WebDAV, where it is unsafe.
 */
export async function removeEmptyFolders(storage: Storage, root: Uri, removed: readonly Uri[]): Promise<void> {
  const adapter = storage.adapterFor(root);
  if (adapter.removeFolder === undefined || !adapter.prunesFolders) return;
  const folders = new Map(removed.map(dirname).map((folder) => [format(folder), folder]));
  for (let folder of folders.values()) {
    while ((relativeTo(folder, root) ?? ".") !== "." && await adapter.removeFolder(folder)) folder = parent(folder);
  }
}
