/** Stores dimension records. */
import { type DataId, dataIdKey, formatDataId, formatValue, pickDimensions } from "../dimensions/data_id.ts";
import { type DimensionRecord, type FieldValue, recordDataId } from "../dimensions/record.ts";
import {
  type DimensionElement,
  elementOf,
  type Field,
  fieldOfDimension,
  hasTable,
  keyDimensions,
  recordFields,
} from "../dimensions/universe.ts";
import { fail, isButlerError } from "../result/mod.ts";
import { formatTimespan, type Timespan } from "../time/mod.ts";
import { atomically, despiteRaces, type RegistryContext } from "./context.ts";
import { declareOverlaps, deleteOverlaps, insertOverlaps } from "./overlaps.ts";
import { type RecordInput, toRecords } from "./record_input.ts";
import { checkRecordsExist, matchRecords, readRecords } from "./record_lookup.ts";
import type { OnExistingRecord } from "./registry.ts";
import { encodeField, valueTypeOf } from "./sql/encoding.ts";
import type { SqlValue } from "./sql/fragment.ts";
import { type InsertColumn, insertRows, together } from "./sql/insert.ts";
import { refreshStatistics } from "./statistics.ts";

interface Changes {
  readonly added: readonly DimensionRecord[];
  readonly replaced: readonly DimensionRecord[];
}

function cellsOf({ type }: Field, value: FieldValue): SqlValue[] {
  if (type !== "timespan") return [encodeField(type, value)];
  return value === null ? [null, null] : [(value as Timespan).begin, (value as Timespan).end];
}

/** The first field in which two records differ. SQLite stores NaN as null, so those two are equal. */
function firstDifference(fields: readonly Field[], a: DimensionRecord, b: DimensionRecord): Field | undefined {
  const comparable = (field: Field, record: DimensionRecord): SqlValue[] =>
    cellsOf(field, record[field.name]).map((cell) => Number.isNaN(cell) ? null : cell);
  return fields.find((field) => {
    const other = comparable(field, b);
    return comparable(field, a).some((cell, index) => cell !== other[index]);
  });
}

function shown(field: Field, record: DimensionRecord): string {
  const value = record[field.name];
  if (value === null || typeof value !== "object") return formatValue(value);
  return field.type === "timespan" ? formatTimespan(value as Timespan) : `another ${field.type}`;
}

function refuse(element: DimensionElement, record: DimensionRecord, reason: string): never {
  return fail(
    "Conflict",
    `Cannot insert "${element.name}" record ${formatDataId(recordDataId(element, record))}: ${reason}`,
  );
}

/** Sorts records into new and changed ones, as if they came one by one. */
async function plannedChanges(
  context: RegistryContext,
  element: DimensionElement,
  records: readonly DimensionRecord[],
  onExisting: OnExistingRecord,
): Promise<Changes> {
  const fields = recordFields(context.universe, element);
  const dataIds = records.map((record) => recordDataId(element, record));
  const stored = await readRecords(context, element, dataIds);
  const [added, replaced] = [new Map<string, DimensionRecord>(), new Map<string, DimensionRecord>()];
  for (const [index, record] of records.entries()) {
    const key = dataIdKey(dataIds[index], keyDimensions(element));
    const changes = stored[index] === undefined ? added : replaced;
    const old = changes.get(key) ?? stored[index];
    if (old !== undefined) {
      if (onExisting === "fail") refuse(element, record, stored[index] ? "it exists already" : "it is given twice");
      const field = onExisting === "skip" ? undefined : firstDifference(fields, old, record);
      if (field === undefined) continue;
      if (onExisting === "compare") {
        refuse(
          element,
          record,
          `it exists with ${shown(field, old)} as its "${field.name}", not ${shown(field, record)}`,
        );
      }
    }
    changes.set(key, record);
  }
  return { added: [...added.values()], replaced: [...replaced.values()] };
}

async function apply(context: RegistryContext, element: DimensionElement, { added, replaced }: Changes): Promise<void> {
  const fields = recordFields(context.universe, element);
  const columns = fields.map((field): InsertColumn => ({
    name: field.name,
    type: field.type === "timespan" ? "timespan" : valueTypeOf(field),
  }));
  const toRow = (record: DimensionRecord): SqlValue[] => fields.flatMap((field) => cellsOf(field, record[field.name]));
  const replaceByKey = keyDimensions(element).map((name) => fieldOfDimension(element, name));
  await insertRows(context, element.name, columns, replaced.map(toRow), { replaceByKey });
  if (added.length > 0) {
    await together([
      insertRows(context, element.name, columns, added.map(toRow)),
      refreshStatistics(context, element.name),
    ]);
  }
  if (added.length + replaced.length > 0) context.connection.forget();
  if (element.governor) await declareOverlaps(context, element, added);
  if (element.spatialFamily === undefined) return;
  await deleteOverlaps(context, element, replaced);
  await insertOverlaps(context, element, [...replaced, ...added]);
}

/** Refuses a record whose alternate key another record has, in the database or among these. */
async function checkAlternateKeys(
  context: RegistryContext,
  element: DimensionElement,
  records: readonly DimensionRecord[],
): Promise<void> {
  const scopes = Map.groupBy(records, (record) => dataIdKey(record as DataId, element.requires));
  for (const batch of scopes.values()) {
    const stored = await matchRecords(context, element.name, pickDimensions(batch[0] as DataId, element.requires));
    for (const field of element.keys.slice(1)) {
      const holders = new Map<SqlValue, DimensionRecord>();
      for (const record of [...stored, ...batch]) {
        const cell = encodeField(field.type, record[field.name]);
        const holder = holders.get(cell) ?? record;
        if (cell !== null && holder[element.keys[0].name] !== record[element.keys[0].name]) {
          refuse(element, record, `its "${field.name}" is that of ${formatDataId(recordDataId(element, holder))}`);
        }
        holders.set(cell, record);
      }
    }
  }
}

/** Checks and stores records, and gives the number that were new or changed. */
export async function insertRecords(
  context: RegistryContext,
  name: string,
  given: readonly RecordInput[],
  onExisting: OnExistingRecord,
): Promise<number> {
  const element = elementOf(context.universe, name);
  if (!hasTable(element)) {
    const reason = element.viewOf ? `they follow from those of "${element.viewOf}"` : "sky pixels are computed";
    fail("InvalidArgument", `Cannot insert "${name}" records: ${reason}`);
  }
  const records = toRecords(context.universe, element, given);
  let written: readonly DimensionRecord[] = [];
  async function write(tx: RegistryContext): Promise<number> {
    const changes = await plannedChanges(tx, element, records, onExisting);
    written = [...changes.replaced, ...changes.added];
    await apply(tx, element, changes);
    return written.length;
  }
  try {
    return await despiteRaces(context, () => atomically(context, write));
  } catch (thrown) {
    if (isButlerError(thrown, "MissingRecord")) {
      const links = [...element.requires, ...element.implies];
      await checkRecordsExist(context, links, written as readonly DataId[], `insert "${name}" records`);
    } else if (isButlerError(thrown, "Conflict") && thrown.cause) await checkAlternateKeys(context, element, written);
    throw thrown;
  }
}
