/** Reads a repository through its server, ours or the reference's. */
import { type ConfigData, toConfig } from "../config/value.ts";
import type { Catalog } from "../datasets/catalog.ts";
import type { Datastore } from "../datastore/datastore.ts";
import { buildUniverse } from "../dimensions/build_universe.ts";
import type { QueryDriver } from "../query/query.ts";
import { linkToServer, type Storage, type StorageAdapter } from "../resource/mod.ts";
import { fail, isButlerError } from "../result/mod.ts";
import { format, parse, type Uri } from "../uri/mod.ts";
import { isOnServer, serverSettings, tokenRule } from "./access.ts";
import { locateFiles } from "./artifacts.ts";
import { listCollections } from "./collections.ts";
import { makeConnection } from "./connection.ts";
import { servedTypes } from "./dataset_types.ts";
import { datasetsById, findDatasets, listAssociations } from "./datasets.ts";
import { type Served, servedDriver } from "./driver.ts";
import { type LineageSource, servedLineage } from "./lineage.ts";
import { fetchRecords, matchRecords } from "./records.ts";
import type { Fields } from "./wire/client_values.ts";

/** What a butler gets from a server in place of a registry and stores. */
export interface ServedRepository {
  readonly catalog: Catalog;
  readonly queryDriver: QueryDriver;
  readonly askLineage: LineageSource;
  readonly datastore: Datastore;
  /** Reads the server's files with its token, and everything else as before. */
  readonly storage: Storage;
  readonly hangUp: () => void;
}

function catalogOf(served: Served): Catalog {
  return {
    universe: served.universe,
    ...served.types,
    collections: (patterns, listing) => listCollections(served.connection, patterns, listing),
    findDatasets: (type, searches, collections) => findDatasets(served, type, searches, collections),
    datasetsById: (ids) => datasetsById(served, ids),
    associations: (type, collections) => listAssociations(served, type, collections),
    fetchRecords: (element, dataIds) => fetchRecords(served, element, dataIds),
    matchRecords: (element, fields) => matchRecords(served, element, fields),
  };
}

function withServedFiles(storage: Storage, files: StorageAdapter, isServed: (url: string) => boolean): Storage {
  const adapterFor = (uri: Uri): StorageAdapter => isServed(format(uri)) ? files : storage.adapterFor(uri);
  return Object.freeze({ ...storage, adapterFor });
}

/** Connects to the server that a configuration names. */
export async function openServed(storage: Storage, config: ConfigData): Promise<ServedRepository> {
  const settings = serverSettings(config);
  const address = parse(settings.url);
  const tokenFor = tokenRule(settings, storage.variable);
  const link = await linkToServer(storage, address, tokenFor);
  const connection = makeConnection(settings.url, link, tokenFor);
  const universe = await connection.ask({
    path: "universe",
    decode: (reply: Fields) => buildUniverse(toConfig(reply.universe)),
  }).catch((thrown) => {
    if (!isButlerError(thrown, "NotFound")) throw thrown;
    return fail("MissingRepository", `Cannot open the repository "${settings.url}": the server has none there`, thrown);
  });
  const served: Served = { connection, universe, types: servedTypes(connection, universe) };
  const files = storage.options.wrapAdapter?.(link.files, address.scheme) ?? link.files;
  return {
    catalog: catalogOf(served),
    queryDriver: servedDriver(served),
    askLineage: servedLineage(connection),
    datastore: { stores: [], askServer: (refs) => locateFiles(connection, refs) },
    storage: withServedFiles(storage, files, (url) => isOnServer(settings, url) || tokenFor(url) !== undefined),
    hangUp: connection.close,
  };
}
