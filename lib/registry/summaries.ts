/** Collection summaries: the dataset types and governor values that each collection may hold. */
import type { CollectionSummary } from "../datasets/collection.ts";
import type { DataId } from "../dimensions/data_id.ts";
import type { Universe } from "../dimensions/universe.ts";
import { type StoredCollection, withDescendants } from "./collection_search.ts";
import type { CollectionKey, RegistryContext } from "./context.ts";
import { identifier, join, raw, sql, type SqlValue } from "./sql/fragment.ts";
import { insertRows, together } from "./sql/insert.ts";
import type { StoredDatasetType } from "./stored_types.ts";

/** A dataset's place in a collection, as far as summaries care. */
export interface Membership {
  readonly collection: CollectionKey;
  readonly dataId: DataId;
}

/** The governor dimensions, each of which has a summary table. */
export function governorNames(universe: Universe): string[] {
  return [...universe.elements.values()].filter(({ governor }) => governor).map(({ name }) => name);
}

/** The summary of each of these collections; a chain's covers its descendants. */
export async function readSummaries(
  context: RegistryContext,
  collections: readonly StoredCollection[],
): Promise<Map<CollectionKey, CollectionSummary>> {
  const { connection, dialect, layout } = context;
  const governors = governorNames(context.universe);
  const owner = raw(`s.${layout.collectionColumn}`);
  const keys = withDescendants(collections).filter(({ type }) => type !== "CHAINED").map(({ key }) => key);
  const wanted = dialect.isIn(owner, layout.collectionKeyType, keys);
  // Part 0 of a summary is its dataset types, and the others are its governors.
  const parts = [
    sql`SELECT ${owner}, 0, t.name FROM collection_summary_dataset_type s
      ${dialect.orderedJoin} dataset_type t ON t.id = s.dataset_type_id WHERE ${wanted}`,
    ...governors.map((name, index) =>
      sql`SELECT ${owner}, ${raw(`${index + 1}`)}, ${identifier("s", name)}
        FROM ${identifier(`collection_summary_${name}`)} s WHERE ${wanted}`
    ),
  ];
  const rows = Map.groupBy(keys.length === 0 ? [] : await connection.all(join(parts, " UNION ALL ")), ([key]) => key);
  return new Map(collections.map((collection) => {
    const values = parts.map(() => new Set<string>());
    for (const { key } of withDescendants([collection])) {
      for (const [, part, value] of rows.get(key) ?? []) values[part as number].add(value as string);
    }
    const [datasetTypes, ...others] = values.map((set) => Object.freeze([...set].sort()));
    const present = governors.map((name, index) => [name, others[index]] as const).filter(([, list]) =>
      list.length > 0
    );
    return [collection.key, Object.freeze({ datasetTypes, governors: Object.freeze(Object.fromEntries(present)) })];
  }));
}

/** Extends summaries to cover datasets of one type. Tags and validity ranges have foreign keys to these rows. */
export async function extendSummaries(
  context: RegistryContext,
  { id, group }: StoredDatasetType,
  members: readonly Membership[],
): Promise<void> {
  const { collectionColumn, collectionKeyType } = context.layout;
  function extend(part: string, name: string, valueOf: (dataId: DataId) => SqlValue): Promise<number> {
    const rows = new Map(members.map(({ collection, dataId }) => {
      const value = valueOf(dataId);
      return [`${collection}\0${value}`, [collection, value]];
    }));
    const type = name === part ? "string" : "int";
    const columns = [{ name: collectionColumn, type: collectionKeyType }, { name, type }] as const;
    // In a fixed order, so that two writers never wait for each other.
    const sorted = [...rows.keys()].sort().map((key) => rows.get(key)!);
    return insertRows(context, `collection_summary_${part}`, columns, sorted, "skip");
  }
  const added = await together([
    extend("dataset_type", "dataset_type_id", () => id),
    ...group.governors.filter((name) => group.required.includes(name))
      .map((name) => extend(name, name, (dataId) => dataId[name])),
  ]);
  if (added.some((count) => count > 0)) context.connection.forget();
}
