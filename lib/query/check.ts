/** Checks a whole query, wherever its value came from, and works out its dimensions and columns. */
import { type DimensionGroup, dimensionGroup } from "../dimensions/group.ts";
import { elementOf, type Universe } from "../dimensions/universe.ts";
import { fail } from "../result/mod.ts";
import { type Column, dimension } from "./expression.ts";
import { fieldsOf, recordColumn } from "./names.ts";
import type { Query, ResultShape } from "./query.ts";
import { checkTest, isOrdered, mistyped, typeOf } from "./typing.ts";
import { columnName, columnsIn, columnsOf, dimensionsOf, testsOf } from "./walk.ts";

/** The dimensions of each dataset type that a query joins. */
export type DatasetGroups = ReadonlyMap<string, DimensionGroup>;

/** What a checked query is about. */
export interface Outline {
  /** All that the rows range over. */
  readonly group: DimensionGroup;
  readonly resultGroup: DimensionGroup;
  /** The values that make up one result, in order. */
  readonly outputs: readonly Column[];
  /** The dataset type of which only the first match counts. */
  readonly findFirst: string | undefined;
}

function groupOfType(groups: DatasetGroups, datasetType: string): DimensionGroup {
  return groups.get(datasetType) ??
    fail("InvalidQuery", `Cannot use dataset type "${datasetType}": it is not joined to the query`);
}

function needs(universe: Universe, groups: DatasetGroups, columns: readonly Column[]): string[] {
  return columns.flatMap((column) =>
    column.kind === "dataset" ? groupOfType(groups, column.datasetType).names : dimensionsOf(universe, column)
  );
}

function namedColumns(universe: Universe, result: ResultShape): readonly Column[] {
  switch (result.kind) {
    case "dataIds":
      return result.dimensions.map(dimension);
    case "records": {
      const element = elementOf(universe, result.element);
      if (element.kind === "skypix") return [dimension(element.name)];
      return [...fieldsOf(universe, element.name).keys()].map((field) => recordColumn(element, field));
    }
    case "datasets":
      return (["dataset_id", "run"] as const).map((field) => ({
        kind: "dataset",
        datasetType: result.datasetType,
        field,
      }));
    case "columns":
      return [...result.dimensions.map(dimension), ...result.columns];
  }
}

/** The dimensions that tell one result from another. */
export function resultGroupOf(universe: Universe, result: ResultShape, groups: DatasetGroups): DimensionGroup {
  return dimensionGroup(universe, needs(universe, groups, namedColumns(universe, result)));
}

function findFirstType(result: ResultShape): string | undefined {
  if (!("findFirst" in result) || !result.findFirst) return undefined;
  if (result.kind === "datasets") return result.datasetType;
  const types = new Set(result.columns.flatMap((column) => column.kind === "dataset" ? [column.datasetType] : []));
  if (types.size !== 1) fail("InvalidQuery", "Cannot find first: the columns must be of exactly one dataset type");
  return [...types][0];
}

/** Refuses a limit or an offset that is not a count. */
export function checkWindow(window: Pick<Query, "limit" | "offset">): void {
  for (const name of ["limit", "offset"] as const) {
    const value = window[name] ?? 0;
    if (Number.isSafeInteger(value) && value >= 0) continue;
    fail("InvalidQuery", `Cannot query: the ${name} must be a whole number, 0 or more, not ${String(value)}`);
  }
}

/** Checks a query whose subselections have been turned into lists. */
export function checkQuery(universe: Universe, query: Query, groups: DatasetGroups): Outline {
  const { selection, result, orderBy } = query;
  checkWindow(query);
  for (const test of testsOf(selection.predicate)) checkTest(universe, test);
  const named = namedColumns(universe, result);
  for (const column of named) typeOf(universe, column);
  const resultGroup = resultGroupOf(universe, result, groups);

  for (const { expression } of orderBy) {
    if (!isOrdered(typeOf(universe, expression))) {
      mistyped(universe, "Cannot order the results: that needs numbers, text or times", expression);
    }
    for (const column of columnsOf(expression)) {
      if (needs(universe, groups, [column]).every((name) => resultGroup.names.includes(name))) continue;
      const among = resultGroup.names.join(", ") || "none";
      fail("InvalidQuery", `Cannot order by "${columnName(column)}": it is not of the results' dimensions (${among})`);
    }
  }

  const group = dimensionGroup(universe, [
    ...new Set([
      ...selection.dimensions,
      ...resultGroup.names,
      ...[...groups.values()].flatMap(({ names }) => names),
      ...selection.dataIdLists.flatMap(({ dimensions }) => dimensions),
      ...needs(universe, groups, columnsIn(selection.predicate)),
    ]),
  ]);
  const outputs = result.kind === "records" ? named : [
    ...[...resultGroup.required, ...resultGroup.implied].map(dimension),
    ...named.filter((column) => column.kind !== "dimension"),
  ];
  return { group, resultGroup, outputs, findFirst: findFirstType(result) };
}
