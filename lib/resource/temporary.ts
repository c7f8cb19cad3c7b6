import { randomUuid } from "../adapters/environment.ts";
import { child, extension, isLocal, makeUri, type Uri } from "../uri/mod.ts";
import { failOn } from "./port.ts";
import { readChunks, requireFile, stat } from "./read.ts";
import { resolve, type Storage } from "./storage.ts";
import { remove, write } from "./write.ts";

/** Where a temporary file goes, and what becomes of it. */
export interface TemporaryOptions {
  /** The folder, in any scheme. The default is `LSST_RESOURCES_TMPDIR`, `TMPDIR` or `/tmp`. */
  readonly prefix?: Uri | string;
  /** The end of the name, with its dot. */
  readonly suffix?: string;
  /** False keeps the file afterwards. */
  readonly delete?: boolean;
}

/** A URI to be used with `await using`, which then removes what was made for it. */
export interface Lease extends AsyncDisposable {
  /** The file. */
  readonly uri: Uri;
}

/** The local folder for temporary files. */
export async function temporaryFolder(storage: Storage): Promise<Uri> {
  for (const path of ["LSST_RESOURCES_TMPDIR", "TMPDIR"].map(storage.variable)) {
    const folder = path ? resolve(storage, path, { forceDirectory: true }) : undefined;
    if (folder && isLocal(folder) && (await stat(storage, folder))?.isDir) return folder;
  }
  return resolve(storage, "/tmp/");
}

/** A fresh name for a file. Nothing is created; whatever is there at the end is removed. */
export async function temporaryUri(storage: Storage, options: TemporaryOptions = {}): Promise<Lease> {
  const { prefix, suffix = "" } = options;
  const folder = resolve(storage, prefix ?? await temporaryFolder(storage), { forceDirectory: true });
  if (suffix.includes("/")) {
    failOn("InvalidArgument", "make a temporary file in", folder, `the suffix "${suffix}" holds a "/"`);
  }
  const uri = makeUri({ ...child(folder, randomUuid().replaceAll("-", "") + suffix), isTemporary: true });
  return Object.freeze({
    uri,
    [Symbol.asyncDispose]: () => options.delete === false ? Promise.resolve() : remove(storage, uri),
  });
}

/** A local file with the resource's bytes: itself if it is local, and otherwise a temporary copy. */
export async function asLocal(storage: Storage, uri: Uri, folder?: Uri | string): Promise<Lease> {
  requireFile("fetch", uri);
  if (isLocal(uri)) {
    if ((await stat(storage, uri) ?? failOn("NotFound", "read", uri)).isDir) {
      failOn("InvalidArgument", "fetch", uri, "it is a folder");
    }
    return Object.freeze({ uri, [Symbol.asyncDispose]: () => Promise.resolve() });
  }
  const copy = await temporaryUri(storage, { prefix: folder, suffix: extension(uri) });
  if (!isLocal(copy.uri)) failOn("InvalidArgument", "fetch", uri, "the folder for its copy is not local");
  await write(storage, copy.uri, readChunks(storage, uri));
  return copy;
}
