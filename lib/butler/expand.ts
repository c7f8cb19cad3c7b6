/** Fetches the records behind data IDs, and the values that they imply. */
import type { Catalog } from "../datasets/catalog.ts";
import {
  type DataId,
  dataIdKey,
  type DataIdValue,
  formatDataId,
  formatValue,
  pickDimensions,
} from "../dimensions/data_id.ts";
import type { DimensionGroup } from "../dimensions/group.ts";
import type { DimensionRecord, ExpandedDataId } from "../dimensions/record.ts";
import { type DimensionElement, elementOf, keyDimensions } from "../dimensions/universe.ts";
import { fail } from "../result/mod.ts";

interface Expansion {
  readonly values: Record<string, DataIdValue>;
  readonly records: Record<string, DimensionRecord | undefined>;
}

/** Whether a data ID is valid only if the element has a record for it. */
function isMandatory(element: DimensionElement): boolean {
  return element.kind !== "join" || element.alwaysJoin || element.implies.length > 0;
}

function attach(element: DimensionElement, { values, records }: Expansion, record: DimensionRecord | undefined): void {
  records[element.name] = record;
  const key = (): string => formatDataId(pickDimensions(values, keyDimensions(element)));
  if (record === undefined) {
    if (isMandatory(element)) fail("MissingRecord", `there is no "${element.name}" record for ${key()}`);
    return;
  }
  for (const name of element.implies) {
    const implied = record[name] as DataIdValue;
    if ((values[name] ??= implied) !== implied) {
      const [given, actual] = [values[name], implied].map(formatValue);
      fail("InvalidDataId", `"${name}" is ${given}, but the "${element.name}" record for ${key()} has ${actual}`);
    }
  }
}

async function attachAll(catalog: Catalog, element: DimensionElement, expansions: readonly Expansion[]): Promise<void> {
  const dimensions = keyDimensions(element);
  const sharing = [...Map.groupBy(expansions, ({ values }) => dataIdKey(values, dimensions)).values()];
  const keys = sharing.map(([first]) => pickDimensions(first.values, dimensions));
  const records = await catalog.fetchRecords(element.name, keys);
  sharing.forEach((some, index) => some.forEach((expansion) => attach(element, expansion, records[index])));
}

/**
 * Expands standardised data IDs, with one look-up per element. A missing record, or a given value that contradicts
 * a record, is an error.
 * @param optionalJoins False leaves out the joins that say nothing about validity, such as regions of detectors.
 */
export async function expandDataIds(
  catalog: Catalog,
  group: DimensionGroup,
  dataIds: readonly DataId[],
  optionalJoins = true,
): Promise<ExpandedDataId[]> {
  const expansions = dataIds.map((dataId): Expansion => ({ values: { ...dataId }, records: {} }));
  const known = new Set(group.required);
  let waiting = group.elements.map((name) => elementOf(catalog.universe, name))
    .filter((element) => optionalJoins || isMandatory(element));
  while (waiting.length > 0 && dataIds.length > 0) {
    const ready = waiting.filter((element) => keyDimensions(element).every((name) => known.has(name)));
    if (ready.length === 0) fail("InvalidDataId", `the key of "${waiting[0].name}" depends on its own records`);
    for (const element of ready) {
      await attachAll(catalog, element, expansions);
      for (const name of element.implies) known.add(name);
    }
    waiting = waiting.filter((element) => !ready.includes(element));
  }
  const order = [...group.required, ...group.implied];
  return expansions.map(({ values, records }) => ({
    dataId: Object.freeze(pickDimensions(values, order)),
    records: Object.freeze(records),
  }));
}
