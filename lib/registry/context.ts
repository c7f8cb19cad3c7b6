import type { Universe } from "../dimensions/universe.ts";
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

/** Gives what was read under this key before, unless the database has changed since. */
export async function remember<A>(cache: Map<string, unknown>, key: string, read: () => Promise<A>): Promise<A> {
  if (cache.has(key)) return cache.get(key) as A;
  const value = await read();
  if (cache.size >= MOST_CACHE_ENTRIES) cache.clear();
  cache.set(key, value);
  return value;
}

const MOST_CACHE_ENTRIES = 2000;
