import type { Universe } from "../dimensions/universe.ts";
import { isButlerError } from "../result/mod.ts";
import type { Dialect } from "./sql/dialect.ts";
import type { Connection } from "./sql/port.ts";

/** What identifies a collection in other tables: a number or its name, depending on the repository. */
export type CollectionKey = number | string;

/** The parts of the schema that differ between repositories. */
export interface Layout {
  /** The key column of the tables `collection` and `run`. */
  readonly collectionKey: "collection_id" | "name";
  /** The column that holds that key in tags, calibs and summary tables. */
  readonly collectionColumn: "collection_id" | "collection_name";
  /** The column that holds it in `dataset`. */
  readonly runColumn: "run_id" | "run_name";
  readonly collectionKeyType: "int" | "string";
  /** `dataset.ingest_date` is TAI nanoseconds, or a UTC `TIMESTAMP` that both databases give as text. */
  readonly ingestDate: "nanoseconds" | "timestamp";
}

/** What it takes to write SQL for one repository. Table names need no prefix, whatever the namespace. */
export interface RegistryContext {
  readonly connection: Connection;
  readonly dialect: Dialect;
  readonly universe: Universe;
  readonly layout: Layout;
}

const MOST_CACHE_ENTRIES = 2000;
const MOST_ATTEMPTS = 4;

/** Gives what was read under this key before, unless the database has changed since. */
export async function remember<A>(cache: Map<string, unknown>, key: string, read: () => Promise<A>): Promise<A> {
  if (cache.has(key)) return cache.get(key) as A;
  const value = await read();
  if (cache.size >= MOST_CACHE_ENTRIES) cache.clear();
  cache.set(key, value);
  return value;
}

/** The context for one read of several steps, which asks only once whether the database has changed. */
export async function withCheckedCache(context: RegistryContext): Promise<RegistryContext> {
  const cache = Promise.resolve(await context.connection.cache());
  return { ...context, connection: { ...context.connection, cache: () => cache } };
}

/** Runs `body` in a transaction, or in a savepoint of the one that is open. */
export function atomically<A>(context: RegistryContext, body: (context: RegistryContext) => Promise<A>): Promise<A> {
  return context.connection.transaction((connection) => body({ ...context, connection }));
}

/** Runs a write that looks before it inserts. On PostgreSQL another writer may come in between: then it looks again. */
export async function despiteRaces<A>(context: RegistryContext, write: () => Promise<A>): Promise<A> {
  for (let attempt = 1;; attempt++) {
    try {
      return await write();
    } catch (thrown) {
      // The database's own refusals have a cause; ours would only come again.
      const lostRace = isButlerError(thrown, "Conflict") && thrown.cause !== undefined;
      if (!lostRace || context.dialect.name === "sqlite" || attempt === MOST_ATTEMPTS) throw thrown;
    }
  }
}
