/** Decides which regions and timespans of a query must overlap, and how sky pixels find the candidates. */
import type { DimensionGroup } from "../dimensions/group.ts";
import { elementOf, type Universe } from "../dimensions/universe.ts";
import { fail } from "../result/mod.ts";
import { envelope, type Region } from "../sky/mod.ts";
import {
  type Column,
  type Comparison,
  dimension,
  type Expression,
  HIDDEN_PIXEL,
  or,
  type Predicate,
} from "./expression.ts";
import { typeOf } from "./typing.ts";
import { columnName, testsOf } from "./walk.ts";

/** A join to the table of the common sky pixels that an element's regions touch. */
export interface PixelJoin {
  readonly element: string;
  /** The name of the pixel in the query: the common dimension, or a hidden one. */
  readonly pixel: string;
}

/** An exact test of an element's region against another element's, or against a fixed region. */
export interface RegionTest {
  readonly element: string;
  readonly other: string | Region;
}

/** A query's terms, with the overlaps of regions taken out of them. */
export interface SpatialPlan {
  readonly terms: Predicate[];
  readonly pixelJoins: PixelJoin[];
  readonly regionTests: RegionTest[];
}

const MOST_PIXELS_LISTED = 200_000;

/** Tells whether a term joins two columns by their regions or timespans. */
export function isOverlapJoin(term: Predicate): term is Comparison {
  const isExtent = (side: Expression): boolean =>
    (side.kind === "field" || side.kind === "dataset") && (side.field === "region" || side.field === "timespan");
  return term.kind === "compare" && term.operator === "overlaps" && isExtent(term.a) && isExtent(term.b);
}

function familyOf(universe: Universe, column: Column): string | undefined {
  if (column.kind !== "field") return columnName(column);
  const element = elementOf(universe, column.element);
  return column.field === "region" ? element.spatialFamily : element.temporalFamily;
}

/** The finest member of each family that a group has. */
function finest(families: Universe["spatialFamilies"], group: DimensionGroup, field: string): Column[] {
  return [...families.values()].flatMap((members): Column[] => {
    const element = members.find((member) => group.elements.includes(member));
    return element === undefined ? [] : [{ kind: "field", element, field }];
  });
}

/** Joins two families that nothing else relates. `related` lists the sets of columns that something does relate. */
function missingJoin(universe: Universe, columns: readonly Column[], related: readonly Column[][]): Predicate[] {
  let islands = columns.map((column) => [column]);
  for (const set of related) {
    const families = set.map((column) => familyOf(universe, column));
    const touched = islands.filter((island) => island.some((column) => families.includes(familyOf(universe, column))));
    if (touched.length > 1) islands = [...islands.filter((island) => !touched.includes(island)), touched.flat()];
  }
  if (islands.length <= 1) return [];
  if (columns.length === 2) return [{ kind: "compare", operator: "overlaps", a: columns[0], b: columns[1] }];
  const names = columns.map(columnName).join(", ");
  return fail("InvalidQuery", `Cannot tell how to join ${names}: say with OVERLAPS which of them must overlap`);
}

/**
 * The overlaps that go without saying: between two families of regions, or of timespans and validity ranges, that
 * neither the terms nor one of the `joined` groups relate.
 */
export function automaticJoins(
  universe: Universe,
  group: DimensionGroup,
  terms: readonly Predicate[],
  joined: readonly DimensionGroup[],
  calibrationTypes: readonly string[],
): Predicate[] {
  const explicit = terms.flatMap(testsOf).filter(isOverlapJoin).map(({ a, b }) => [a, b] as Column[]);
  const validity = calibrationTypes.map((datasetType): Column => ({ kind: "dataset", datasetType, field: "timespan" }));
  return [
    finest(universe.spatialFamilies, group, "region"),
    [...validity, ...finest(universe.temporalFamilies, group, "timespan")],
  ].flatMap((columns) => {
    const within = joined.map(({ elements }) =>
      columns.filter((column) => column.kind === "field" && elements.includes(column.element))
    );
    return missingJoin(universe, columns, [...explicit, ...within]);
  });
}

function withinEnvelope(pixel: string, pixelization: string, region: Region): Predicate {
  const operand = dimension(pixel);
  const ranges = envelope(pixelization, region);
  if (ranges.reduce((sum, [begin, end]) => sum + end - begin, 0) > MOST_PIXELS_LISTED) {
    return or(
      ranges.map(([begin, end]) => ({ kind: "range", operand, first: BigInt(begin), last: BigInt(end - 1), step: 1n })),
    );
  }
  const values = ranges.flatMap(([begin, end]) => Array.from({ length: end - begin }, (_, index) => begin + index));
  return { kind: "in", operand, values };
}

/** Replaces each overlap of regions by joins on sky pixels and an exact test. Pixels themselves get no exact test. */
export function planRegions(universe: Universe, group: DimensionGroup, terms: readonly Predicate[]): SpatialPlan {
  const common = universe.commonSkypix;
  const plan: SpatialPlan = { terms: [], pixelJoins: [], regionTests: [] };
  const isSpatial = (term: Predicate): term is Comparison =>
    term.kind === "compare" && term.operator === "overlaps" && typeOf(universe, term.a) === "region";
  const isPixels = (element: string): boolean => elementOf(universe, element).kind === "skypix";
  for (const term of terms) {
    if (!isSpatial(term)) {
      if (testsOf(term).some(isSpatial)) fail("InvalidQuery", "Cannot test an overlap of regions inside OR or NOT");
      plan.terms.push(term);
      continue;
    }
    const elements = [term.a, term.b].flatMap((side) => side.kind === "field" ? [side.element] : []);
    const region = [term.a, term.b].find((side) => side.kind === "literal")?.value as Region | undefined;
    const stored = elements.filter((element) => !isPixels(element));
    const pixel = group.names.includes(common) ? common : HIDDEN_PIXEL + plan.pixelJoins.length;
    if (region !== undefined) {
      plan.terms.push(
        stored.length === 0 ? withinEnvelope(elements[0], elements[0], region) : withinEnvelope(pixel, common, region),
      );
    } else checkJoinable(universe, elements);
    for (const element of stored) {
      const known = plan.pixelJoins.some((join) => join.element === element && join.pixel === pixel);
      if (!known) plan.pixelJoins.push({ element, pixel });
    }
    if (stored.length === elements.length) plan.regionTests.push({ element: stored[0], other: region ?? stored[1] });
  }
  return plan;
}

function checkJoinable(universe: Universe, names: readonly string[]): void {
  const [a, b] = names.map((name) => elementOf(universe, name));
  const action = `Cannot join the regions of "${a.name}" and "${b.name}"`;
  if (a.spatialFamily === b.spatialFamily) fail("InvalidQuery", `${action}: their keys relate them already`);
  if ([a, b].some(({ kind, name }) => kind === "skypix" && name !== universe.commonSkypix)) {
    fail("InvalidQuery", `${action}: the only sky pixels that can be joined are "${universe.commonSkypix}"`);
  }
}
