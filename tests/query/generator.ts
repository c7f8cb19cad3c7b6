// Makes queries from the values that a repository holds. About one in ten has a mistake in it.
import type { QueryRequest } from "../../lib/butler/query/mod.ts";
import type { DataId } from "../../lib/dimensions/data_id.ts";
import { dimensionGroup } from "../../lib/dimensions/group.ts";
import { elementOf, fieldOfDimension, keyDimensions, type Universe } from "../../lib/dimensions/universe.ts";
import { seeded } from "../sky/cases.ts";
import { conditions, type Dice, type Profile } from "./conditions.ts";

export interface Case {
  readonly request: QueryRequest;
  /** The collections to open the butler with. */
  readonly opening?: readonly string[];
}

function dice(seed: number): Dice {
  const between = seeded(seed);
  const below = (count: number) => Math.floor(between(0, count));
  const pick = <A>(items: readonly A[]) => items[below(items.length)];
  return {
    between,
    below,
    pick,
    chance: (share) => between(0, 1) < share,
    some: (items, most) => [...new Set(Array.from({ length: 1 + below(most) }, () => pick(items)))],
  };
}

function makeCase(universe: Universe, profile: Profile, random: Dice): Case {
  const { chance, pick, some, below } = random;
  const elements = Object.keys(profile.records);
  const dimensions = elements.filter((name) => elementOf(universe, name).kind === "dimension");
  const stocked = profile.types.filter(({ holders }) => holders.length > 0);
  const kind = pick(["dataIds", "dataIds", "records", "rows", ...stocked.length ? Array(4).fill("datasets") : []]);
  const type = stocked.length > 0 && (kind === "datasets" || chance(0.3))
    ? pick(chance(0.95) ? stocked : profile.types)
    : undefined;
  const request: Record<string, unknown> = { kind };
  let opening: string[] | undefined;
  let resultNames: readonly string[];
  let orderable = true;

  const findFirst = kind === "datasets" && chance(0.6);
  if (type !== undefined) {
    const collections = some([...type.holders, ...type.holders, pick(profile.collections)], 3);
    if (chance(0.15)) opening = collections;
    else request.collections = chance(0.06) ? [pick(["*", `${collections[0].slice(0, 3)}*`, "nowhere"])] : collections;
    if (kind !== "datasets") request.datasets = [type.name];
  }
  if (kind === "datasets") {
    resultNames = type!.dimensions;
    const several = opening === undefined && chance(0.1);
    Object.assign(request, { types: several ? [type!.name, `${pick(stocked).name[0]}*`] : type!.name, findFirst });
    // The reference counts a dataset that it reaches twice against the limit twice.
    orderable = !several && findFirst;
  } else if (kind === "dataIds") {
    request.dimensions = resultNames = some(chance(0.15) ? [...dimensions, "htm7", "healpix5"] : dimensions, 3);
  } else if (kind === "records") {
    request.element = pick(elements);
    resultNames = keyDimensions(elementOf(universe, request.element as string));
  } else {
    const owners = some(elements, 2);
    const fields = owners.map((owner) => `${owner}.${pick(Object.keys(profile.records[owner][0]))}`);
    const ofDataset = type === undefined ? [] : some(["run", "dataset_id", "collection", "timespan", "ingest_date"], 3);
    request.columns = [...fields, ...ofDataset.map((field) => `${type!.name}.${field}`)];
    resultNames = [];
    orderable = false;
  }

  const group = dimensionGroup(universe, resultNames);
  const near = dimensionGroup(universe, [...resultNames, ...type?.dimensions ?? []]).elements.filter((name) =>
    elements.includes(name)
  );
  const several = Array.isArray(request.types);
  Object.assign(request, conditions(universe, profile, random, near, several ? undefined : type, kind === "datasets"));
  const sampleDataId = (name: string): DataId => {
    const [element, record] = [elementOf(universe, name), pick(profile.records[name])];
    return Object.fromEntries(
      keyDimensions(element).map((key) => [key, record[fieldOfDimension(element, key)] as string]),
    );
  };
  if (chance(0.15)) request.dataId = sampleDataId(pick(near.length > 0 ? near : elements));
  if (!several && chance(0.1)) {
    const element = pick(near.length > 0 && chance(0.7) ? near : elements);
    request.joinDataIds = Array.from({ length: 1 + below(5) }, () => sampleDataId(element));
  }
  if (orderable && chance(0.4)) {
    const fields = group.elements.flatMap((name) => {
      const { metadata, temporalFamily } = elementOf(universe, name);
      const plain = metadata.filter((field) => field.type !== "bool").map((field) => field.name);
      return [...plain, ...temporalFamily ? ["timespan.begin", "timespan.end"] : []].map((field) => `${name}.${field}`);
    });
    const first = chance(0.05) ? [pick(dimensions)] : fields.length > 0 && chance(0.5) ? [pick(fields)] : [];
    // The required dimensions at the end make the order complete.
    request.orderBy = [...first, ...group.required.toReversed()].map((name) => (chance(0.3) ? "-" : "") + name);
    if (chance(0.6)) Object.assign(request, { limit: below(12), offset: chance(0.4) ? below(4) : 0 });
  }
  return { request: request as unknown as QueryRequest, opening };
}

export function* generateCases(universe: Universe, profile: Profile, seed: number): Generator<Case> {
  const random = dice(seed);
  while (true) yield makeCase(universe, profile, random);
}
