/** Where on the sky the results of a search lie. */
import { collectQuery } from "../../../butler/query/mod.ts";
import { type Butler, sessionOf } from "../../../butler/session.ts";
import type { DatasetRef } from "../../../datasets/dataset.ts";
import { type DataId, dataIdKey } from "../../../dimensions/data_id.ts";
import { type DimensionGroup, dimensionGroup } from "../../../dimensions/group.ts";
import { type DimensionElement, elementOf, keyDimensions, type Universe } from "../../../dimensions/universe.ts";
import { isRegion, type Region, regionOutline } from "../../../sky/mod.ts";
import type { Call } from "../../route.ts";
import type { Footprint, Footprints } from "../replies.ts";
import { labelOf } from "./common.ts";
import { scopeOf } from "./scope.ts";

const MOST_PLOTTED = 5000;

function finestIn(universe: Universe, { elements }: DimensionGroup): DimensionElement | undefined {
  const name = [...universe.spatialFamilies.values()].flat().find((member) => elements.includes(member));
  return name === undefined ? undefined : elementOf(universe, name);
}

/** The element whose regions stand for datasets. An exposure has none, so a join such as its visit's lends one. */
export function regionElement(universe: Universe, group: DimensionGroup): DimensionElement | undefined {
  const lent = [...universe.elements.values()]
    .filter(({ alwaysJoin, requires }) => alwaysJoin && requires.filter((n) => !group.names.includes(n)).length === 1)
    .flatMap(({ requires }) => requires);
  return finestIn(universe, group) ?? finestIn(universe, dimensionGroup(universe, [...group.names, ...lent]));
}

/** For each dataset, the data ID of its region: its own, or the first that the join gives. */
async function regionIds(butler: Butler, keys: readonly string[], refs: readonly DatasetRef[]): Promise<DataId[]> {
  const dataIds = refs.map(({ dataId }) => dataId);
  const own = Object.keys(dataIds[0]);
  if (keys.every((name) => own.includes(name))) return dataIds;
  const joined = await collectQuery(butler, { kind: "dataIds", dimensions: [...own, ...keys], joinDataIds: dataIds });
  const byKey = Map.groupBy(joined, (dataId) => dataIdKey(dataId, own));
  return dataIds.map((dataId) => byKey.get(dataIdKey(dataId, own))?.[0] ?? dataId);
}

function ringsOf(region: Region): Footprint["rings"] {
  const round = (degrees: number): number => Math.round(degrees * 1e6) / 1e6;
  return regionOutline(region).map((ring) => ring.map(([ra, dec]) => [round(ra), round(dec)]));
}

/** The regions of datasets of one type, each once. */
export async function footprintsOf(
  butler: Butler,
  group: DimensionGroup,
  refs: readonly DatasetRef[],
): Promise<Footprint[]> {
  const element = regionElement(butler.universe, group);
  if (element === undefined || refs.length === 0) return [];
  const keys = keyDimensions(element);
  const placed = (await regionIds(butler, keys, refs))
    .map((dataId, index) => ({ dataId, id: refs[index].id }))
    .filter(({ dataId }) => keys.every((name) => name in dataId));
  const distinct = Array.from(
    Map.groupBy(placed, ({ dataId }) => dataIdKey(dataId, keys)).values(),
    ([first]) => first,
  );
  const records = await sessionOf(butler).catalog.fetchRecords(element.name, distinct.map(({ dataId }) => dataId));
  const named = keys.filter((name) => !group.governors.includes(name));
  return distinct.flatMap(({ id, dataId }, index) => {
    const region = records[index]?.region;
    if (!isRegion(region)) return [];
    return [{ id, label: labelOf(dataId, named), band: dataId.band?.toString(), rings: ringsOf(region) }];
  });
}

export async function footprints(call: Call): Promise<Footprints> {
  const { butler, type, group, options } = await scopeOf(call);
  const refs = await collectQuery(butler, { ...options, kind: "datasets", types: type.name, limit: MOST_PLOTTED + 1 });
  return { items: await footprintsOf(butler, group, refs.slice(0, MOST_PLOTTED)), isCut: refs.length > MOST_PLOTTED };
}
