/** All that the registry knows of one dataset. */
import { expandDataIds } from "../../../butler/expand.ts";
import { sessionOf } from "../../../butler/session.ts";
import { dimensionGroup } from "../../../dimensions/group.ts";
import type { DimensionRecord, FieldValue } from "../../../dimensions/record.ts";
import { isRegion } from "../../../sky/mod.ts";
import { formatTimespan, isTimespan } from "../../../time/mod.ts";
import type { Call } from "../../route.ts";
import type { DatasetDetails } from "../replies.ts";
import { datasetOf, showDataset } from "./common.ts";
import { describeFiles } from "./file.ts";
import { footprintsOf } from "./sky.ts";
import { snippetsFor } from "./snippets.ts";

function showField(value: FieldValue): string {
  if (isTimespan(value)) return `${formatTimespan(value)} TAI`;
  if (isRegion(value)) return value.kind;
  return value instanceof Uint8Array ? value.toHex() : String(value);
}

function showRecord(record: DimensionRecord): Record<string, string> {
  const filled = Object.entries(record).filter(([, value]) => value !== null);
  return Object.fromEntries(filled.map(([name, value]) => [name, showField(value)]));
}

export async function datasetDetails(call: Call): Promise<DatasetDetails> {
  const { butler, base } = call;
  const { ref, type } = await datasetOf(call);
  const group = dimensionGroup(butler.universe, type.dimensions);
  const [{ records }] = await expandDataIds(sessionOf(butler).catalog, group, [ref.dataId]);
  const files = await describeFiles(call, ref);
  return {
    ...showDataset(ref),
    storageClass: type.storageClass,
    isCalibration: type.isCalibration,
    files,
    records: Object.fromEntries(
      group.elements.flatMap((name) => records[name] ? [[name, showRecord(records[name])]] : []),
    ),
    footprint: (await footprintsOf(butler, group, [ref]))[0],
    snippets: snippetsFor(base, ref, group.required, files),
  };
}
