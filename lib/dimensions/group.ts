import { fail } from "../result/mod.ts";
import { elementOf, keyDimensions, type Universe } from "./universe.ts";

/** A set of dimensions together with all that they require and imply. Every list is in the universe's order. */
export interface DimensionGroup {
  /** All of its dimensions. */
  readonly names: readonly string[];
  /** Those that a data ID must give. */
  readonly required: readonly string[];
  /** Those that follow from the required ones. */
  readonly implied: readonly string[];
  /** Its governor dimensions. */
  readonly governors: readonly string[];
  /** Its dimensions, and the joins between them. */
  readonly elements: readonly string[];
}

// Groups are asked for on every get and put, and never change.
const knownGroups = new WeakMap<Universe, Map<string, DimensionGroup>>();
const MOST_GROUPS_KEPT = 1000;

function buildGroup(universe: Universe, dimensions: readonly string[]): DimensionGroup {
  const members = new Set(dimensions);
  const implied = new Set<string>();
  for (const name of members) {
    const element = elementOf(universe, name);
    if (element.kind === "join") {
      fail("InvalidDataId", `"${name}" is not a dimension; it joins ${element.requires.join(", ")}`);
    }
    for (const other of element.requires) members.add(other);
    for (const other of element.implies) {
      members.add(other);
      implied.add(other);
    }
  }
  const all = [...universe.elements.values()];
  const names = all.map((element) => element.name).filter((name) => members.has(name));
  const within = all.filter((element) => keyDimensions(element).every((name) => members.has(name)));
  return Object.freeze({
    names: Object.freeze(names),
    required: Object.freeze(names.filter((name) => !implied.has(name))),
    implied: Object.freeze(names.filter((name) => implied.has(name))),
    governors: Object.freeze(names.filter((name) => elementOf(universe, name).governor)),
    elements: Object.freeze(within.map((element) => element.name)),
  });
}

/** The smallest group that holds these dimensions. */
export function dimensionGroup(universe: Universe, dimensions: readonly string[]): DimensionGroup {
  let groups = knownGroups.get(universe);
  if (groups === undefined || groups.size > MOST_GROUPS_KEPT) knownGroups.set(universe, groups = new Map());
  const key = dimensions.join("\0");
  let group = groups.get(key);
  if (group === undefined) groups.set(key, group = buildGroup(universe, dimensions));
  return group;
}
