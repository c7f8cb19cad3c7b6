/** Carries tags and validity ranges between repositories. */
import type { Catalog } from "../../datasets/catalog.ts";
import type { Association } from "../../datasets/collection.ts";
import type { DatasetRef, DatasetType } from "../../datasets/dataset.ts";
import type { Registry } from "../../registry/registry.ts";
import { fail } from "../../result/mod.ts";
import { isEmptyTimespan, type Timespan, timespanDifference, timespansEqual } from "../../time/mod.ts";
import { requireDatasetType } from "../dataset_types.ts";
import type { ExportedCollection, Membership } from "./manifest.ts";
import { compareValues } from "./order.ts";

/** A membership with its datasets. */
export interface ResolvedMembership extends Membership {
  readonly refs: readonly DatasetRef[];
}

/** Associations by collection and validity range. */
function byRange(associations: readonly Association[]): Association[][] {
  const keyOf = ({ collection, timespan }: Association): string => `${collection}\0${timespan?.begin} ${timespan?.end}`;
  return [...Map.groupBy(associations, keyOf).values()];
}

/** What these collections say about these datasets, in the datasets' order. */
export async function readMemberships(
  catalog: Catalog,
  collections: readonly ExportedCollection[],
  types: readonly DatasetType[],
  refs: readonly DatasetRef[],
): Promise<Membership[]> {
  const places = new Map(refs.map(({ id }, index) => [id, index]));
  const found: Association[][] = [];
  for (const type of types) {
    const holders = collections.filter((some) =>
      some.type === "TAGGED" || (some.type === "CALIBRATION" && type.isCalibration)
    );
    if (holders.length > 0) found.push(await catalog.associations(type, holders.map(({ name }) => name)));
  }
  const associations = found.flat().filter(({ ref }) => places.has(ref.id)).sort((a, b) =>
    compareValues(a.collection, b.collection) || places.get(a.ref.id)! - places.get(b.ref.id)! ||
    compareValues(a.timespan?.begin, b.timespan?.begin)
  );
  return byRange(associations).map((some) => {
    return { collection: some[0].collection, timespan: some[0].timespan, ids: some.map(({ ref }) => ref.id) };
  });
}

/** Finds the datasets of memberships among those that are coming, or else those that are registered. */
export async function resolveMemberships(
  catalog: Catalog,
  memberships: readonly Membership[],
  coming: readonly DatasetRef[],
): Promise<ResolvedMembership[]> {
  if (memberships.length === 0) return [];
  const known = new Map(coming.map((ref) => [ref.id, ref]));
  const others = await catalog.datasetsById(memberships.flatMap(({ ids }) => ids.filter((id) => !known.has(id))));
  return memberships.map((membership) => ({
    ...membership,
    refs: membership.ids.map((id) =>
      known.get(id) ?? others.get(id) ??
        fail(
          "DatasetNotFound",
          `"${membership.collection}" lists dataset ${id}, which is neither exported nor registered`,
        )
    ),
  }));
}

function uncovered(wanted: Timespan, held: readonly Timespan[]): Timespan[] {
  if (isEmptyTimespan(wanted)) return held.some((span) => timespansEqual(span, wanted)) ? [] : [wanted];
  return held.reduce((parts, span) => parts.flatMap((part) => timespanDifference(part, span)), [wanted]);
}

async function certifyMissing(registry: Registry, collection: string, wanted: ResolvedMembership[]): Promise<void> {
  const before: Association[][] = [];
  for (const name of new Set(wanted.flatMap(({ refs }) => refs.map((ref) => ref.type)))) {
    before.push(await registry.associations(await requireDatasetType(registry, name), [collection]));
  }
  const held = Map.groupBy(before.flat().filter(({ timespan }) => timespan), ({ ref }) => ref.id);
  const missing = wanted.flatMap(({ refs, timespan }) =>
    refs.flatMap((ref) => {
      const spans = (held.get(ref.id) ?? []).map((association) => association.timespan!);
      return uncovered(timespan!, spans).map((part) => ({ ref, collection, timespan: part }));
    })
  );
  for (const some of byRange(missing)) {
    await registry.certify(
      collection,
      some.map(({ ref }) => ref),
      some[0].timespan!,
    );
  }
}

/** Tags and certifies datasets, passing over the times for which each is certified already. */
export async function addMemberships(registry: Registry, memberships: readonly ResolvedMembership[]): Promise<void> {
  for (const { collection, refs, timespan } of memberships) if (!timespan) await registry.associate(collection, refs);
  const certified = memberships.filter(({ timespan }) => timespan);
  for (const [collection, wanted] of Map.groupBy(certified, (some) => some.collection)) {
    await certifyMissing(registry, collection, wanted);
  }
}
