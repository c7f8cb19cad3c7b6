/** Tables described as data, for either database. */
import {
  elementOf,
  type Field,
  fieldOfDimension,
  hasTable,
  keyDimensions,
  type Universe,
} from "../../dimensions/universe.ts";

/** One column. A `serial` is a key that the database numbers; a `varchar` without a length has no limit. */
export interface Column {
  readonly name: string;
  readonly type:
    | "serial"
    | "smallint"
    | "int"
    | "float"
    | "bool"
    | "string"
    | "varchar"
    | "uuid"
    | "timestamp"
    | "timespan";
  readonly length?: number;
  readonly nullable?: boolean;
}

/** Columns whose values must be in another table. */
export interface ForeignKey {
  readonly columns: readonly string[];
  readonly table: string;
  readonly target: readonly string[];
  readonly cascade?: boolean;
}

/** One table. */
export interface Table {
  readonly name: string;
  readonly columns: readonly Column[];
  readonly primaryKey: readonly string[];
  readonly foreignKeys?: readonly ForeignKey[];
  readonly unique?: readonly (readonly string[])[];
  readonly indexes?: readonly (readonly string[])[];
}

/** The column that holds a field of a record. */
export function fieldColumn({ name, type, length, nullable }: Field): Column {
  if (type === "hash" || type === "region") return { name, type: "string", nullable };
  return { name, type, length, nullable };
}

/** The columns that hold the values of some dimensions. */
export function dimensionColumns(universe: Universe, dimensions: readonly string[]): Column[] {
  return dimensions.map((name) => fieldColumn({ ...elementOf(universe, name).keys[0], name }));
}

/** The foreign keys from those columns to the records of the dimensions that have tables. */
export function dimensionKeys(universe: Universe, dimensions: readonly string[]): ForeignKey[] {
  return dimensions.map((name) => elementOf(universe, name)).filter(hasTable).map((element) => ({
    columns: keyDimensions(element),
    table: element.name,
    target: keyDimensions(element).map((name) => fieldOfDimension(element, name)),
  }));
}

/** A foreign key of one column. */
export function reference(column: string, table: string, target: string, cascade = false): ForeignKey {
  return { columns: [column], table, target: [target], cascade };
}
