/** A bounded local folder of remote files. A copy is named for one version of a file, so it is never out of date. */
import { createHash } from "../text/hash.ts";
import { nowMilliseconds } from "../adapters/environment.ts";
import { type ConfigValue } from "../config/value.ts";
import {
  exists,
  type FoundFile,
  listFiles,
  readChunks,
  removeMany,
  resolve,
  stat,
  type Storage,
  write,
} from "../resource/mod.ts";
import { fail } from "../result/mod.ts";
import { child, extension, type Uri } from "../uri/mod.ts";
import { type Artifact, setting } from "./datastore.ts";

/** Where copies go, and how many stay. */
export interface FileCache {
  readonly folder: Uri;
  readonly mode: "files" | "datasets" | "size" | "age";
  /** A count, bytes or seconds. */
  readonly threshold: number;
}

const MODES: readonly string[] = ["files", "datasets", "size", "age"];
// Nothing else in the folder is ours to remove.
const CACHED_NAME = /^[0-9a-f-]{36}_v[0-9a-f]{24}(?:\.|$)/;

/** The cache that the environment and a `cached` section ask for. There is none unless they name a folder. */
export function cacheFor(storage: Storage, section: ConfigValue | undefined): FileCache | undefined {
  const root = storage.variable("DAF_BUTLER_CACHE_DIRECTORY") || setting(section, "root") ||
    storage.variable("DAF_BUTLER_CACHE_DIRECTORY_IF_UNSET");
  if (typeof root !== "string" || root === "") return undefined;
  const [mode, threshold] = (storage.variable("DAF_BUTLER_CACHE_EXPIRATION_MODE") || undefined)?.split("=") ??
    [setting(section, "expiry", "mode") ?? "datasets", setting(section, "expiry", "threshold") ?? 4];
  if (mode === "disabled") return undefined;
  if (!MODES.includes(String(mode)) || !/^\d+$/.test(String(threshold))) {
    const expected = `"disabled", or one of ${MODES.join(", ")} with a whole number, as in "files=100"`;
    fail("InvalidConfig", `the cache's expiration "${mode}=${threshold ?? ""}" is not ${expected}`);
  }
  const folder = resolve(storage, root, { forceDirectory: true });
  return { folder, mode: mode as FileCache["mode"], threshold: Number(threshold) };
}

/** The files past the bound, the newest being kept. */
function expired({ mode, threshold }: FileCache, newestFirst: readonly FoundFile[]): FoundFile[] {
  const datasets = new Set<string>();
  let bytes = 0;
  return newestFirst.filter(({ path, size, modified = 0 }, index) => {
    const used = { files: index + 1, datasets: datasets.add(path.slice(0, 36)).size, size: bytes += size };
    return (mode === "age" ? (nowMilliseconds() - modified) / 1000 : used[mode]) > threshold;
  });
}

async function trim(storage: Storage, cache: FileCache, newest: string): Promise<void> {
  const files = await Array.fromAsync(listFiles(storage, cache.folder, { filter: CACHED_NAME, followLinks: false }));
  const age = ({ path, modified = 0 }: FoundFile): number => path === newest ? -Infinity : -modified;
  const newestFirst = files.filter(({ path }) => !path.includes("/")).sort((a, b) => age(a) - age(b));
  await removeMany(storage, expired(cache, newestFirst).map(({ uri }) => uri));
}

/**
 * The local copy of a remote file, if the cache has one or can take one. Unless a checksum is recorded, it asks the
 * store for the file's version first. The copy can vanish at any time, since other processes trim the folder too.
 * @param mayFetch False where only a part is wanted, which is cheaper to read from the store.
 */
export async function cachedCopy(
  storage: Storage,
  cache: FileCache,
  artifact: Artifact,
  mayFetch: boolean,
): Promise<Uri | undefined> {
  const { datasetId, component, checksum, uri } = artifact;
  const info = checksum === undefined ? await stat(storage, uri) : { size: artifact.size, version: checksum };
  if (info?.version === undefined || (cache.mode === "size" && info.size > cache.threshold)) return undefined;
  const version = createHash("sha256").update(`${component} ${info.size} ${info.version}`).digest("hex");
  const name = `${datasetId}_v${version.slice(0, 24)}${extension(uri)}`;
  const copy = child(cache.folder, name);
  if (await exists(storage, copy)) return copy;
  if (!mayFetch) return undefined;
  await write(storage, copy, readChunks(storage, uri));
  await trim(storage, cache, name);
  return copy;
}
