/** The tables of a universe: records, and the sky pixels that their regions touch. */
import {
  type DimensionElement,
  fieldOfDimension,
  hasTable,
  keyDimensions,
  recordFields,
  type Universe,
} from "../../dimensions/universe.ts";
import { governorOf } from "../overlaps.ts";
import { isLinkField } from "../record_rows.ts";
import { type Column, dimensionColumns, dimensionKeys, fieldColumn, type Table } from "./table.ts";

const PIXELIZATION: readonly Column[] = [
  { name: "skypix_system", type: "string", length: 16 },
  { name: "skypix_level", type: "smallint" },
];

function recordTable(universe: Universe, element: DimensionElement): Table {
  const alternateKeys = element.keys.slice(1).map(({ name }) => name);
  return {
    name: element.name,
    columns: recordFields(universe, element)
      .map((field) => fieldColumn({ ...field, nullable: !isLinkField(element, field) })),
    primaryKey: keyDimensions(element).map((name) => fieldOfDimension(element, name)),
    unique: alternateKeys.map((name) => [...element.requires, name]),
    foreignKeys: dimensionKeys(universe, [...element.requires, ...element.implies]),
  };
}

/** A table whose every column is part of its key. */
function linkTable(universe: Universe, name: string, dimensions: readonly string[], lead: readonly Column[]): Table {
  const columns = [...lead, ...dimensionColumns(universe, dimensions)];
  return {
    name,
    columns,
    primaryKey: columns.map(({ name }) => name),
    foreignKeys: dimensionKeys(universe, dimensions),
  };
}

function pixelTables(universe: Universe, element: DimensionElement): Table[] {
  const dimensions = keyDimensions(element);
  const name = `${element.name}_skypix_overlap`;
  const summary = linkTable(universe, `${name}_summary`, [governorOf(universe, element)], PIXELIZATION);
  const { columns, primaryKey, foreignKeys = [] } = linkTable(universe, name, dimensions, PIXELIZATION);
  const toSummary = { columns: summary.primaryKey, table: summary.name, target: summary.primaryKey, cascade: true };
  return [summary, {
    name,
    columns: [...columns, { name: "skypix_index", type: "int" }],
    primaryKey: [...primaryKey, "skypix_index"],
    foreignKeys: [toSummary, ...foreignKeys],
    indexes: [["skypix_system", "skypix_level", "skypix_index", ...dimensions]],
  }];
}

/** Tables for the overlaps of two elements. Neither program fills them, but the schema has them. */
function pairTables(universe: Universe, first: DimensionElement, second: DimensionElement): Table[] {
  const name = `${first.name}_${second.name}_overlap`;
  const governors = [governorOf(universe, first), governorOf(universe, second)];
  const dimensions = new Set([...governors, ...keyDimensions(first), ...keyDimensions(second)]);
  return [linkTable(universe, `${name}_summary`, governors, []), linkTable(universe, name, [...dimensions], [])];
}

/** Every table that a universe needs. */
export function dimensionTables(universe: Universe): Table[] {
  const stored = [...universe.elements.values()].filter(hasTable);
  const spatial = stored.filter(({ spatialFamily }) => spatialFamily !== undefined);
  return [
    ...stored.map((element) => recordTable(universe, element)),
    ...spatial.flatMap((element) => pixelTables(universe, element)),
    ...spatial.flatMap((first, index) =>
      spatial.slice(index + 1).filter(({ spatialFamily }) => spatialFamily !== first.spatialFamily)
        .flatMap((second) => pairTables(universe, first, second))
    ),
  ];
}
