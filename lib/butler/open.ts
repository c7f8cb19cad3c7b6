/** Opens a repository, and derives one butler from another. */
import { EMPTY_CONFIG, isMapping } from "../config/value.ts";
import { makeStorageClasses, type StorageClassDefinition } from "../datasets/storage_class.ts";
import { buildDatastore } from "../datastore/build.ts";
import type { Datastore } from "../datastore/datastore.ts";
import { type DataId, toKeyValue } from "../dimensions/data_id.ts";
import type { Universe } from "../dimensions/universe.ts";
import type { Format } from "../formats/format.ts";
import { openRegistry } from "../registry/mod.ts";
import { listFiles, makeStorage, removeMany, type Storage, type StorageOptions } from "../resource/mod.ts";
import { fail } from "../result/mod.ts";
import { describe, type Uri } from "../uri/mod.ts";
import {
  type ButlerConfigOptions,
  type ConfigSource,
  datastoreRoot,
  loadButlerConfig,
  type LoadedConfig,
} from "./config/mod.ts";
import { toNames } from "./collections.ts";
import { entryName, type SearchPath, toSearchEntries } from "./defaults.ts";
import { type Butler, currentSession, makeButler, type Session, sessionOf, type Settings } from "./session.ts";
import { transact } from "./transaction.ts";

/** What a butler reads from and writes to. */
export interface ButlerOptions {
  /** The collections to search, in order. By default, the run. */
  readonly collections?: SearchPath;
  /** The run that new datasets go to. It is registered if it is new. */
  readonly run?: string;
  /** Tagged collections that new datasets join. They are registered if they are new. */
  readonly tags?: readonly string[];
  /** Chains to define, each with its children. A chain comes after any that it holds. */
  readonly chains?: Readonly<Record<string, readonly string[]>>;
  /** Values for dimensions that a data ID leaves out, such as `{ instrument: "HSC" }`. */
  readonly dataId?: DataId;
  /** False stops it from taking a missing governor, such as the instrument, from its collections. */
  readonly inferDefaults?: boolean;
  /** By default it can write if it has a run, tags or chains. */
  readonly writable?: boolean;
}

/** How a repository is opened. */
export interface OpenOptions extends ButlerOptions, ButlerConfigOptions, StorageOptions {
  /** Formats of your own. They come before the built-in ones. */
  readonly formats?: readonly Format[];
  /** Storage classes of your own, by name. */
  readonly storageClasses?: Readonly<Record<string, StorageClassDefinition>>;
  /** The folder that `<butlerRoot>` stands for, in place of the one that holds the configuration. */
  readonly root?: Uri | string;
}

/** The datastore that a repository's configuration describes. */
export function datastoreOf(storage: Storage, { root, config }: LoadedConfig, universe: Universe): Datastore {
  if (config.datastore === undefined) return { stores: [] };
  const resolveRoot = (written: string): Uri => datastoreRoot(storage, written, root);
  return buildDatastore({ universe, resolveRoot }, config.datastore);
}

function wantsToWrite({ run, tags = [], chains = {} }: ButlerOptions): boolean {
  return run !== undefined || tags.length > 0 || Object.keys(chains).length > 0;
}

function settle(base: Settings, options: ButlerOptions): Settings {
  const { run = base.run, tags = base.tags, inferDefaults = base.inferDefaults, writable = base.writable } = options;
  const usual = base.collections.length === 0 && run !== undefined ? [run] : base.collections;
  const values = Object.entries(options.dataId ?? base.dataId);
  return {
    root: base.root,
    universe: base.universe,
    collections: Object.freeze([...toSearchEntries(options.collections ?? usual)]),
    run,
    tags: Object.freeze([...tags]),
    dataId: Object.freeze(
      Object.fromEntries(values.map(([name, value]) => [name, toKeyValue(base.universe, name, value)])),
    ),
    inferDefaults,
    writable,
  };
}

