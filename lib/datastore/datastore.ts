/** A datastore is a list of stores in reading order. A chain, however nested, flattens into one. */
import { type ConfigData, type ConfigValue, isList, isMapping } from "../config/value.ts";
import type { DatasetRef } from "../datasets/dataset.ts";
import type { ArtifactRecord, Ledger, LedgerName } from "../datasets/ledger.ts";
import type { StorageClasses } from "../datasets/storage_class.ts";
import type { Universe } from "../dimensions/universe.ts";
import type { Format } from "../formats/format.ts";
import type { Registry } from "../registry/registry.ts";
import type { Storage } from "../resource/mod.ts";
import type { Uri } from "../uri/mod.ts";
import type { Constraints } from "./constraints.ts";
import type { Journal } from "./journal.ts";
import type { LookupTable } from "./lookup.ts";
import { memoryLedger, type MemoryRecords } from "./memory_ledger.ts";

/** One stored file of one dataset. */
export interface Artifact {
  /** The dataset's UUID. */
  readonly datasetId: string;
  /** Where the file is. */
  readonly uri: Uri;
  /** Its path as recorded: relative to the datastore's root, or an absolute URI. */
  readonly path: string;
  /** The name of the datastore that has it. */
  readonly datastore: string;
  /** The Python class name of the formatter that wrote it. */
  readonly formatter: string;
  /** The storage class that it was written as. */
  readonly storageClass: string;
  /** Set for each file of a composite that was taken apart. */
  readonly component?: string;
  /** Its BLAKE2b-512 digest in hexadecimal, if one was recorded. */
  readonly checksum?: string;
  /** Its length in bytes; -1 where that was not recorded. */
  readonly size: number;
}

/** A folder of files with one ledger. An in-memory store is the same thing under `mem://`, with a private ledger. */
export interface Store {
  readonly ledgerName: LedgerName;
  readonly root: Uri;
  readonly config: ConfigData;
  /** Its own, and those of the chains above it. All must permit a dataset. */
  readonly constraints: readonly Constraints[];
  readonly templates: LookupTable;
  readonly formatters: LookupTable;
  readonly disassembled: LookupTable;
  readonly cacheable: LookupTable;
  /** Set if it is ephemeral. */
  readonly memory?: MemoryRecords;
}

/** Where a repository's files are. */
export interface Datastore {
  readonly stores: readonly Store[];
  /** Set, in place of stores, where a server says where files are. */
  readonly askServer?: (refs: readonly DatasetRef[]) => Promise<Artifact[]>;
}

/** What datastore operations work with: a butler's session is one. */
export interface StoreContext {
  readonly catalog: { readonly universe: Universe };
  readonly datastore: Datastore;
  readonly storage: Storage;
  readonly storageClasses: StorageClasses;
  readonly formats: readonly Format[];
  readonly registry?: Registry;
  readonly journal?: Journal;
}

/** The context inside a write transaction. */
export interface WriteContext extends StoreContext {
  readonly registry: Registry;
  readonly journal: Journal;
}

/** A store's ledger, within the context's transaction if it has one. */
export function ledgerOf({ registry, journal }: Pick<StoreContext, "registry" | "journal">, store: Store): Ledger {
  return store.memory ? memoryLedger(store.memory, journal) : registry!.ledger(store.ledgerName);
}

/** A record's path without its fragment. */
export function filePart({ path }: Pick<ArtifactRecord, "path">): string {
  return path.replace(/#[^/]*$|#zip-path=.*$/s, "");
}

/** The value at a path of keys in a configuration. */
export function setting(config: ConfigValue | undefined, ...keys: string[]): ConfigValue | undefined {
  return keys.reduce((value, key) => isMapping(value) ? value[key] : isList(value) ? value[+key] : undefined, config);
}
