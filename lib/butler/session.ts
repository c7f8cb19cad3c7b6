import { AsyncLocalStorage } from "node:async_hooks";
import type { ConfigData } from "../config/value.ts";
import type { Catalog } from "../datasets/catalog.ts";
import type { StorageClasses } from "../datasets/storage_class.ts";
import type { Datastore } from "../datastore/datastore.ts";
import type { Journal } from "../datastore/journal.ts";
import type { DataId } from "../dimensions/data_id.ts";
import type { Universe } from "../dimensions/universe.ts";
import type { Format } from "../formats/format.ts";
import type { QueryDriver } from "../query/query.ts";
import type { Registry } from "../registry/registry.ts";
import type { LineageSource } from "../remote/lineage.ts";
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
  /** Where that was read from, unless it was given as a value. */
  readonly configFile?: Uri;
  readonly storage: Storage;
  readonly storageClasses: StorageClasses;
  readonly formats: readonly Format[];
  readonly catalog: Catalog;
  /** The same as `catalog`, unless the repository is reached through a server. */
  readonly registry?: Registry;
  /** Set if the repository is reached through a server; otherwise queries run on `registry`. */
  readonly queryDriver?: QueryDriver;
  /** Set likewise; otherwise lineages are read from `registry`. */
  readonly askLineage?: LineageSource;
  /** Stops the requests to that server. */
  readonly hangUp?: () => void;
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

/** A transaction whose body is running, within those that were running when it began. */
interface Scope {
  readonly session: Session;
  readonly outer?: Scope;
  isOpen: boolean;
}

const scopes = new AsyncLocalStorage<Scope>();

/** Runs a transaction's body. There, every butler that shares its connection joins it, which rules out a deadlock. */
export async function withinSession<A>(session: Session, body: () => Promise<A>): Promise<A> {
  const scope: Scope = { session, outer: scopes.getStore(), isOpen: true };
  try {
    return await scopes.run(scope, body);
  } finally {
    scope.isOpen = false;
  }
}

/** The session of the innermost transaction on the same connection that the caller is in, or else this one. */
export function currentSession(own: Session): Session {
  for (let scope = scopes.getStore(); scope !== undefined; scope = scope.outer) {
    if (scope.isOpen && scope.session.datastore === own.datastore) return scope.session;
  }
  return own;
}

/** The session behind a butler, as the caller sees it. */
export function sessionOf(butler: Butler): Session {
  return currentSession(
    (butler as { [SESSION]?: Session } | undefined)?.[SESSION] ??
      fail("InvalidArgument", "Expected a butler: get one with `await run(Butler.open(root))`"),
  );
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
