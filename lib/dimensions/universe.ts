import type { ConfigData } from "../config/value.ts";
import { fail } from "../result/mod.ts";
import { didYouMean } from "../text/suggest.ts";

/** One column of a dimension record. */
export interface Field {
  /** Its name in records and in SQL. */
  readonly name: string;
  /** What it holds; a `hash` is bytes. */
  readonly type: "int" | "float" | "string" | "bool" | "hash" | "region" | "timespan";
  /** The longest string, or the number of bytes of a hash. */
  readonly length?: number;
  /** Whether a record may leave it out. */
  readonly nullable: boolean;
  /** What it means. */
  readonly doc: string;
}

/** A kind of record: a dimension, a level of sky pixels, or a table that joins dimensions. */
export interface DimensionElement {
  /** Its name, which is a key of data IDs unless it is a join. */
  readonly name: string;
  /** What it means. */
  readonly doc: string;
  /** Sky pixels are computed, never stored; joins have no key of their own. */
  readonly kind: "dimension" | "skypix" | "join";
  /** Whether it has a handful of values that everything else hangs from, as `instrument` has. */
  readonly governor: boolean;
  /** The primary key, then alternate keys. */
  readonly keys: readonly Field[];
  /** The other dimensions that its key needs, direct or not, in the universe's order. */
  readonly requires: readonly string[];
  /** The dimensions whose values each record fixes, in the universe's order. */
  readonly implies: readonly string[];
  /** Its other columns, apart from region and timespan. */
  readonly metadata: readonly Field[];
  /** Set if its records have regions. */
  readonly spatialFamily?: string;
  /** Set if its records have timespans. */
  readonly temporalFamily?: string;
  /** Set if it has no table, and its values are those that this other element implies. */
  readonly viewOf?: string;
  /** Whether every query over its dimensions joins it. */
  readonly alwaysJoin: boolean;
  /** The dimension whose records this join's records travel with. */
  readonly populatedBy?: string;
  /** For sky pixels: the Python class that names the pixelization, and the level. */
  readonly skypix?: { readonly pixelization: string; readonly level: number };
}

/** All the dimensions of a repository, and how they relate. */
export interface Universe {
  /** With `namespace`, identifies the universe. */
  readonly version: number;
  /** `daf_butler` for Rubin's universes. */
  readonly namespace: string;
  /** The configuration that it was built from, whole. */
  readonly config: ConfigData;
  /** Every element, each after those it depends on. */
  readonly elements: ReadonlyMap<string, DimensionElement>;
  /** The sky pixels through which regions are matched. */
  readonly commonSkypix: string;
  /** The members of each family of regions, finest first. */
  readonly spatialFamilies: ReadonlyMap<string, readonly string[]>;
  /** The members of each family of timespans, finest first. */
  readonly temporalFamilies: ReadonlyMap<string, readonly string[]>;
}

/** The element of this name. */
export function elementOf(universe: Universe, name: string): DimensionElement {
  return universe.elements.get(name) ??
    fail("InvalidDataId", `dimension "${name}" is unknown${didYouMean(name, universe.elements.keys())}`);
}

/** Tells whether a name can be a key of a data ID. */
export function isDimension(universe: Universe, name: string): boolean {
  const kind = universe.elements.get(name)?.kind;
  return kind !== undefined && kind !== "join";
}

/** Tells whether an element's records are rows of a table named after it. */
export function hasTable(element: DimensionElement): boolean {
  return element.kind !== "skypix" && element.viewOf === undefined;
}

/** The dimensions that identify one record: those it requires and, unless it is a join, itself. */
export function keyDimensions(element: DimensionElement): readonly string[] {
  return element.kind === "join" ? element.requires : [...element.requires, element.name];
}

/** The name under which an element's records hold the value of a dimension: `id` in `visit`, `visit` elsewhere. */
export function fieldOfDimension(element: DimensionElement, dimension: string): string {
  return dimension === element.name ? element.keys[0].name : dimension;
}

/** Every field of an element's records, in the order of its table. */
export function recordFields(universe: Universe, element: DimensionElement): readonly Field[] {
  const link = (name: string): Field => ({ ...elementOf(universe, name).keys[0], name });
  const extent = (name: "region" | "timespan"): Field => ({ name, type: name, nullable: true, doc: "" });
  return [
    ...element.requires.map(link),
    ...element.keys.slice(0, 1),
    ...element.implies.map(link),
    ...element.keys.slice(1),
    ...element.metadata,
    ...(element.spatialFamily === undefined ? [] : [extent("region")]),
    ...(element.temporalFamily === undefined ? [] : [extent("timespan")]),
  ];
}