/** Registers what the options name, and checks that the collections to search exist. A failure leaves nothing. */
async function prepare(butler: Butler, options: ButlerOptions): Promise<Butler> {
  const { run, tags = [], chains = {} } = options;
  const check = (): Promise<unknown> => sessionOf(butler).catalog.collections(butler.collections.map(entryName));
  if (!butler.writable && Object.keys(chains).length > 0) {
    fail("ReadOnly", "Cannot define chains: the butler is read-only");
  }
  if (!butler.writable || !wantsToWrite(options)) await check();
  else {
    await transact(butler, "register collections", async (_, { registry }) => {
      if (run !== undefined) await registry.registerCollection(run, "RUN");
      for (const tag of tags) await registry.registerCollection(tag, "TAGGED");
      for (const [name, children] of Object.entries(chains)) {
        await registry.registerCollection(name, "CHAINED");
        await registry.editChain(name, "redefine", toNames(children));
      }
      await check();
    });
  }
  return butler;
}

async function closeSession({ storage, datastore, registry, hangUp }: Session): Promise<void> {
  hangUp?.();
  for (const { root } of datastore.stores.filter(({ memory }) => memory !== undefined)) {
    await removeMany(storage, await Array.fromAsync(listFiles(storage, root), ({ uri }) => uri));
  }
  await registry?.close();
}

async function connect(
  storage: Storage,
  loaded: LoadedConfig,
  options: OpenOptions,
  writable: boolean,
): Promise<Session> {
  const { config } = loaded;
  const declared = isMapping(config.storageClasses) ? config.storageClasses : EMPTY_CONFIG;
  const storageClasses = makeStorageClasses(declared, options.storageClasses);
  const common = { config, configFile: loaded.file, storage, storageClasses, formats: options.formats ?? [] };
  if (loaded.isServed) {
    if (writable) {
      const remedy = "open it without a run, or transfer datasets to a repository of your own";
      fail("ReadOnly", `Cannot write to "${describe(loaded.root)}": a served repository is read-only; ${remedy}`);
    }
    return { ...common, ...await (await import("../remote/mod.ts")).openServed(storage, config) };
  }
  const registry = await openRegistry({ config, writable, variable: storage.variable });
  try {
    return { ...common, catalog: registry, registry, datastore: datastoreOf(storage, loaded, registry.universe) };
  } catch (thrown) {
    await registry.close();
    throw thrown;
  }
}

/** Opens a repository. */
export async function openButler(source: ConfigSource, options: OpenOptions = {}): Promise<Butler> {
  const storage = makeStorage(options);
  const loaded = await loadButlerConfig(storage, source, options);
  const writable = options.writable ?? wantsToWrite(options);
  const session = await connect(storage, loaded, options, writable);
  let closing: Promise<void> | undefined;
  const close = async (): Promise<void> => {
    // Closing waits for the transactions under way, and this one would wait for the closing.
    if (currentSession(session).journal) fail("InvalidArgument", "Cannot close a butler inside its own transaction");
    await (closing ??= closeSession(session));
  };
  const { universe } = session.catalog;
  const plain = {
    root: loaded.root,
    universe,
    collections: [],
    run: undefined,
    tags: [],
    dataId: {},
    inferDefaults: true,
  };
  try {
    return await prepare(makeButler(settle({ ...plain, writable }, options), session, close), options);
  } catch (thrown) {
    await close();
    throw thrown;
  }
}

/** A butler on the same connection, which keeps every setting that the options leave out. Closing it does nothing. */
export async function deriveButler(butler: Butler, options: ButlerOptions): Promise<Butler> {
  const session = sessionOf(butler);
  if (!butler.writable && (options.writable ?? wantsToWrite(options))) {
    fail("ReadOnly", "Cannot derive a writable butler from a read-only one: open the repository as writable");
  }
  // A butler that searched its run only because it had no collections goes on to search its new run.
  const searchedRun = butler.collections.length === 1 && butler.collections[0] === butler.run;
  const base = searchedRun ? { ...butler, collections: [] } : butler;
  return await prepare(makeButler(settle(base, options), session, () => Promise.resolve()), options);
}
