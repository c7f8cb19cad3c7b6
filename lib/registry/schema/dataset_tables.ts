/** The tables that are made when a dataset type or a datastore first needs them. */
import type { DimensionGroup } from "../../dimensions/group.ts";
import type { Universe } from "../../dimensions/universe.ts";
import type { Layout } from "../context.ts";
import { type Column, dimensionColumns, dimensionKeys, type ForeignKey, reference, type Table } from "./table.ts";

function toSummary(layout: Layout, summary: string, column: string): ForeignKey {
  const columns = [layout.collectionColumn, column];
  return { columns, table: `collection_summary_${summary}`, target: columns };
}

/** The table that says which datasets over some dimensions each run and tagged collection holds. */
export function tagsTable(universe: Universe, layout: Layout, name: string, group: DimensionGroup): Table {
  const { collectionColumn } = layout;
  return {
    name,
    columns: [
      { name: "dataset_type_id", type: "int" },
      { name: "dataset_id", type: "uuid" },
      { name: collectionColumn, type: layout.collectionKeyType },
      ...dimensionColumns(universe, group.required),
    ],
    primaryKey: ["dataset_id", collectionColumn],
    unique: [["dataset_type_id", collectionColumn, ...group.required]],
    foreignKeys: [
      reference("dataset_type_id", "dataset_type", "id"),
      reference("dataset_id", "dataset", "id", true),
      reference(collectionColumn, "collection", layout.collectionKey, true),
      toSummary(layout, "dataset_type", "dataset_type_id"),
      ...group.required.flatMap((dimension) => [
        ...dimensionKeys(universe, [dimension]),
        ...(group.governors.includes(dimension) ? [toSummary(layout, dimension, dimension)] : []),
      ]),
    ],
  };
}

/** The same for calibration collections, where a dataset may have several validity ranges. */
export function calibsTable(universe: Universe, layout: Layout, name: string, group: DimensionGroup): Table {
  const { columns, foreignKeys, unique } = tagsTable(universe, layout, name, group);
  return {
    name,
    columns: [{ name: "id", type: "serial" }, ...columns, { name: "timespan", type: "timespan" }],
    primaryKey: ["id"],
    foreignKeys,
    indexes: unique?.map((key) => [...key, "timespan"]),
  };
}

/** The table of a file datastore's records. */
export function artifactTable(name: string): Table {
  const text = (column: string): Column => ({ name: column, type: "string" });
  return {
    name,
    columns: [
      { name: "dataset_id", type: "uuid" },
      text("path"),
      text("formatter"),
      text("storage_class"),
      { ...text("component"), length: 32 },
      { ...text("checksum"), nullable: true },
      { name: "file_size", type: "int", nullable: true },
    ],
    primaryKey: ["dataset_id", "component"],
    indexes: [["path"]],
  };
}
