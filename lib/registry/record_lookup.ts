/** Looks dimension records up. */
import { type DataId, dataIdKey, formatDataId, pickDimensions } from "../dimensions/data_id.ts";
import type { DimensionRecord } from "../dimensions/record.ts";
import {
  type DimensionElement,
  elementOf,
  fieldOfDimension,
  hasTable,
  keyDimensions,
  recordFields,
} from "../dimensions/universe.ts";
import { fail } from "../result/mod.ts";
import { pixelRange, pixelRegion } from "../sky/mod.ts";
import { didYouMean } from "../text/suggest.ts";
import { type RegistryContext, remember } from "./context.ts";
import { keyColumns } from "./dataset_rows.ts";
import { pixelizationOf } from "./overlaps.ts";
import { type RecordInput, toFieldValue } from "./record_input.ts";
import { recordColumns, recordDecoder } from "./record_rows.ts";
import { encodeField, valueTypeOf } from "./sql/encoding.ts";
import { allOf, identifier, join, type Sql, sql } from "./sql/fragment.ts";
import { inChunks } from "./sql/insert.ts";

const MOST_RECORDS_KEPT = 20_000;

type KnownRecords = Map<string, DimensionRecord | undefined>;

/** An element's records as a table; a view's are the values that its target implies. */
function recordSource(element: DimensionElement): Sql {
  if (element.viewOf === undefined) return identifier(element.name);
  const [value, key] = [identifier(element.name), identifier(element.keys[0].name)];
  return sql`(SELECT DISTINCT ${value} AS ${key} FROM ${identifier(element.viewOf)})`;
}

function pixelRecord(element: DimensionElement, id: unknown): DimensionRecord | undefined {
  const pixels = pixelizationOf(element);
  const [begin, end] = pixelRange(pixels);
  if (typeof id !== "number" || id < begin || id >= end) return undefined;
  return Object.freeze({ id, region: pixelRegion(pixels, id) });
}

/** For each data ID, its record as the database has it now. */
export async function readRecords(
  { connection, dialect, universe }: RegistryContext,
  element: DimensionElement,
  dataIds: readonly DataId[],
): Promise<(DimensionRecord | undefined)[]> {
  const dimensions = keyDimensions(element);
  const sameKey = dimensions.map((name) =>
    sql`${identifier("r", fieldOfDimension(element, name))} = ${identifier("s", name)}`
  );
  const decode = recordDecoder(universe, element);
  const found = new Array<DimensionRecord | undefined>(dataIds.length).fill(undefined);
  await inChunks(dataIds, async (chunk, offset) => {
    const keys = dialect.rows(keyColumns(universe, dimensions), chunk.map((id) => dimensions.map((name) => id[name])));
    const rows = await connection.all(sql`
      SELECT s._position, ${join(recordColumns(dialect, universe, element, "r"))}
      FROM ${keys} s ${dialect.orderedJoin} ${recordSource(element)} r ON ${allOf(sameKey)}`);
    for (const row of rows) found[offset + (row[0] as number)] = decode(row, 1);
    return [];
  });
  return found;
}

/** For each data ID, its record. Each is read once, and kept until the database changes. */
export async function fetchRecords(
  context: RegistryContext,
  name: string,
  dataIds: readonly DataId[],
): Promise<(DimensionRecord | undefined)[]> {
  const element = elementOf(context.universe, name);
  if (element.kind === "skypix") return dataIds.map((dataId) => pixelRecord(element, dataId[name]));
  const dimensions = keyDimensions(element);
  const keys = dataIds.map((dataId) => dataIdKey(dataId, dimensions));
  const cache = await context.connection.cache();
  const known = await remember<KnownRecords>(cache, `records ${name}`, () => Promise.resolve(new Map()));
  const wanted = new Map<string, DataId>();
  keys.forEach((key, index) => known.has(key) || wanted.set(key, dataIds[index]));
  if (wanted.size > 0) {
    const records = await readRecords(context, element, [...wanted.values()]);
    [...wanted.keys()].forEach((key, index) => known.set(key, records[index]));
    if (known.size > MOST_RECORDS_KEPT) cache.delete(`records ${name}`);
  }
  return keys.map((key) => known.get(key));
}

/** Refuses an action (such as `register a "raw"`) if some dimension of some data ID has no record. */
export async function checkRecordsExist(
  context: RegistryContext,
  dimensions: readonly string[],
  dataIds: readonly DataId[],
  action: string,
): Promise<void> {
  for (const element of dimensions.map((name) => elementOf(context.universe, name)).filter(hasTable)) {
    const missing = (await fetchRecords(context, element.name, dataIds)).indexOf(undefined);
    if (missing < 0) continue;
    const key = formatDataId(pickDimensions(dataIds[missing], keyDimensions(element)));
    fail("MissingRecord", `Cannot ${action}: there is no "${element.name}" record ${key}; insert it first`);
  }
}

/** The records whose fields equal these values, in the order of their keys. */
export async function matchRecords(
  context: RegistryContext,
  name: string,
  values: RecordInput,
): Promise<DimensionRecord[]> {
  const { connection, dialect, universe } = context;
  const element = elementOf(universe, name);
  const fields = recordFields(universe, element).filter(({ type }) => type !== "region" && type !== "timespan");
  const wanted = Object.entries(values).map(([key, value]) => {
    const field = fields.find((candidate) => candidate.name === fieldOfDimension(element, key)) ??
      fail("InvalidDataId", `"${name}" has no field "${key}" to match${didYouMean(key, fields.map((it) => it.name))}`);
    return [field, encodeField(field.type, toFieldValue(field, value))] as const;
  });
  if (element.kind === "skypix") {
    if (wanted.length === 0) {
      fail("InvalidArgument", `Cannot list every record of "${name}": sky pixels are not stored`);
    }
    return [pixelRecord(element, wanted[0][1]) ?? []].flat();
  }
  const conditions = wanted.map(([field, cell]) =>
    sql`${identifier("r", field.name)} ${
      cell === null ? sql`IS NULL` : sql`= ${dialect.value(valueTypeOf(field), cell)}`
    }`
  );
  const key = join(keyDimensions(element).map((dimension) => identifier("r", fieldOfDimension(element, dimension))));
  const rows = await connection.all(sql`
    SELECT ${join(recordColumns(dialect, universe, element, "r"))} FROM ${recordSource(element)} r
    WHERE ${allOf(conditions)} ORDER BY ${key}`);
  const decode = recordDecoder(universe, element);
  return rows.map((row) => decode(row, 0));
}
