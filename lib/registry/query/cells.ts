/** Reads the values of columns from the rows of a plan's statement. */
import type { FieldValue } from "../../dimensions/record.ts";
import type { Column } from "../../query/expression.ts";
import { cellFor, type Plan } from "../../query/plan.ts";
import { typeOf } from "../../query/typing.ts";
import { columnName } from "../../query/walk.ts";
import { parseTime } from "../../time/mod.ts";
import { decodeField, decodeTimespan, decodeUuid } from "../sql/encoding.ts";
import type { Row } from "../sql/port.ts";
import type { Schema } from "./conditions.ts";
import { widthOf } from "./statement.ts";

/** Gives one value of a row. The position in its batch leads to what was looked up for that row. */
export type Reader<Value = FieldValue> = (row: Row, position: number) => Value;

/** Where in a row the cells of a plan start that come after the first `count`. */
export function offsetAfter(schema: Schema, plan: Plan, count: number): number {
  return plan.cells.slice(0, count).reduce((sum, cell) => sum + widthOf(schema, cell), 0);
}

/** Where in a row a column is, or nothing if the statement does not select it. */
export function offsetOf(schema: Schema, plan: Plan, column: Column): number | undefined {
  const index = plan.cells.findIndex((cell) => columnName(cell) === columnName(column));
  return index < 0 ? undefined : offsetAfter(schema, plan, index);
}

/** The reader of a column that the plan fixes or selects. */
export function cellReader(schema: Schema, plan: Plan, wanted: Column): Reader {
  const fixed = wanted.kind === "dimension" ? plan.fixed.get(wanted.name) : undefined;
  if (fixed !== undefined) return () => fixed;
  const searches = plan.sources.filter((source) => source.kind === "datasets");
  const column = cellFor(wanted, searches);
  const at = offsetOf(schema, plan, column)!;
  if (column.kind === "dataset" && column.field === "collection") {
    const { collections } = searches.find(({ datasetType }) => datasetType === column.datasetType)!;
    const names = new Map<unknown, string>(collections.map(({ key, name }) => [key, name]));
    return (row) => names.get(row[at])!;
  }
  const type = typeOf(schema.universe, column);
  switch (type) {
    case "int":
    case "float":
    case "string":
      return (row) => row[at];
    case "uuid":
      return (row) => decodeUuid(row[at]);
    case "timespan":
      return (row) => decodeTimespan(row[at], row[at + 1]);
    case "time":
      if (schema.layout.ingestDate === "nanoseconds") return (row) => BigInt(row[at]!);
      return (row) => parseTime(row[at] as string, { scale: "utc" });
    default:
      return (row) => decodeField(type, row[at]);
  }
}
