import { checkAborted } from "../result/mod.ts";
import { child, osPath, parse, type Uri, withSlash } from "../uri/mod.ts";
import { failOn, type FolderEntry, isTemporaryName } from "./port.ts";
import { isDir, stat } from "./read.ts";
import { type Storage, unsupported } from "./storage.ts";

/** What a walk takes in. */
export interface WalkOptions {
  /** Keeps only the files in whose name this pattern is found. */
  readonly filter?: RegExp | string;
  /** Whether symbolic links to folders are entered. The default is true; a link back up the tree never is. */
  readonly followLinks?: boolean;
  /** Whether files that are still being written, or that a crash left so, are listed. The default is false. */
  readonly includeTemporary?: boolean;
  /** Stops the walk. */
  readonly signal?: AbortSignal;
}

/** One folder of a walk. */
export interface WalkStep {
  /** The folder. */
  readonly folder: Uri;
  /** The names of the folders in it, sorted. */
  readonly folders: readonly string[];
  /** The names of the files in it, sorted. */
  readonly files: readonly string[];
}

/** A file found below a folder. */
export interface FoundFile {
  /** Where it is. */
  readonly uri: Uri;
  /** Its path below the folder, without escapes. */
  readonly path: string;
  /** Its length in bytes. */
  readonly size: number;
  /** When it last changed, in milliseconds since 1970, where the store says. */
  readonly modified?: number;
}

interface Listing {
  readonly folder: Uri;
  readonly path: string;
  readonly entries: readonly FolderEntry[];
}

function nameTest(root: Uri, { filter, includeTemporary }: WalkOptions): (name: string) => boolean {
  let pattern: RegExp;
  try {
    pattern = new RegExp(filter ?? "");
  } catch (thrown) {
    failOn("InvalidArgument", "walk", root, `the filter "${filter}" is not a regular expression`, thrown);
  }
  return (name) => name.search(pattern) >= 0 && (includeTemporary || !isTemporaryName(name));
}

async function asFolder(storage: Storage, uri: Uri): Promise<Uri> {
  if (uri.dirLike === false || (uri.dirLike === undefined && (await stat(storage, uri))?.isDir === false)) {
    failOn("InvalidArgument", "walk", uri, "it is a file, not a folder");
  }
  return parse(uri, { forceDirectory: true });
}

/** `trail` holds the real paths of the local folders that the walk is inside, which is how a loop of links shows. */
async function* listings(
  storage: Storage,
  folder: Uri,
  path: string,
  trail: readonly string[],
  options: WalkOptions,
): AsyncGenerator<Listing> {
  checkAborted(options.signal);
  const entries = await Array.fromAsync(storage.adapterFor(folder).list?.(folder) ?? unsupported("list", folder));
  if (path === "" && entries.length === 0 && await stat(storage, folder) === undefined) return;
  yield { folder, path, entries: entries.sort((a, b) => a.name < b.name ? -1 : 1) };
  for (const { name, isDir, linkTarget } of entries) {
    if (!isDir) continue;
    const real = linkTarget === undefined ? `${trail.at(-1)}${name}/` : withSlash(linkTarget);
    if (linkTarget !== undefined && (options.followLinks === false || trail.some((at) => at.startsWith(real)))) {
      continue;
    }
    yield* listings(storage, child(folder, `${name}/`, true), `${path}${name}/`, [...trail, real], options);
  }
}

function listingsBelow(storage: Storage, root: Uri, options: WalkOptions): AsyncGenerator<Listing> {
  return listings(storage, root, "", [root.scheme === "file" ? osPath(root) : root.path], options);
}

/** The entries of a folder, sorted by name. The filter applies to files only. */
export async function listFolder(storage: Storage, uri: Uri, options: WalkOptions = {}): Promise<FolderEntry[]> {
  const wanted = nameTest(uri, options);
  for await (const { entries } of listingsBelow(storage, await asFolder(storage, uri), options)) {
    return entries.filter((entry) => entry.isDir || wanted(entry.name));
  }
  failOn("NotFound", "list", uri);
}

/** Visits a folder and then those below it. A folder that does not exist gives nothing. */
export async function* walk(storage: Storage, uri: Uri, options: WalkOptions = {}): AsyncGenerator<WalkStep> {
  const wanted = nameTest(uri, options);
  for await (const { folder, entries } of listingsBelow(storage, await asFolder(storage, uri), options)) {
    const folders = entries.filter((entry) => entry.isDir).map((entry) => entry.name);
    const files = entries.filter((entry) => !entry.isDir && wanted(entry.name)).map((entry) => entry.name);
    yield Object.freeze({ folder, folders: Object.freeze(folders), files: Object.freeze(files) });
  }
}

/** Streams every file below a folder, with its size and time. On S3 it costs one request per 1,000 files. */
export async function* listFiles(storage: Storage, uri: Uri, options: WalkOptions = {}): AsyncGenerator<FoundFile> {
  const wanted = nameTest(uri, options);
  const root = await asFolder(storage, uri);
  const found = (path: string, { size, modified }: FolderEntry): FoundFile =>
    Object.freeze({ uri: child(root, path), path, size, modified });
  const deep = storage.adapterFor(root).listDeep?.(root);
  if (deep !== undefined) {
    for await (const entry of deep) {
      checkAborted(options.signal);
      if (wanted(entry.name.slice(entry.name.lastIndexOf("/") + 1))) yield found(entry.name, entry);
    }
    return;
  }
  for await (const { path, entries } of listingsBelow(storage, root, options)) {
    for (const entry of entries) if (!entry.isDir && wanted(entry.name)) yield found(path + entry.name, entry);
  }
}

/** The files among the candidates, unchecked and unfiltered, and the matching files below the folders among them. */
export async function* findFiles(
  storage: Storage,
  candidates: Iterable<Uri>,
  options: WalkOptions = {},
): AsyncGenerator<Uri> {
  for (const uri of candidates) {
    if (!await isDir(storage, uri)) yield uri;
    else for await (const file of listFiles(storage, uri, options)) yield file.uri;
  }
}

/** As `findFiles`, with one group for each folder, and last a group of the candidates that are files. */
export async function* findFileGroups(
  storage: Storage,
  candidates: Iterable<Uri>,
  options: WalkOptions = {},
): AsyncGenerator<readonly Uri[]> {
  const named: Uri[] = [];
  for (const uri of candidates) {
    if (!await isDir(storage, uri)) named.push(uri);
    else {
      for await (const { folder, files } of walk(storage, uri, options)) {
        if (files.length > 0) yield Object.freeze(files.map((name) => child(folder, name)));
      }
    }
  }
  if (named.length > 0) yield Object.freeze(named);
}
