/** Makes the results of a query from its rows. */
import type { DatasetRef } from "../../datasets/dataset.ts";
import type { DataId } from "../../dimensions/data_id.ts";
import type { FieldValue } from "../../dimensions/record.ts";
import { elementOf } from "../../dimensions/universe.ts";
import { fieldsOf } from "../../query/names.ts";
import type { Plan } from "../../query/plan.ts";
import type { ResultRow, ResultShape } from "../../query/query.ts";
import { columnName } from "../../query/walk.ts";
import { pixelRegion } from "../../sky/mod.ts";
import type { RegistryContext } from "../context.ts";
import type { Row } from "../sql/port.ts";
import { cellReader, type Reader } from "./cells.ts";
import { makeLookUp } from "./lookup.ts";

function objectReader(names: readonly string[], readers: readonly Reader[]): Reader<ResultRow> {
  // Copies of one template share a shape, which makes them quick to fill and small.
  const template: Record<string, FieldValue> = Object.fromEntries(names.map((name) => [name, null]));
  return (row, position) => {
    const values = { ...template };
    for (let index = 0; index < names.length; index++) values[names[index]] = readers[index](row, position);
    return Object.freeze(values);
  };
}

function resultReader(
  context: RegistryContext,
  plan: Plan,
  shape: ResultShape,
  readers: readonly Reader[],
): Reader<unknown> {
  const names = plan.outputs.map(columnName);
  if (shape.kind === "datasets") {
    const dataId = objectReader(names.slice(0, -2), readers);
    const [id, run] = readers.slice(-2);
    const type = shape.datasetType;
    return (row, position): DatasetRef =>
      Object.freeze({
        id: id(row, position) as string,
        type,
        dataId: dataId(row, position) as DataId,
        run: run(row, position) as string,
      });
  }
  if (shape.kind !== "records") return objectReader(names, readers);
  const fields = [...fieldsOf(context.universe, shape.element).keys()];
  if (elementOf(context.universe, shape.element).kind !== "skypix") return objectReader(fields, readers);
  const [index] = readers;
  return objectReader(fields, [index, (row, position) => pixelRegion(shape.element, index(row, position) as number)]);
}

/** Makes the function that turns a batch of rows into results. It must not be called again before it resolves. */
export function resultMaker(
  context: RegistryContext,
  plan: Plan,
  shape: ResultShape,
): (rows: readonly Row[]) => Promise<unknown[]> {
  const lookUps = plan.lookups.map((lookup) => makeLookUp(context, plan, lookup));
  const found: FieldValue[][][] = [];
  const readers = plan.outputs.map((column): Reader => {
    const which = plan.lookups.findIndex(({ columns }) => columns.includes(column));
    if (which < 0) return cellReader(context, plan, column);
    const at = plan.lookups[which].columns.indexOf(column);
    return (_, position) => found[which][position][at] ?? null;
  });
  const read = resultReader(context, plan, shape, readers);
  return async (rows) => {
    for (const [which, lookUp] of lookUps.entries()) found[which] = await lookUp(rows);
    return rows.map(read);
  };
}
