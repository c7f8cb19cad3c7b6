/** Looks dimension records up through a server's queries. */
import { type DataId, dataIdKey } from "../dimensions/data_id.ts";
import { dimensionGroup } from "../dimensions/group.ts";
import { type DimensionRecord, recordDataId } from "../dimensions/record.ts";
import { type DimensionElement, elementOf, fieldOfDimension, keyDimensions } from "../dimensions/universe.ts";
import { everything } from "../query/explain.ts";
import { and, dimension, type Literal, type Predicate } from "../query/expression.ts";
import { fieldsOf, recordColumn } from "../query/names.ts";
import type { Selection } from "../query/query.ts";
import { pixelizationOf } from "../registry/overlaps.ts";
import { toFieldValue } from "../registry/record_input.ts";
import { chunks, fail } from "../result/mod.ts";
import { pixelRange, pixelRegion } from "../sky/mod.ts";
import { didYouMean } from "../text/suggest.ts";
import { ITEMS_AT_ONCE } from "./connection.ts";
import { allResults, type Served } from "./driver.ts";

function pixelRecord(element: DimensionElement, id: unknown): DimensionRecord | undefined {
  const pixels = pixelizationOf(element);
  const [begin, end] = pixelRange(pixels);
  if (typeof id !== "number" || id < begin || id >= end) return undefined;
  return Object.freeze({ id, region: pixelRegion(pixels, id) });
}

/** Selections that together match some data IDs over their required dimensions, each small enough for a request. */
export function selectionsFor(required: readonly string[], dataIds: readonly DataId[]): Selection[] {
  const distinct = new Map(dataIds.map((dataId) => [dataIdKey(dataId, required), dataId]));
  return chunks([...distinct.values()], ITEMS_AT_ONCE).map((some) => ({
    ...everything(required),
    dataIdLists: [{ dimensions: required, rows: some.map((dataId) => required.map((name) => dataId[name])) }],
  }));
}

/** For each data ID, which has at least the element's key, its record. */
export async function fetchRecords(
  served: Served,
  name: string,
  dataIds: readonly DataId[],
): Promise<(DimensionRecord | undefined)[]> {
  const element = elementOf(served.universe, name);
  if (element.kind === "skypix") return dataIds.map((dataId) => pixelRecord(element, dataId[name]));
  const key = keyDimensions(element);
  const whole = dataIds.filter((dataId) => key.every((each) => dataId[each] !== null));
  const found = new Map<string, DimensionRecord>();
  const listed = selectionsFor(dimensionGroup(served.universe, key).required, whole);
  // A view has no table to match, so a query would take each listed value for a record.
  for (const selection of element.viewOf !== undefined && whole.length > 0 ? [everything(key)] : listed) {
    for (const record of await allResults<"records">(served, selection, { kind: "records", element: name })) {
      found.set(dataIdKey(recordDataId(element, record), key), record);
    }
  }
  return dataIds.map((dataId) => found.get(dataIdKey(dataId, key)));
}

function fieldEquals({ universe }: Served, element: DimensionElement, key: string, given: unknown): Predicate {
  const fields = [...fieldsOf(universe, element.name).values()]
    .filter(({ type }) => type !== "region" && type !== "timespan");
  const hint = didYouMean(key, fields.map(({ name }) => name));
  const field = fields.find(({ name }) => name === fieldOfDimension(element, key)) ??
    fail("InvalidDataId", `"${element.name}" has no field "${key}" to match${hint}`);
  const [operand, value] = [recordColumn(element, field.name), toFieldValue(field, given)];
  if (value === null) return { kind: "isNull", operand };
  if (field.type === "bool") {
    return value ? { kind: "isTrue", operand } : { kind: "not", operand: { kind: "isTrue", operand } };
  }
  return { kind: "compare", operator: "=", a: operand, b: { kind: "literal", type: field.type, value } as Literal };
}

/** The records whose fields equal these values, in the order of their keys. */
export async function matchRecords(
  served: Served,
  name: string,
  values: Readonly<Record<string, unknown>>,
): Promise<DimensionRecord[]> {
  const element = elementOf(served.universe, name);
  const terms = Object.entries(values).map(([key, value]) => fieldEquals(served, element, key, value));
  if (element.kind === "skypix") {
    if (terms.length === 0) fail("InvalidArgument", `Cannot list every record of "${name}": sky pixels are not stored`);
    return [pixelRecord(element, toFieldValue(element.keys[0], Object.values(values)[0])) ?? []].flat();
  }
  const key = keyDimensions(element);
  const selection = { ...everything(key), predicate: and(terms) };
  return await allResults<"records">(served, selection, { kind: "records", element: name }, key.map(dimension));
}
