// Small files use blocking calls, which cost a tenth of a trip to the thread pool. Flushes never block, so that many
// can share one commit of the file system's journal.
import { type Content, failOn, type PendingFile, temporaryName, type TransferMode } from "../../resource/port.ts";
import { osPath, pathFrom, type Uri } from "../../uri/mod.ts";
import { codeOf, ifPresent, onFile } from "./errors.ts";
import { createIn, flushPath, folderOf } from "./folders.ts";

/** The most bytes that are read or written in one blocking call. */
export const SMALL_FILE = 1 << 20;

const NO_HARD_LINK = ["EXDEV", "EPERM", "ENOTSUP", "EOPNOTSUPP", "ENOSYS", "EMLINK"];

/** Whether something is a device, a pipe or a socket, which must never be replaced by a file. */
export function isSpecial(info: Deno.FileInfo | undefined): boolean {
  return info !== undefined && !info.isFile && !info.isDirectory && !info.isSymlink;
}

function removeIfPresent(path: string): void {
  ifPresent(() => Deno.removeSync(path));
}

function tryHardLink(from: string, to: string): boolean {
  try {
    Deno.linkSync(from, to);
    return true;
  } catch (thrown) {
    if (NO_HARD_LINK.includes(codeOf(thrown) ?? "")) return false;
    throw thrown;
  }
}

/** Gives a file its name unless the name is taken. `link` checks and names in one step, which `rename` cannot. */
function claim(temporary: string, path: string): void {
  if (tryHardLink(temporary, path)) return Deno.removeSync(temporary);
  if (ifPresent(() => Deno.lstatSync(path))) throw new Deno.errors.AlreadyExists(path);
  Deno.renameSync(temporary, path);
}

/** Runs `fill` to make the temporary file and tell its size, and leaves nothing behind if that fails. */
async function pendingFile(
  uri: Uri,
  isLink: boolean,
  fill: (temporary: string) => Promise<number>,
): Promise<PendingFile> {
  const path = osPath(uri);
  const temporary = `${folderOf(path)}/${temporaryName()}`;
  const discard = (): Promise<void> => onFile("clean up beside", uri, () => removeIfPresent(temporary));
  const publish = (overwrite: boolean): Promise<void> =>
    onFile("write", uri, () => {
      if (!overwrite) return claim(temporary, path);
      if (isSpecial(ifPresent(() => Deno.lstatSync(path)))) failOn("Io", "replace", uri, "it is a device or a pipe");
      Deno.renameSync(temporary, path);
      // Renaming one hard link onto another of the same file does nothing.
      if (isLink) removeIfPresent(temporary);
    });
  try {
    return { size: await onFile("write", uri, () => fill(temporary)), publish, discard };
  } catch (thrown) {
    await discard().catch(() => {});
    throw thrown;
  }
}

/** Writes content into an open file, and gives its length. */
export async function pour(content: Content, file: Deno.FsFile): Promise<number> {
  let size = 0;
  for await (const chunk of content instanceof Uint8Array ? [content] : content) {
    for (let done = 0; done < chunk.length;) {
      const rest = chunk.subarray(done, done + 8 * SMALL_FILE);
      done += chunk.length < SMALL_FILE ? file.writeSync(rest) : await file.write(rest);
    }
    size += chunk.length;
  }
  return size;
}

/** Writes and flushes content under a temporary name in the target's folder. */
export function stage(uri: Uri, content: Content, permissions?: number): Promise<PendingFile> {
  return pendingFile(uri, false, async (temporary) => {
    using file = await createIn(folderOf(temporary), () => Deno.openSync(temporary, { write: true, createNew: true }));
    if (permissions !== undefined) Deno.chmodSync(temporary, permissions);
    const size = await pour(content, file);
    await file.syncData();
    return size;
  });
}

/** Where a name really is, with the links among its folders followed but not the name itself. */
function entryOf(path: string): string {
  return Deno.realPathSync(folderOf(path)).replace(/\/$/, "") + path.slice(path.lastIndexOf("/"));
}

function isSameFile(source: string, target: string): boolean {
  if (ifPresent(() => Deno.lstatSync(target)) === undefined) return false;
  return [entryOf(source), Deno.realPathSync(source)].includes(entryOf(target));
}

/** Makes the link that a mode asks for, and tells whether it is symbolic. */
function link(source: string, temporary: string, mode: TransferMode): boolean {
  const real = Deno.realPathSync(source);
  if (mode === "hardlink") Deno.linkSync(real, temporary);
  else if (mode === "relsymlink") Deno.symlinkSync(pathFrom(Deno.realPathSync(folderOf(temporary)), real), temporary);
  else if (mode === "symlink" || !tryHardLink(real, temporary)) Deno.symlinkSync(real, temporary);
  else return false;
  return mode !== "hardlink";
}

/** Copies or links a local file under a temporary name in the target's folder. */
export async function stageFrom(uri: Uri, source: Uri, mode: TransferMode): Promise<PendingFile> {
  const from = osPath(source);
  const named = await onFile("read", source, () => Deno.lstatSync(from));
  const info = named.isSymlink ? await onFile("read", source, () => Deno.statSync(from)) : named;
  const { size, isDirectory } = info;
  if (isDirectory) failOn("InvalidArgument", "transfer", source, "it is a folder");
  if (await onFile("write", uri, () => isSameFile(from, osPath(uri)))) {
    return { size, inPlace: true, publish: () => Promise.resolve(), discard: () => Promise.resolve() };
  }
  if (mode === "copy" && info.isFile && size <= SMALL_FILE) {
    // Quicker than the system's copy, after which the file would have to be opened again for its flush.
    const bytes = await onFile("read", source, () => Deno.readFileSync(from));
    return await stage(uri, bytes, info.mode === null ? undefined : info.mode & 0o777);
  }
  return await pendingFile(uri, mode !== "copy", async (temporary) => {
    const isSymbolic = await createIn(folderOf(temporary), async () => {
      if (mode !== "copy" && mode !== "move") return link(from, temporary, mode);
      // What a moved symbolic link points to stays where it is, so it must not share its bytes with the new file.
      if (mode === "move" && !named.isSymlink && tryHardLink(from, temporary)) return false;
      try {
        await Deno.copyFile(from, temporary);
      } catch (thrown) {
        // The system does not say which side it could not open.
        await onFile("read", source, () => Deno.openSync(from).close());
        throw thrown;
      }
      return false;
    });
    if (!isSymbolic) await flushPath(temporary);
    return size;
  });
}

/** Keeps a file or a symbolic link under a temporary name as well. */
export async function snapshot(uri: Uri): Promise<PendingFile | undefined> {
  const path = osPath(uri);
  const found = await onFile("look at", uri, () => ifPresent(() => Deno.lstatSync(path)));
  if (found === undefined || found.isDirectory) return undefined;
  return await pendingFile(uri, true, async (temporary) => {
    if (found.isSymlink) Deno.symlinkSync(Deno.readLinkSync(path), temporary);
    else if (!tryHardLink(path, temporary)) await Deno.copyFile(path, temporary).then(() => flushPath(temporary));
    return found.size;
  });
}
