/** Chooses the tables that a query joins. */
import { type DimensionGroup, dimensionGroup } from "../dimensions/group.ts";
import { elementOf, keyDimensions, type Universe } from "../dimensions/universe.ts";
import { fail } from "../result/mod.ts";
import type { Column } from "./expression.ts";
import type { PixelJoin } from "./overlaps.ts";
import type { DataIdList } from "./query.ts";
import type { Search } from "./searches.ts";

/** Something to join. Sources are matched on every dimension that they share. */
export type Source =
  | { readonly kind: "records"; readonly element: string }
  | ({ readonly kind: "pixels" } & PixelJoin)
  | ({ readonly kind: "list" } & DataIdList)
  | ({ readonly kind: "datasets" } & Search);

/** The dimensions for which a source has a column. */
export function dimensionsIn(universe: Universe, source: Source): readonly string[] {
  if (source.kind === "list") return source.dimensions;
  if (source.kind === "datasets") return source.group.required;
  const element = elementOf(universe, source.element);
  return [...keyDimensions(element), ...(source.kind === "pixels" ? [source.pixel] : element.implies)];
}

function records(element: string): Source {
  return { kind: "records", element };
}

/**
 * Adds to the `given` sources the tables that hold the `read` columns, relate dimensions, or list the values of the
 * remaining ones. A table that would only add implied values to the results is left out and named in `deferred`:
 * reading them once for each key is far cheaper than once for each row.
 */
export function chooseSources(
  universe: Universe,
  group: DimensionGroup,
  resultGroup: DimensionGroup,
  given: readonly Source[],
  read: readonly Column[],
): { readonly sources: Source[]; readonly deferred: string[] } {
  const withFields = new Set(read.flatMap((column) => column.kind === "field" ? [column.element] : []));
  const mentioned = new Set(read.flatMap((column) => column.kind === "dimension" ? [column.name] : []));
  const needsTable = (name: string): boolean => {
    const { implies, alwaysJoin, kind } = elementOf(universe, name);
    if (kind === "skypix" && withFields.has(name)) {
      fail("InvalidQuery", `Cannot read "${name}.region": the regions of sky pixels are not stored; use OVERLAPS`);
    }
    return withFields.has(name) || alwaysJoin || implies.length > 0;
  };
  let sources = [...given, ...group.elements.filter(needsTable).map(records)];
  const deferred: string[] = [];
  const skipped = new Set<string>();

  for (const name of group.required) {
    const { implied } = dimensionGroup(universe, [name]);
    const follows = (other: string): boolean => implied.includes(other);
    const rest = sources.filter((source) =>
      source.kind !== "records" || withFields.has(source.element) ||
      !(source.element === name || follows(source.element))
    );
    // Foreign keys vouch for the value in every source but a list.
    const vouched = rest.some((source) => source.kind !== "list" && dimensionsIn(universe, source).includes(name));
    const unused = !implied.some((other) => mentioned.has(other)) &&
      !rest.some((source) => dimensionsIn(universe, source).some(follows));
    const inResult = resultGroup.names.includes(name);
    if (implied.length === 0 || !vouched || !unused || (!inResult && resultGroup.names.some(follows))) continue;
    sources = rest;
    for (const other of implied) skipped.add(other);
    if (inResult) deferred.push(name);
  }

  for (const name of group.names.toReversed()) {
    if (skipped.has(name) || sources.some((source) => dimensionsIn(universe, source).includes(name))) continue;
    if (elementOf(universe, name).kind === "skypix") {
      fail(
        "InvalidQuery",
        `Cannot list "${name}" pixels: they have no table; join datasets, data IDs or regions to them`,
      );
    }
    sources.push(records(name));
  }
  return { sources, deferred };
}
