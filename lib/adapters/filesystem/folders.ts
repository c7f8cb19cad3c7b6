import { codeOf, ifPresent } from "./errors.ts";

const OWNER_WRITE_AND_SEARCH = 0o300;

/** The folder of an absolute path, without a final slash. */
export function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf("/")) || "/";
}

/** Waits until a file's bytes, or a folder's names, are on the disk. */
export async function flushPath(path: string): Promise<void> {
  using file = Deno.openSync(path);
  await file.sync();
}

/** Flushes a folder, where the file system and our permissions allow that at all. */
export async function flushFolder(path: string): Promise<void> {
  try {
    await flushPath(path);
  } catch (thrown) {
    const impossible = ["EINVAL", "ENOTSUP", "EACCES", "ENOENT"].includes(codeOf(thrown) ?? "");
    if (!impossible && !(thrown instanceof Deno.errors.NotCapable)) throw thrown;
  }
}

/** Makes a folder and those above it, and gives the folders that gained a name and so need a flush. */
export function makeFolders(path: string): string[] {
  try {
    Deno.mkdirSync(path);
  } catch (thrown) {
    if (thrown instanceof Deno.errors.AlreadyExists) {
      if (ifPresent(() => Deno.statSync(path))?.isDirectory) return [];
      throw new Deno.errors.NotADirectory(path);
    }
    if (!(thrown instanceof Deno.errors.NotFound) || path === "/") throw thrown;
    const above = makeFolders(folderOf(path));
    // Some file systems, such as /proc, answer "not found" although the parent is there.
    if (above.length > 0) return [...above, ...makeFolders(path)];
    Deno.mkdirSync(path, { recursive: true });
  }
  // A umask such as 0222 is meant to protect files; a folder that we cannot write to would be of no use.
  const mode = Deno.statSync(path).mode ?? OWNER_WRITE_AND_SEARCH;
  if ((mode & OWNER_WRITE_AND_SEARCH) !== OWNER_WRITE_AND_SEARCH) Deno.chmodSync(path, mode | OWNER_WRITE_AND_SEARCH);
  return [folderOf(path)];
}

/** Creates something in a folder, making the folder if it is missing: also if a cleaner removes it meanwhile. */
export async function createIn<A>(folder: string, create: () => A | Promise<A>): Promise<A> {
  for (let attempt = 0;; attempt++) {
    try {
      if (attempt > 0) await Promise.all(makeFolders(folder).map(flushFolder));
      return await create();
    } catch (thrown) {
      if (!(thrown instanceof Deno.errors.NotFound) || attempt === 8) throw thrown;
    }
  }
}
