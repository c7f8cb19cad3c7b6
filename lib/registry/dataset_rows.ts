/** Datasets as rows of a tags or calibs table, which queries call `t`. */
import type { DatasetRef } from "../datasets/dataset.ts";
import type { DataId, DataIdValue } from "../dimensions/data_id.ts";
import type { DimensionGroup } from "../dimensions/group.ts";
import { elementOf, fieldOfDimension, keyDimensions, type Universe } from "../dimensions/universe.ts";
import type { CollectionKey, RegistryContext } from "./context.ts";
import type { TypedColumn } from "./sql/dialect.ts";
import { decodeUuid, valueTypeOf } from "./sql/encoding.ts";
import { allOf, identifier, join, quote, raw, type Sql, sql } from "./sql/fragment.ts";
import type { Row } from "./sql/port.ts";
import type { StoredDatasetType } from "./stored_types.ts";

/** How to read whole references for the rows of `t`. */
export interface RefSelection {
  readonly columns: Sql;
  /** What follows `t` and its join condition in the `FROM` clause. */
  readonly joins: Sql;
  /** Reads the cells of `columns`, from `offset` on. */
  decode(row: Row, offset: number): DatasetRef;
}

/** Columns named after some dimensions. */
export function keyColumns(universe: Universe, dimensions: readonly string[]): TypedColumn[] {
  return dimensions.map((name) => ({ name, type: valueTypeOf(elementOf(universe, name).keys[0]) }));
}

/** Whether two tables agree on some dimensions. */
export function sameValues(left: string, right: string, dimensions: readonly string[]): Sql {
  return allOf(dimensions.map((name) => raw(`${left}.${quote(name)} = ${right}.${quote(name)}`)));
}

/** The required values of some data IDs, as a subquery. */
export function dataIdRows(context: RegistryContext, group: DimensionGroup, dataIds: readonly DataId[]): Sql {
  const rows = dataIds.map((dataId) => group.required.map((name) => dataId[name]));
  return context.dialect.rows(keyColumns(context.universe, group.required), rows);
}

/** The columns that tags and calibs tables share. */
export function memberColumns({ universe, layout }: RegistryContext, group: DimensionGroup): TypedColumn[] {
  return [
    { name: "dataset_type_id", type: "int" },
    { name: "dataset_id", type: "uuid" },
    { name: layout.collectionColumn, type: layout.collectionKeyType },
    ...keyColumns(universe, group.required),
  ];
}

/** The cells of `memberColumns` for a dataset in a collection. */
export function memberRow(
  stored: StoredDatasetType,
  collection: CollectionKey,
  ref: Pick<DatasetRef, "id" | "dataId">,
): Row {
  return [stored.id, ref.id, collection, ...stored.group.required.map((name) => ref.dataId[name])];
}

/** Joins the records that fix a group's implied values, each once its own key is known. */
function impliedValues({ universe, dialect }: RegistryContext, group: DimensionGroup): [Map<string, Sql>, Sql[]] {
  const values = new Map(group.required.map((name) => [name, identifier("t", name)]));
  const joins: Sql[] = [];
  const elements = group.names.map((name) => elementOf(universe, name));
  for (;;) {
    const element = elements.find((candidate) =>
      candidate.implies.some((name) => !values.has(name)) && keyDimensions(candidate).every((name) => values.has(name))
    );
    if (element === undefined) return [values, joins];
    const alias = `record_${joins.length}`;
    const sameKey = keyDimensions(element)
      .map((name) => sql`${identifier(alias, fieldOfDimension(element, name))} = ${values.get(name)!}`);
    joins.push(sql`${dialect.orderedJoin} ${identifier(element.name)} ${raw(alias)} ON ${allOf(sameKey)}`);
    for (const name of element.implies) if (!values.has(name)) values.set(name, identifier(alias, name));
  }
}

function buildSelection(context: RegistryContext, { type, group }: StoredDatasetType): RefSelection {
  const { dialect: { orderedJoin }, layout } = context;
  const [values, joins] = impliedValues(context, group);
  const dimensions = [...group.required, ...group.implied];
  return {
    columns: join([raw("t.dataset_id, run.name"), ...dimensions.map((name) => values.get(name)!)]),
    joins: sql`${orderedJoin} dataset d ON d.id = t.dataset_id
      ${orderedJoin} collection run ON ${raw(`run.${layout.collectionKey} = d.${layout.runColumn}`)} ${
      join(joins, " ")
    }`,
    decode(row, offset): DatasetRef {
      const dataId: Record<string, DataIdValue> = {};
      for (let index = 0; index < dimensions.length; index++) {
        dataId[dimensions[index]] = row[offset + 2 + index] as DataIdValue;
      }
      const run = row[offset + 1] as string;
      return Object.freeze({ id: decodeUuid(row[offset]), type: type.name, dataId: Object.freeze(dataId), run });
    },
  };
}

const selections = new WeakMap<StoredDatasetType, RefSelection>();

/** How to read the references of a dataset type. Its joins call the `dataset` table `d`. */
export function refSelection(context: RegistryContext, stored: StoredDatasetType): RefSelection {
  if (!selections.has(stored)) selections.set(stored, buildSelection(context, stored));
  return selections.get(stored)!;
}

/** The keys of some collections as a subquery with the column `id`. */
export function collectionRows({ dialect, layout }: RegistryContext, keys: readonly CollectionKey[]): Sql {
  return dialect.rows([{ name: "id", type: layout.collectionKeyType }], keys.map((key) => [key]));
}
