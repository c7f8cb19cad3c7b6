/** What several answers share. */
import { requireDatasetType } from "../../../butler/dataset_types.ts";
import { requireRefs } from "../../../butler/find.ts";
import { sessionOf } from "../../../butler/session.ts";
import type { DatasetRef, DatasetType } from "../../../datasets/dataset.ts";
import { toUuid } from "../../../datasets/ids.ts";
import { fail } from "../../../result/mod.ts";
import type { Call } from "../../route.ts";
import type { ShownDataset, Some } from "../replies.ts";

export function firstOf<A>(items: readonly A[], most: number): Some<A> {
  return { items: items.slice(0, most), total: items.length };
}

export function showDataset({ id, type, run, dataId }: DatasetRef): ShownDataset {
  return { id, type, run, dataId: Object.fromEntries(Object.entries(dataId).map(([key, value]) => [key, `${value}`])) };
}

/** Some values of a data ID, on one line. */
export function labelOf(values: Readonly<Record<string, unknown>>, dimensions: readonly string[]): string {
  return dimensions.map((name) => `${name} ${values[name]}`).join(", ");
}

/** How many items the call skips. */
export function offsetOf({ query }: Call): number {
  const text = query.get("offset") ?? "0";
  if (/^\d{1,15}$/.test(text)) return Number(text);
  return fail("InvalidArgument", `Cannot skip "${text}" results: the offset must be a whole number from 0 up`);
}

/** The dataset whose UUID is in the call's path. */
export async function datasetOf({ butler, params }: Call): Promise<{ ref: DatasetRef; type: DatasetType }> {
  const [ref] = await requireRefs(butler, [toUuid(params.id)], {});
  return { ref, type: await requireDatasetType(sessionOf(butler).catalog, ref.type) };
}
