/** The files below a datastore's root that are not the datastore's. */
import { cacheFor } from "../../datastore/cache.ts";
import type { Store } from "../../datastore/datastore.ts";
import { realPlace, spellingsInside } from "../../datastore/real_places.ts";
import { raw } from "../../registry/sql/fragment.ts";
import { exists, type FoundFile, makeStorage } from "../../resource/mod.ts";
import { child, fromOsPath, relativeTo, type Uri } from "../../uri/mod.ts";
import { CONFIG_FILE, loadButlerConfig } from "../config/mod.ts";
import type { Audit } from "./audit.ts";

/** The folder in a datastore's root to which strays are moved. */
export const STRAYS_FOLDER = ".strays";

/** The configuration file and those that it includes, found by loading it again. */
async function configFiles({ storage, configFile }: Audit): Promise<Uri[]> {
  if (configFile === undefined) return [];
  const files = [configFile];
  const watching = makeStorage({
    ...storage.options,
    wrapAdapter: (adapter) => ({
      ...adapter,
      stat: (uri) => storage.adapterFor(uri).stat(uri),
      read: (uri, range) => (files.push(uri), storage.adapterFor(uri).read(uri, range)),
    }),
  });
  await loadButlerConfig(watching, configFile, {});
  return files;
}

async function databaseFiles({ registry: { context } }: Audit): Promise<Uri[]> {
  if (context.dialect.name !== "sqlite") return [];
  const [[, , path]] = await context.connection.all(raw("PRAGMA database_list"));
  return path ? ["", "-journal", "-wal", "-shm"].map((ending) => fromOsPath(`${path}${ending}`)) : [];
}

/** Gives a test for the configuration, the registry's files, caches, other datastores and other repositories. */
export async function foreignFileTest(audit: Audit, store: Store): Promise<(file: FoundFile) => Promise<boolean>> {
  const { storage, stores } = audit;
  const inside = await spellingsInside(storage, [store]);
  async function pathsOf(uris: readonly Uri[]): Promise<string[]> {
    const real = await Promise.all(uris.map((uri) => realPlace(storage, uri)));
    return [...uris, ...real.flatMap(inside)].flatMap((uri) => relativeTo(uri, store.root) ?? []);
  }
  const files = new Set([CONFIG_FILE, ...await pathsOf([...await configFiles(audit), ...await databaseFiles(audit)])]);
  const others = await pathsOf(
    stores.flatMap(({ root, config }) => [root, cacheFor(storage, config.cached)?.folder ?? root]),
  );
  const folders = new Map([STRAYS_FOLDER, ...others].map((path) => [path.replace(/\/$/, ""), true]));
  return async ({ path }) => {
    if (files.has(path)) return true;
    for (let end = path.indexOf("/"); end >= 0; end = path.indexOf("/", end + 1)) {
      const folder = path.slice(0, end);
      if (!folders.has(folder)) {
        folders.set(folder, await exists(storage, child(store.root, `${folder}/${CONFIG_FILE}`)));
      }
      if (folders.get(folder)) return true;
    }
    return false;
  };
}
