import { collect, failOn, type FolderEntry, type ResourceInfo, type StorageAdapter } from "../resource/port.ts";
import { plainPath, type Uri, withSlash } from "../uri/mod.ts";

interface StoredFile {
  readonly bytes: Uint8Array;
  readonly modified?: number;
}

const FOLDER: ResourceInfo = { isDir: true, size: 0 };

function keyOf(uri: Uri): string {
  return uri.netloc + plainPath(uri);
}

function infoOf({ bytes, modified }: StoredFile): ResourceInfo {
  return { isDir: false, size: bytes.length, modified };
}

/**
 * A store in memory, which starts with the given files, keyed by `host/path`. As on S3, a folder exists while it
 * holds something or has a marker: a key that ends in a slash.
 */
export function memoryAdapter(initial: Iterable<readonly [string, Uint8Array]> = []): StorageAdapter {
  const files = new Map<string, StoredFile>(Array.from(initial, ([key, bytes]) => [key, { bytes }]));
  const holdsAny = (prefix: string): boolean => files.keys().some((key) => key.startsWith(prefix));
  return {
    stat(uri): Promise<ResourceInfo | undefined> {
      const file = uri.dirLike ? undefined : files.get(keyOf(uri));
      if (file !== undefined) return Promise.resolve(infoOf(file));
      return Promise.resolve(uri.dirLike !== false && holdsAny(withSlash(keyOf(uri))) ? FOLDER : undefined);
    },
    // deno-lint-ignore require-await -- a missing file must reject, not throw
    async read(uri, range): Promise<Uint8Array> {
      return (files.get(keyOf(uri)) ?? failOn("NotFound", "read", uri)).bytes.slice(range?.start, range?.end);
    },
    async write(uri, content, { overwrite }): Promise<void> {
      const bytes = content instanceof Uint8Array ? new Uint8Array(content) : await collect(content);
      if (!overwrite && files.has(keyOf(uri))) failOn("AlreadyExists", "write", uri);
      files.set(keyOf(uri), { bytes, modified: Date.now() });
    },
    remove(uri): Promise<void> {
      files.delete(keyOf(uri));
      return Promise.resolve();
    },
    async *list(folder): AsyncGenerator<FolderEntry> {
      const prefix = keyOf(folder);
      const entries = new Map<string, FolderEntry>();
      for (const [key, file] of files) {
        if (!key.startsWith(prefix) || key === prefix) continue;
        const [name, below] = key.slice(prefix.length).split("/", 2);
        if (below === undefined) entries.set(name, { name, ...infoOf(file) });
        else entries.set(`${name}/`, { name, ...FOLDER });
      }
      yield* entries.values();
    },
    makeFolder(folder): Promise<void> {
      files.set(keyOf(folder), { bytes: new Uint8Array() });
      return Promise.resolve();
    },
    removeFolder(folder): Promise<boolean> {
      const prefix = keyOf(folder);
      const isEmpty = !files.keys().some((key) => key !== prefix && key.startsWith(prefix));
      if (isEmpty) files.delete(prefix);
      return Promise.resolve(isEmpty);
    },
  };
}
