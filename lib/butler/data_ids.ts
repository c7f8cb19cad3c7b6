/** Turns data IDs as users write them into standard ones, with the butler's defaults and the repository's records. */
import type { Catalog } from "../datasets/catalog.ts";
import {
  type DataId,
  type DataIdValue,
  formatDataId,
  pickDimensions,
  standardizeDataId,
} from "../dimensions/data_id.ts";
import { type DimensionGroup, dimensionGroup } from "../dimensions/group.ts";
import type { DimensionRecord } from "../dimensions/record.ts";
import { type DataIdInput, type RecordClue, sortKeys } from "../dimensions/record_keys.ts";
import { elementOf } from "../dimensions/universe.ts";
import { fail } from "../result/mod.ts";
import { defaultDataId } from "./defaults.ts";
import { expandDataIds } from "./expand.ts";
import { type Butler, sessionOf } from "./session.ts";

type Values = Record<string, DataIdValue>;
type Matcher = (element: string, fields: Record<string, unknown>) => Promise<DimensionRecord[]>;

/** Several visits can share an exposure's fields; the instrument's own visit system settles which is meant. */
async function inDefaultVisitSystem(catalog: Catalog, visits: DimensionRecord[]): Promise<DimensionRecord[]> {
  if (!catalog.universe.elements.has("visit_system_membership")) return visits;
  const { instrument } = visits[0];
  const [{ visit_system }] = await catalog.matchRecords("instrument", { name: instrument });
  if (visit_system === undefined || visit_system === null) return visits;
  const keys = visits.map((visit) => ({ instrument, visit_system, visit: visit.id }) as DataId);
  const memberships = await catalog.fetchRecords("visit_system_membership", keys);
  const members = visits.filter((_, index) => memberships[index] !== undefined);
  return members.length > 0 ? members : visits;
}

async function follow(catalog: Catalog, match: Matcher, name: string, clue: RecordClue, values: Values): Promise<void> {
  const element = elementOf(catalog.universe, name);
  const primary = element.keys[0].name;
  const related = [...element.requires, ...element.implies].filter((other) => values[other] !== undefined);
  const fields: Record<string, unknown> = { ...pickDimensions(values, related), ...clue.fields };
  if (values[name] !== undefined) fields[primary] = values[name];
  let records = await match(name, fields);
  if (records.length > 1 && name === "visit") records = await inDefaultVisitSystem(catalog, records);
  if (records.length > 1) fail("InvalidDataId", `${records.length} "${name}" records match ${formatDataId(fields)}`);
  values[name] = records[0]?.[primary] as DataIdValue | undefined ?? clue.fallback ??
    fail("MissingRecord", `no "${name}" record matches ${formatDataId(fields)}`);
}

function rememberingMatcher(catalog: Catalog): Matcher {
  const answers = new Map<string, Promise<DimensionRecord[]>>();
  return (element, fields) => {
    const key = element + formatDataId(fields);
    if (!answers.has(key)) answers.set(key, catalog.matchRecords(element, fields));
    return answers.get(key)!;
  };
}

/** Adds what the given dimensions imply, as an exposure implies the filter of the flat that goes with it. */
async function addImplied(catalog: Catalog, values: Values, missing: readonly string[]): Promise<void> {
  const given = dimensionGroup(catalog.universe, Object.keys(values));
  const helps = missing.some((name) => given.implied.includes(name));
  if (!helps || given.required.some((name) => values[name] === undefined)) return;
  const [{ dataId }] = await expandDataIds(catalog, given, [values], false);
  Object.assign(values, dataId);
}

/** The values of every dimension that each data ID names, also outside the group, with defaults and looked-up keys. */
export async function interpretDataIds(
  butler: Butler,
  group: DimensionGroup,
  givenList: readonly DataIdInput[],
): Promise<DataId[]> {
  const { catalog } = sessionOf(butler);
  const { universe } = catalog;
  const match = rememberingMatcher(catalog);
  const interpreted: DataId[] = [];
  let defaults: DataId | undefined;
  for (const given of givenList) {
    const { values, clues } = sortKeys(universe, group, given);
    const lacks = (name: string): boolean => values[name] === undefined && !clues.has(name);
    interpreted.push(values);
    if (clues.size === 0 && !group.required.some(lacks)) continue;
    const needed = dimensionGroup(universe, [...group.required, ...Object.keys(values), ...clues.keys()]);
    for (const name of needed.names.filter(lacks)) {
      const isWanted = group.required.includes(name) || needed.required.includes(name);
      const value = isWanted ? (defaults ??= await defaultDataId(butler))[name] : undefined;
      if (value !== undefined) values[name] = value;
    }
    for (const name of needed.names) if (clues.has(name)) await follow(catalog, match, name, clues.get(name)!, values);
    const missing = group.required.filter(lacks);
    if (missing.length > 0) await addImplied(catalog, values, missing);
  }
  return interpreted;
}

/** Standard data IDs for a group: all of its required values, and those implied ones that were given. */
export async function resolveDataIds(
  butler: Butler,
  group: DimensionGroup,
  givenList: readonly DataIdInput[],
): Promise<DataId[]> {
  const interpreted = await interpretDataIds(butler, group, givenList);
  return interpreted.map((values) => standardizeDataId(butler.universe, group, values));
}
