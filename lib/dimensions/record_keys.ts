/** Sorts the keys of a data ID as users write it into values of dimensions, and fields that identify a record. */
import { fail } from "../result/mod.ts";
import { didYouMean } from "../text/suggest.ts";
import { type DataIdValue, toInteger, toKeyValue } from "./data_id.ts";
import type { DimensionGroup } from "./group.ts";
import { type DimensionElement, elementOf, isDimension, recordFields, type Universe } from "./universe.ts";

/**
 * A data ID as users write it. Besides values of dimensions it may hold alternate keys (`detector: "R22_S11"`) and
 * fields of records (`"exposure.obs_id"`, or plain `obs_id`).
 */
export type DataIdInput = Readonly<Record<string, unknown>>;

/** Some fields of a record whose key is wanted. */
export interface RecordClue {
  readonly fields: Record<string, unknown>;
  /** The key to take if no record matches: digits may be a name, or a number that was read from text. */
  readonly fallback?: DataIdValue;
}

/** A data ID that may need look-ups. */
export interface SortedKeys {
  readonly values: Record<string, DataIdValue>;
  readonly clues: Map<string, RecordClue>;
}

function ownFields(element: DimensionElement): string[] {
  return [...element.keys, ...element.metadata].map((field) => field.name);
}

/** The dimension that a plain field belongs to: one that is needed and not given, or else one that tells the time. */
function ownerOfField(universe: Universe, group: DimensionGroup, given: DataIdInput, field: string): string {
  const dimensions = [...universe.elements.values()].filter((element) => element.kind === "dimension");
  const owners = dimensions.filter((element) => ownFields(element).includes(field));
  const others = Object.keys(given).filter((key) => !isDimension(universe, key));
  const score = (element: DimensionElement): number =>
    (group.required.includes(element.name) ? (given[element.name] === undefined ? 300 : 200) : 0) +
    (element.temporalFamily === undefined ? 0 : 100) +
    others.filter((key) => ownFields(element).includes(key)).length * 2 + Number(element.name === "exposure");
  const [best, second] = owners.toSorted((a, b) => score(b) - score(a));
  if (best === undefined) {
    const names = dimensions.flatMap((element) => [element.name, ...ownFields(element)]);
    fail("InvalidDataId", `"${field}" is not a dimension or a field of one${didYouMean(field, names)}`);
  }
  if (second !== undefined && score(second) === score(best)) {
    fail("InvalidDataId", `"${field}" is ambiguous; write "${best.name}.${field}" or "${second.name}.${field}"`);
  }
  return best.name;
}

function textKeyClue(element: DimensionElement, value: unknown): RecordClue | undefined {
  if (typeof value !== "string" || element.keys[0].type === "string") return undefined;
  const alternate = element.keys.find((key) => key.type === "string");
  return alternate && { fields: { [alternate.name]: value }, fallback: toInteger(value) };
}

/** Sorts the keys of a data ID that is meant for a group. Dimensions outside the group are kept. */
export function sortKeys(universe: Universe, group: DimensionGroup, given: DataIdInput): SortedKeys {
  if (typeof given !== "object" || given === null || Array.isArray(given)) {
    fail("InvalidDataId", `a data ID must be an object such as { instrument: "HSC" }, not ${String(given)}`);
  }
  const values: Record<string, DataIdValue> = {};
  const clues = new Map<string, RecordClue>();
  const addClue = (dimension: string, clue: RecordClue): void =>
    void clues.set(dimension, { ...clue, fields: { ...clues.get(dimension)?.fields, ...clue.fields } });
  for (const key of Object.keys(given)) {
    const value = given[key];
    if (value === undefined || value === null) continue;
    if (isDimension(universe, key)) {
      const clue = textKeyClue(elementOf(universe, key), value);
      if (clue === undefined) values[key] = toKeyValue(universe, key, value);
      else addClue(key, clue);
      continue;
    }
    const [name, field] = key.includes(".") ? key.split(/\.(.*)/s) : [ownerOfField(universe, group, given, key), key];
    const element = elementOf(universe, name);
    const fields = recordFields(universe, element).map((known) => known.name);
    if (element.kind !== "dimension" || !fields.includes(field)) {
      fail("InvalidDataId", `"${key}" is not a field of a dimension${didYouMean(field, fields)}`);
    }
    if (field === element.keys[0].name) values[name] = toKeyValue(universe, name, value);
    else addClue(name, { fields: { [field]: value } });
  }
  return { values, clues };
}
