import type { DataId } from "../../dimensions/data_id.ts";
import type { DimensionRecord, FieldValue } from "../../dimensions/record.ts";
import { elementOf, type Field, fieldOfDimension, keyDimensions, recordFields } from "../../dimensions/universe.ts";
import { encodeRegion, type Region } from "../../sky/mod.ts";
import { formatTime, formatTimespan, type Timespan } from "../../time/mod.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { QUERY_DIMENSION_RECORDS } from "../definitions/queries.ts";
import { printDimensionQuery } from "../dimension_query.ts";
import { type Cell, pythonFloat } from "../output/table.ts";
import { openRepository } from "../repository.ts";
import { byDimensions } from "../results.ts";

/** A field as the reference's table shows it. */
function tableCell({ type }: Field, value: FieldValue): Cell {
  if (value === null) return null;
  if (type === "region") return "(elided)";
  if (type === "timespan") return formatTimespan(value as Timespan);
  if (type === "hash") return `0x${(value as Uint8Array).toHex()}`;
  return type === "float" ? pythonFloat(value as number) : value as Cell;
}

/** A field in full, as `insert-records` reads it. A timespan takes two columns. */
function dataCells({ type }: Field, value: FieldValue): Cell[] {
  if (type === "timespan") {
    const span = value as Timespan | null;
    return span === null ? [null, null] : [formatTime(span.begin), formatTime(span.end)];
  }
  if (value === null) return [null];
  if (type === "region") return [encodeRegion(value as Region).toHex()];
  return [type === "hash" ? (value as Uint8Array).toHex() : value as Cell];
}

export default async function queryDimensionRecords(
  input: Input<typeof QUERY_DIMENSION_RECORDS>,
  context: Context,
): Promise<void> {
  await using butler = await openRepository(input.repo, context);
  const element = elementOf(butler.universe, input.element);
  const fields = recordFields(butler.universe, element);
  const isTable = input.format === "table";
  const timespanColumns = isTable ? ["timespan (TAI)"] : ["timespan_begin", "timespan_end"];
  const byKey = byDimensions(keyDimensions(element).map((name) => fieldOfDimension(element, name)));
  await printDimensionQuery<DimensionRecord>(butler, input, {
    subject: { kind: "records", element: element.name },
    columns: fields.flatMap(({ name, type }) => type === "timespan" ? timespanColumns : [name]),
    rowOf: (record) => fields.flatMap((field) => (isTable ? tableCell : dataCells)(field, record[field.name])),
    order: (a, b) => byKey(a as DataId, b as DataId),
  }, context);
}
