/** Keeps the tables that say which common sky pixels each region touches. Spatial joins go through them. */
import type { DataIdValue } from "../dimensions/data_id.ts";
import { dimensionGroup } from "../dimensions/group.ts";
import { type DimensionRecord, recordDataId } from "../dimensions/record.ts";
import { type DimensionElement, elementOf, hasTable, keyDimensions, type Universe } from "../dimensions/universe.ts";
import { chunks, fail } from "../result/mod.ts";
import { envelope, type Pixelization, pixelization, type Region } from "../sky/mod.ts";
import type { RegistryContext } from "./context.ts";
import { keyColumns } from "./dataset_rows.ts";
import type { TypedColumn } from "./sql/dialect.ts";
import { identifier, join, sql } from "./sql/fragment.ts";
import { CHUNK_ROWS, insertRows } from "./sql/insert.ts";
import type { Row } from "./sql/port.ts";

/** The most common sky pixels that one region may touch. The whole sky has 131,072 at the usual `htm7`. */
export const MOST_PIXELS_PER_REGION = 1_000_000;

const ROWS_HELD = 10 * CHUNK_ROWS;
const SYSTEM: readonly TypedColumn[] = [{ name: "skypix_system", type: "string" }, {
  name: "skypix_level",
  type: "int",
}];

/** The governor under which a spatial element's overlaps are summarised. */
export function governorOf(universe: Universe, element: DimensionElement): string {
  const { governors } = dimensionGroup(universe, keyDimensions(element));
  if (governors.length === 1) return governors[0];
  return fail("InvalidConfig", `Cannot store the regions of "${element.name}": it must depend on exactly one governor`);
}

/** The pixelization of a sky pixel dimension, which its class decides, whatever its name. */
export function pixelizationOf({ skypix }: DimensionElement): Pixelization {
  const system = skypix!.pixelization.replace(/^lsst\.sphgeom\.|Pixelization$/g, "").toLowerCase();
  return pixelization(`${system}${skypix!.level}`);
}

function commonSystem(universe: Universe): [string, number] {
  const { spatialFamily, skypix } = elementOf(universe, universe.commonSkypix);
  return [spatialFamily!, skypix!.level];
}

function summarize(
  context: RegistryContext,
  element: DimensionElement,
  values: Iterable<DataIdValue>,
): Promise<number> {
  const { universe } = context;
  const columns = [...SYSTEM, ...keyColumns(universe, [governorOf(universe, element)])];
  const rows = [...new Set(values)].sort().map((value) => [...commonSystem(universe), value]);
  return insertRows(context, `${element.name}_skypix_overlap_summary`, columns, rows, "skip");
}

/** Declares, for new records of a governor, that the overlaps of every element under it are kept. */
export async function declareOverlaps(
  context: RegistryContext,
  governor: DimensionElement,
  records: readonly DimensionRecord[],
): Promise<void> {
  const values = records.map((record) => recordDataId(governor, record)[governor.name]);
  for (const element of context.universe.elements.values()) {
    const isSpatial = hasTable(element) && element.spatialFamily !== undefined;
    if (isSpatial && governorOf(context.universe, element) === governor.name) await summarize(context, element, values);
  }
}

/** Drops the overlaps of records that are being replaced. */
export async function deleteOverlaps(
  { connection, dialect, universe }: RegistryContext,
  element: DimensionElement,
  records: readonly DimensionRecord[],
): Promise<void> {
  const columns = [...SYSTEM, ...keyColumns(universe, keyDimensions(element))];
  const names = join(columns.map(({ name }) => identifier(name)));
  for (const chunk of chunks(records, CHUNK_ROWS)) {
    const keys = chunk.map((record) => [...commonSystem(universe), ...Object.values(recordDataId(element, record))]);
    await connection.run(sql`
      DELETE FROM ${identifier(`${element.name}_skypix_overlap`)}
      WHERE (${names}) IN (SELECT ${names} FROM ${dialect.rows(columns, keys)} s)`);
  }
}

/** Records the pixels that the regions of these records touch. */
export async function insertOverlaps(
  context: RegistryContext,
  element: DimensionElement,
  records: readonly DimensionRecord[],
): Promise<void> {
  const { universe } = context;
  const located = records.filter(({ region }) => region !== null);
  if (located.length === 0) return;
  const governor = governorOf(universe, element);
  await summarize(context, element, located.map((record) => recordDataId(element, record)[governor]));
  const pixels = pixelizationOf(elementOf(universe, universe.commonSkypix));
  const columns = [
    ...SYSTEM,
    ...keyColumns(universe, keyDimensions(element)),
    { name: "skypix_index", type: "int" } as const,
  ];
  const rows: Row[] = [];
  for (const [position, record] of located.entries()) {
    const key = [...commonSystem(universe), ...Object.values(recordDataId(element, record))];
    const ranges = envelope(pixels, record.region as Region);
    if (ranges.reduce((count, [begin, end]) => count + end - begin, 0) > MOST_PIXELS_PER_REGION) {
      const reason = `it touches more than ${MOST_PIXELS_PER_REGION} pixels of ${universe.commonSkypix}`;
      fail("LimitExceeded", `Cannot store the region of a "${element.name}" record: ${reason}`);
    }
    for (const [begin, end] of ranges) for (let index = begin; index < end; index++) rows.push([...key, index]);
    if (rows.length >= ROWS_HELD || position === located.length - 1) {
      await insertRows(context, `${element.name}_skypix_overlap`, columns, rows.splice(0));
    }
  }
}
