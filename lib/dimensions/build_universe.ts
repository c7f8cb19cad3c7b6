import type { ConfigData } from "../config/value.ts";
import { didYouMean } from "../text/suggest.ts";
import { invalidUniverse, namesOf, readElement, readSkypixSystem, sectionOf } from "./element_config.ts";
import type { DimensionElement, Universe } from "./universe.ts";

type Families = Map<string, readonly string[]>;

/**
 * Puts elements in the order that both programs use for columns and deterministic IDs: round by round, all whose
 * dependencies are placed, by name. The levels of a sky pixel system go together, under the system's name.
 */
function inDependencyOrder(entries: Map<string, DimensionElement[]>): DimensionElement[] {
  const waiting = new Map(entries);
  const ordered: DimensionElement[] = [];
  while (waiting.size > 0) {
    const ready = [...waiting]
      .filter(([, [element]]) => ![...element.requires, ...element.implies].some((name) => waiting.has(name)))
      .map(([name]) => name)
      .sort();
    if (ready.length === 0) invalidUniverse(`these depend on each other in a cycle: ${[...waiting.keys()].join(", ")}`);
    for (const name of ready) {
      ordered.push(...entries.get(name) ?? []);
      waiting.delete(name);
    }
  }
  return ordered;
}

function readFamilies(value: unknown, space: string, known: ReadonlyMap<string, unknown>): Families {
  const families: Families = new Map();
  for (const [family, list] of Object.entries(sectionOf(value, `topology.${space}`))) {
    const members = namesOf(list, `${space} family "${family}"`);
    for (const member of members) {
      if (!known.has(member)) invalidUniverse(`${space} family "${family}" names the unknown element "${member}"`);
      if (familyOf(families, member)) invalidUniverse(`element "${member}" is in two ${space} families`);
    }
    families.set(family, members);
  }
  return families;
}

function familyOf(families: Families, name: string): string | undefined {
  return [...families].find(([, members]) => members.includes(name))?.[0];
}

/** Completes an element's dependencies from those that are already placed. */
function linked(element: DimensionElement, placed: ReadonlyMap<string, DimensionElement>): DimensionElement {
  for (const name of [...element.requires, ...element.implies]) {
    if (placed.get(name)?.kind === "join" || !placed.has(name)) {
      const hint = placed.has(name) ? "" : didYouMean(name, placed.keys());
      invalidUniverse(`element "${element.name}" depends on "${name}", which is not a dimension${hint}`);
    }
  }
  const required = new Set(element.requires.flatMap((name) => [name, ...placed.get(name)?.requires ?? []]));
  const names = [...placed.keys()];
  return {
    ...element,
    requires: names.filter((name) => required.has(name)),
    implies: names.filter((name) => element.implies.includes(name)),
  };
}

/** Builds a universe from a whole dimension configuration. */
export function buildUniverse(config: ConfigData): Universe {
  const { common, systems, ...inlineSystems } = sectionOf(config.skypix, "skypix");
  const entries = new Map<string, DimensionElement[]>();
  for (const [name, value] of Object.entries(sectionOf(config.elements, "elements"))) {
    entries.set(name, [readElement(name, value)]);
  }
  const topology = sectionOf(config.topology, "topology");
  const spatialFamilies = readFamilies(topology.spatial, "spatial", entries);
  const temporalFamilies = readFamilies(topology.temporal, "temporal", entries);
  for (const [system, value] of Object.entries({ ...sectionOf(systems, "skypix.systems"), ...inlineSystems })) {
    const levels = readSkypixSystem(system, value);
    entries.set(system, levels);
    spatialFamilies.set(system, levels.map((level) => level.name).reverse());
  }

  const elements = new Map<string, DimensionElement>();
  for (const element of inDependencyOrder(entries)) {
    const spatialFamily = element.spatialFamily ?? familyOf(spatialFamilies, element.name);
    const temporalFamily = familyOf(temporalFamilies, element.name);
    elements.set(element.name, Object.freeze({ ...linked(element, elements), spatialFamily, temporalFamily }));
  }
  for (const { name, viewOf } of elements.values()) {
    if (viewOf !== undefined && !elements.get(viewOf)?.implies.includes(name)) {
      invalidUniverse(`element "${name}" is a view of "${viewOf}", which does not imply it`);
    }
  }
  if (typeof common !== "string" || elements.get(common)?.kind !== "skypix") {
    invalidUniverse(`skypix.common must name a level of a sky pixel system, such as "htm7"`);
  }
  const version = config.version ?? 0;
  if (typeof version !== "number" || !Number.isInteger(version)) invalidUniverse("version must be a whole number");
  const namespace = String(config.namespace ?? "daf_butler");
  return Object.freeze({
    version,
    namespace,
    config,
    elements,
    commonSkypix: common,
    spatialFamilies,
    temporalFamilies,
  });
}
