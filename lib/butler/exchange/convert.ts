/** Brings an export of an older Rubin universe up to a newer one. */
import type { DatasetType } from "../../datasets/dataset.ts";
import { recordFields, type Universe } from "../../dimensions/universe.ts";
import { fail } from "../../result/mod.ts";
import { DAY, formatTime, isTimespan, makeTimespan, parseTime, SECOND, type Timespan } from "../../time/mod.ts";
import type { LooseRecord, Manifest } from "./manifest.ts";

/** For each instrument, the seconds after midnight TAI at which its observing day starts. */
export type DayOffsets = ReadonlyMap<unknown, number>;

interface Conversion {
  readonly records: Map<string, readonly LooseRecord[]>;
  readonly target: Universe;
  readonly offsets: DayOffsets;
  readonly warnings: string[];
}

function hasField({ target }: Conversion, name: string, field: string): boolean {
  const element = target.elements.get(name);
  return element !== undefined && recordFields(target, element).some((known) => known.name === field);
}

function rewrite({ records }: Conversion, element: string, change: (record: LooseRecord) => LooseRecord): void {
  if (records.has(element)) records.set(element, records.get(element)!.map(change));
}

function dropField(conversion: Conversion, element: string, field: string): void {
  if (!hasField(conversion, element, field)) rewrite(conversion, element, ({ [field]: _, ...kept }) => kept);
}

/** Adds records of plain values, each once. */
function addDerived({ records }: Conversion, element: string, derived: readonly LooseRecord[]): void {
  const distinct = new Map(derived.map((record) => [Object.values(record).join("\0"), record]));
  if (distinct.size > 0) records.set(element, [...records.get(element) ?? [], ...distinct.values()]);
}

function toNanoseconds(seconds: number): bigint {
  return BigInt(Math.round(seconds)) * SECOND;
}

/** Version 1 gave visits their observing day. */
function dateVisits(conversion: Conversion): void {
  if (!hasField(conversion, "visit", "day_obs")) return;
  rewrite(conversion, "visit", (visit) => {
    if (visit.day_obs !== undefined && visit.day_obs !== null) return visit;
    if (!isTimespan(visit.timespan)) fail("CorruptData", `visit ${visit.id} has no time from which to tell its day`);
    const time = visit.timespan.begin - toNanoseconds(conversion.offsets.get(visit.instrument) ?? 0);
    return { ...visit, day_obs: Number(formatTime(time).slice(0, 10).replaceAll("-", "")) };
  });
}

/** Version 2 let a visit belong to several visit systems. */
function splitVisitSystems(conversion: Conversion): void {
  const visits = (conversion.records.get("visit") ?? []).filter((visit) => "visit_system" in visit);
  const memberships = visits.map(({ instrument, visit_system, id }) => ({ instrument, visit_system, visit: id }));
  addDerived(conversion, "visit_system_membership", memberships);
  dropField(conversion, "visit", "visit_system");
  dropField(conversion, "visit_definition", "visit_system");
}

function withoutVisitSystem(type: DatasetType): DatasetType {
  if (!type.dimensions.includes("visit")) return type;
  return { ...type, dimensions: type.dimensions.filter((name) => name !== "visit_system") };
}

/** Version 6 made a dimension of an exposure's group. */
function promoteGroups(conversion: Conversion): void {
  if (!conversion.target.elements.get("exposure")?.implies.includes("group")) return;
  rewrite(conversion, "exposure", ({ group_name, group_id: _, ...kept }) => ({ group: group_name, ...kept }));
  const exposures = conversion.records.get("exposure") ?? [];
  addDerived(conversion, "group", exposures.map(({ instrument, group }) => ({ instrument, name: group })));
}

function observingDay(day: unknown, offset: number): Timespan {
  const begin = parseTime(String(day).replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3")) + toNanoseconds(offset);
  return makeTimespan(begin, begin + DAY);
}

/** Version 6 made a dimension of the observing day. */
function promoteDays(conversion: Conversion): void {
  const { records, target, offsets, warnings } = conversion;
  const dated = ["exposure", "visit"].filter((name) => target.elements.get(name)?.implies.includes("day_obs"))
    .flatMap((name) => records.get(name) ?? []);
  addDerived(conversion, "day_obs", dated.map(({ instrument, day_obs }) => ({ instrument, id: day_obs })));
  rewrite(conversion, "day_obs", (day) => {
    const offset = offsets.get(day.instrument);
    return offset === undefined ? day : { ...day, timespan: observingDay(day.id, offset) };
  });
  for (const instrument of new Set(dated.map((record) => record.instrument))) {
    if (offsets.has(instrument)) continue;
    warnings.push(
      `The day_obs records of "${instrument}" have no timespans: the export does not say when its days start`,
    );
  }
}

/** The same content in the terms of the target's universe, with a warning for what could not be filled in. */
export function convertManifest(
  manifest: Manifest,
  target: Universe,
  offsets: DayOffsets,
): { readonly manifest: Manifest; readonly warnings: string[] } {
  const { namespace, version } = manifest.universe;
  if (namespace !== "daf_butler") return { manifest, warnings: [] };
  const conversion: Conversion = { records: new Map(manifest.records), target, offsets, warnings: [] };
  let { types } = manifest;
  if (version < 1) {
    dropField(conversion, "visit", "seeing");
    dateVisits(conversion);
  }
  if (version < 2 && target.elements.has("visit_system_membership")) {
    splitVisitSystems(conversion);
    types = types.map(withoutVisitSystem);
  }
  if (version < 6) {
    promoteGroups(conversion);
    promoteDays(conversion);
  }
  return { manifest: { ...manifest, types, records: conversion.records }, warnings: conversion.warnings };
}
