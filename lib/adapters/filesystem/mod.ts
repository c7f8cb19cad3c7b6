import type { ByteRange, Content, FolderEntry, ResourceInfo, StorageAdapter } from "../../resource/port.ts";
import { fromOsPath, osPath, type Uri } from "../../uri/mod.ts";
import { codeOf, failFrom, ifPresent, isAbsence, onFile } from "./errors.ts";
import { flushFolder, folderOf, makeFolders } from "./folders.ts";
import { isSpecial, pour, SMALL_FILE, snapshot, stage, stageFrom } from "./stage.ts";

function infoOf({ isDirectory, size, mtime }: Deno.FileInfo): ResourceInfo {
  return { isDir: isDirectory, size: isDirectory ? 0 : size, modified: mtime?.getTime() };
}

async function readRange(path: string, { start, end = Infinity }: ByteRange): Promise<Uint8Array> {
  using file = Deno.openSync(path);
  const bytes = new Uint8Array(Math.max(0, Math.min(end, file.statSync().size) - start));
  if (bytes.length > 0) file.seekSync(start, Deno.SeekMode.Start);
  let filled = 0;
  while (filled < bytes.length) {
    const rest = bytes.subarray(filled);
    const count = bytes.length <= SMALL_FILE ? file.readSync(rest) : await file.read(rest);
    if (count === null) return bytes.subarray(0, filled);
    filled += count;
  }
  return bytes;
}

async function read(uri: Uri, range?: ByteRange): Promise<Uint8Array> {
  const path = osPath(uri);
  try {
    if (range !== undefined) return await readRange(path, range);
    return Deno.statSync(path).size <= SMALL_FILE ? Deno.readFileSync(path) : await Deno.readFile(path);
  } catch (thrown) {
    failFrom(thrown, "read", uri);
  }
}

async function* stream(uri: Uri): AsyncGenerator<Uint8Array> {
  try {
    using file = Deno.openSync(osPath(uri));
    const chunkSize = Math.min(SMALL_FILE, file.statSync().size || 1 << 16);
    while (true) {
      const chunk = new Uint8Array(chunkSize);
      const count = await file.read(chunk);
      if (count === null) return;
      yield chunk.subarray(0, count);
    }
  } catch (thrown) {
    failFrom(thrown, "read", uri);
  }
}

/** A file that is replaced keeps its permissions and the symbolic links to it, as if it had been written into. */
async function write(uri: Uri, content: Content, overwrite: boolean): Promise<void> {
  const old = overwrite ? ifPresent(() => Deno.statSync(osPath(uri))) : undefined;
  if (isSpecial(old)) {
    using device = await Deno.open(osPath(uri), { write: true });
    return void await pour(content, device);
  }
  const real = old?.isFile ? fromOsPath(Deno.realPathSync(osPath(uri))) : uri;
  const pending = await stage(real, content, old?.isFile && old.mode !== null ? old.mode & 0o777 : undefined);
  await pending.publish(overwrite).catch(async (thrown) => {
    await pending.discard();
    throw thrown;
  });
  await flushFolder(folderOf(osPath(real)));
}

function entryAt(path: string, name: string): FolderEntry | undefined {
  const own = ifPresent(() => Deno.lstatSync(path));
  if (!own?.isSymlink) return own && { name, ...infoOf(own) };
  try {
    return { name, ...infoOf(Deno.statSync(path)), linkTarget: Deno.realPathSync(path) };
  } catch {
    // A link that leads nowhere is still an entry of its folder.
    return { name, ...infoOf(own), size: 0, linkTarget: Deno.readLinkSync(path) };
  }
}

async function* list(folder: Uri): AsyncGenerator<FolderEntry> {
  const path = osPath(folder);
  try {
    for await (const { name } of Deno.readDir(path)) {
      const entry = entryAt(path + name, name);
      if (entry !== undefined) yield entry;
    }
  } catch (thrown) {
    if (!isAbsence(thrown)) failFrom(thrown, "list", folder);
  }
}

function removeFolder(path: string): boolean {
  try {
    // With its final slash the path cannot name a file or a link.
    Deno.removeSync(path);
    return true;
  } catch (thrown) {
    if (["ENOTEMPTY", "EEXIST", "ENOTDIR", "EBUSY"].includes(codeOf(thrown) ?? "")) return false;
    if (isAbsence(thrown)) return true;
    throw thrown;
  }
}

/** The `file` scheme. */
export const filesystemAdapter: StorageAdapter = Object.freeze<StorageAdapter>({
  stat: (uri) => onFile("look at", uri, () => ifPresent(() => infoOf(Deno.statSync(osPath(uri))))),
  read,
  stream,
  list,
  stage,
  stageFrom,
  snapshot,
  write: (uri, content, { overwrite }) => onFile("write", uri, () => write(uri, content, overwrite)),
  remove: (uri) => onFile("remove", uri, () => ifPresent(() => Deno.removeSync(osPath(uri)))),
  makeFolder: (folder) =>
    onFile("make the folder", folder, async () => {
      await Promise.all(makeFolders(osPath(folder).replace(/(?<=.)\/$/, "")).map(flushFolder));
    }),
  realPlace: (uri) =>
    onFile(
      "look at",
      uri,
      () => ifPresent(() => fromOsPath(Deno.realPathSync(osPath(uri)) + (uri.dirLike ? "/" : ""))),
    ),
  prunesFolders: true,
  removeFolder: (folder) => onFile("remove the folder", folder, () => removeFolder(osPath(folder))),
  flushFolder: (folder) => onFile("flush the folder", folder, () => flushFolder(osPath(folder))),
});
