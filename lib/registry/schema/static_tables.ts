/** The tables that every repository has from the start, whatever its dimensions. */
import type { Universe } from "../../dimensions/universe.ts";
import type { Layout } from "../context.ts";
import { governorNames } from "../summaries.ts";
import { type Column, dimensionColumns, dimensionKeys, type ForeignKey, reference, type Table } from "./table.ts";

function text(name: string, nullable = false): Column {
  return { name, type: "string", nullable };
}

const DATASET_ID: Column = { name: "dataset_id", type: "uuid" };

const BOOKKEEPING: readonly Table[] = [
  { name: "butler_attributes", columns: [text("name"), text("value")], primaryKey: ["name"] },
  { name: "opaque_meta", columns: [text("table_name")], primaryKey: ["table_name"] },
  { name: "dimension_graph_key", columns: [{ name: "id", type: "serial" }], primaryKey: ["id"] },
  {
    name: "dimension_graph_definition",
    columns: [{ name: "dimension_graph_id", type: "int" }, text("dimension_name")],
    primaryKey: ["dimension_graph_id", "dimension_name"],
    foreignKeys: [reference("dimension_graph_id", "dimension_graph_key", "id", true)],
  },
];

function collectionTables({ collectionKey: key, collectionKeyType }: Layout): Table[] {
  const numbered = collectionKeyType === "int";
  const link = (name: string): Column => ({ name, type: numbered ? "int" : "varchar" });
  const number: Column[] = numbered ? [{ name: key, type: "serial" }] : [];
  return [{
    name: "collection",
    columns: [...number, text("name"), { name: "type", type: "smallint" }, text("doc", true)],
    primaryKey: [key],
    unique: numbered ? [["name"]] : [],
  }, {
    name: "run",
    columns: [link(key), text("host", true), { name: "timespan", type: "timespan", nullable: true }],
    primaryKey: [key],
    foreignKeys: [reference(key, "collection", key, true)],
  }, {
    name: "collection_chain",
    columns: [link("parent"), { name: "position", type: "smallint" }, link("child")],
    primaryKey: ["parent", "position"],
    foreignKeys: [reference("parent", "collection", key, true), reference("child", "collection", key)],
  }];
}

function datasetTables(layout: Layout): Table[] {
  return [{
    name: "dataset_type",
    columns: [
      { name: "id", type: "serial" },
      text("name"),
      text("storage_class"),
      { name: "dimensions_key", type: "int" },
      text("tag_association_table"),
      text("calibration_association_table", true),
    ],
    primaryKey: ["id"],
    unique: [["name"]],
  }, {
    name: "dataset",
    columns: [
      { name: "id", type: "uuid" },
      { name: "dataset_type_id", type: "int" },
      { name: "ingest_date", type: layout.ingestDate === "timestamp" ? "timestamp" : "int" },
      { name: layout.runColumn, type: layout.collectionKeyType },
    ],
    primaryKey: ["id"],
    foreignKeys: [
      reference("dataset_type_id", "dataset_type", "id"),
      reference(layout.runColumn, "run", layout.collectionKey, true),
    ],
  }, {
    name: "dataset_location",
    columns: [text("datastore_name"), DATASET_ID],
    primaryKey: ["datastore_name", "dataset_id"],
    foreignKeys: [reference("dataset_id", "dataset", "id")],
  }, {
    name: "dataset_location_trash",
    columns: [DATASET_ID, text("datastore_name")],
    primaryKey: ["dataset_id", "datastore_name"],
  }];
}

function summaryTable(layout: Layout, name: string, column: Column, foreignKey: ForeignKey): Table {
  return {
    name: `collection_summary_${name}`,
    columns: [{ name: layout.collectionColumn, type: layout.collectionKeyType }, column],
    primaryKey: [layout.collectionColumn, column.name],
    foreignKeys: [reference(layout.collectionColumn, "collection", layout.collectionKey, true), foreignKey],
  };
}

/** These tables, which come after those of the dimensions. */
export function staticTables(universe: Universe, layout: Layout): Table[] {
  const toType = reference("dataset_type_id", "dataset_type", "id", true);
  return [
    ...BOOKKEEPING,
    ...collectionTables(layout),
    ...datasetTables(layout),
    summaryTable(layout, "dataset_type", { name: "dataset_type_id", type: "int" }, toType),
    ...governorNames(universe).map((name) =>
      summaryTable(layout, name, dimensionColumns(universe, [name])[0], dimensionKeys(universe, [name])[0])
    ),
  ];
}
