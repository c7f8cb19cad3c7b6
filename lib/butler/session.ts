import type { ConfigData } from "../config/value.ts";
import type { Catalog } from "../datasets/catalog.ts";
import type { StorageClasses } from "../datasets/storage_class.ts";
import type { Datastore } from "../datastore/datastore.ts";
import type { Journal } from "../datastore/journal.ts";
import type { DataId } from "../dimensions/data_id.ts";
import type { Universe } from "../dimensions/universe.ts";
import type { Format } from "../formats/format.ts";
import type { Registry } from "../registry/registry.ts";
import type { Storage } from "../resource/mod.ts";
import { fail } from "../result/mod.ts";
import type { Uri } from "../uri/mod.ts";

/** A collection to search: its name, or its name with the only dataset types (names or globs) to look for in it. */
export type SearchEntry = string | { readonly name: string; readonly datasetTypes: readonly (string | RegExp)[] };

/** An open repository, with the collections to read from and the run to write to. Close it, or use `await using`. */
export interface Butler extends AsyncDisposable {
  /** The repository's folder or address. */
  readonly root: Uri;
  /** The repository's dimensions. */
  readonly universe: Universe;
  /** Searched in this order. */
  readonly collections: readonly SearchEntry[];
  /** Where new datasets go. */
  readonly run: string | undefined;
  /** Tagged collections that new datasets join. */
  readonly tags: readonly string[];
  /** Values for dimensions that a data ID leaves out. */
  readonly dataId: DataId;
  /** Whether a governor that is still missing is taken from `collections`, when they hold just one of its values. */
  readonly inferDefaults: boolean;
  /** Whether it may change the repository. */
  readonly writable: boolean;
}

/** What stands behind a butler. Derived butlers share one, and a transaction has its own. */
export interface Session {
  readonly config: ConfigData;
  readonly storage: Storage;
  readonly storageClasses: StorageClasses;
  readonly formats: readonly Format[];
  readonly catalog: Catalog;
  /** The same as `catalog`, unless the repository is reached through a server. */
  readonly registry?: Registry;
  readonly datastore: Datastore;
  /** Set inside a transaction. */
  readonly journal?: Journal;
}

/** The part of a butler that callers choose. */
export type Settings = Omit<Butler, typeof Symbol.asyncDispose>;

// Not enumerable, so that printing a butler shows no connection and no credentials.
const SESSION = Symbol("session");

/** Joins settings to a session. */
export function makeButler(settings: Settings, session: Session, close: () => Promise<void>): Butler {
  const butler = { ...settings, [Symbol.asyncDispose]: close };
  return Object.freeze(Object.defineProperty(butler, SESSION, { value: session }));
}

/** The session behind a butler. */
export function sessionOf(butler: Butler): Session {
  return (butler as { [SESSION]?: Session } | undefined)?.[SESSION] ??
    fail("InvalidArgument", "Expected a butler: get one with `await run(Butler.open(root))`");
}

/** The SQL registry, for an action (such as "verify the repository") that a server cannot do. */
export function registryOf(butler: Butler, action: string): Registry {
  return sessionOf(butler).registry ??
    fail("Unsupported", `Cannot ${action}: this needs the database, and the repository is reached through a server`);
}

/** The SQL registry, for an action that changes it. */
export function writableRegistry(butler: Butler, action: string): Registry {
  const { registry } = sessionOf(butler);
  if (registry === undefined) fail("ReadOnly", `Cannot ${action}: a repository reached through a server is read-only`);
  if (!butler.writable) {
    fail("ReadOnly", `Cannot ${action}: the butler is read-only; open it with a run, or as writable`);
  }
  return registry;
}
