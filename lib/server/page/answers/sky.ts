/** Where on the sky the results of a search lie. */
import { collectQuery, countQuery } from "../../../butler/query/mod.ts";
import { type Butler, sessionOf } from "../../../butler/session.ts";
import type { DatasetRef } from "../../../datasets/dataset.ts";
import { type DataId, dataIdKey, type DataIdValue } from "../../../dimensions/data_id.ts";
import { type DimensionGroup, dimensionGroup } from "../../../dimensions/group.ts";
import { type DimensionElement, elementOf, keyDimensions, type Universe } from "../../../dimensions/universe.ts";
import { isRegion, type Region, regionOutline } from "../../../sky/mod.ts";
import type { Call } from "../../route.ts";
import type { Footprint, Footprints } from "../replies.ts";
import { labelOf } from "./common.ts";
import { type Scope, scopeOf } from "./scope.ts";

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

/** Adds its region to each item that has one. */
async function withRegions(
  butler: Butler,
  element: DimensionElement,
  items: readonly (Pick<Footprint, "id" | "where"> & { dataId: DataId })[],
): Promise<Footprint[]> {
  const records = await sessionOf(butler).catalog.fetchRecords(element.name, items.map(({ dataId }) => dataId));
  const named = keyDimensions(element).filter((name) => !elementOf(butler.universe, name).governor);
  return items.flatMap(({ dataId, ...target }, index) => {
    const region = records[index]?.region;
    const rings = isRegion(region) ? ringsOf(region) : [];
    return rings.length > 0 ? [{ ...target, label: labelOf(dataId, named), band: dataId.band?.toString(), rings }] : [];
  });
}

function whereFor(dataId: DataId, keys: readonly string[]): string {
  const literal = (value: DataIdValue): string =>
    typeof value === "string" ? `'${value.replaceAll("'", "''")}'` : `${value}`;
  return keys.map((name) => `${name} = ${literal(dataId[name])}`).join(" AND ");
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
    ([first, ...others]) => others.length === 0 ? first : { dataId: first.dataId, where: whereFor(first.dataId, keys) },
  );
  return withRegions(butler, element, distinct);
}

/** For many datasets: their regions, or if those too are many, the coarser ones that hold them, such as visits'. */
async function coverage({ butler, type, group, options }: Scope): Promise<Footprints> {
  const { universe } = butler;
  const finest = regionElement(universe, group)?.name ?? "";
  const family = [...universe.spatialFamilies.values()].find((members) => members.includes(finest)) ?? [];
  const { findFirst: _, ...search } = options;
  const found = [];
  for (const name of family.slice(family.indexOf(finest))) {
    const element = elementOf(universe, name);
    const dimensions = keyDimensions(element);
    const limit = MOST_PLOTTED + 1;
    const dataIds = await collectQuery(butler, { ...search, kind: "dataIds", dimensions, datasets: type.name, limit });
    found.unshift({ element, dimensions, dataIds });
    if (dataIds.length <= MOST_PLOTTED) break;
  }
  for (const { element, dimensions, dataIds } of found) {
    const shown = dataIds.slice(0, MOST_PLOTTED).map((dataId) => ({ dataId, where: whereFor(dataId, dimensions) }));
    const items = await withRegions(butler, element, shown);
    const coarser = element.name === finest ? undefined : element.name;
    if (items.length > 0) return { items, coarser, isCut: dataIds.length > MOST_PLOTTED };
  }
  return { items: [], isCut: false };
}

export async function footprints(call: Call): Promise<Footprints> {
  const scope = await scopeOf(call);
  const { butler, type, group, options } = scope;
  const request = { ...options, kind: "datasets", types: type.name } as const;
  // Finding first reads every candidate, and changes no region.
  if (await countQuery(butler, { ...request, findFirst: false, limit: MOST_PLOTTED + 1 }) > MOST_PLOTTED) {
    return coverage(scope);
  }
  return { items: await footprintsOf(butler, group, await collectQuery(butler, request)), isCut: false };
}
