/** Says which datasets some retrieved files hold, for an archive or for a folder that may be made into one. */
import type { DatasetRef } from "../../datasets/dataset.ts";
import type { Artifact } from "../../datastore/datastore.ts";
import { dimensionGroup } from "../../dimensions/group.ts";
import { elementOf } from "../../dimensions/universe.ts";
import { encodeText } from "../../text/decode.ts";
import type { Butler } from "../session.ts";
import { distinctDatasets, type Types } from "./definitions.ts";
import { gatherRecords, travellingJoins } from "./gather_records.ts";
import type { RecordSets } from "./manifest.ts";
import { sortRefs } from "./order.ts";
import { formatZipIndex, INDEX_NAME, type IndexedFile } from "./zip_index.ts";

/** The reference wants a list for every element that the data IDs involve, even an empty one. */
async function recordsFor(butler: Butler, refs: readonly DatasetRef[], types: Types): Promise<RecordSets> {
  const { universe } = butler;
  const gathered = await gatherRecords(butler, refs.map((ref) => ref.dataId), travellingJoins(universe));
  const { elements } = dimensionGroup(universe, [...types.values()].flatMap((type) => type.dimensions));
  const names = [...elements.filter((name) => elementOf(universe, name).kind !== "skypix"), ...gathered.keys()];
  return new Map(names.map((name) => [name, [...gathered.get(name)?.values() ?? []]]));
}

/** The index file, given the artifacts that share each file by that file's new name. */
export async function indexFiles(
  butler: Butler,
  given: readonly DatasetRef[],
  named: ReadonlyMap<string, readonly Artifact[]>,
): Promise<{ readonly name: string; readonly bytes: Uint8Array }> {
  const { universe } = butler;
  const distinct = await distinctDatasets(butler, given);
  const refs = sortRefs(distinct.refs);
  const files = new Map(Array.from(named, ([name, sharing]): [string, IndexedFile] => {
    return [name, { record: sharing[0], ids: [...new Set(sharing.map((artifact) => artifact.datasetId))] }];
  }));
  const records = await recordsFor(butler, refs, distinct.types);
  const text = formatZipIndex(universe, { universe, types: [...distinct.types.values()], refs, records, files });
  return { name: INDEX_NAME, bytes: encodeText(text) };
}
