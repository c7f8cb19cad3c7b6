/** Divides the work of a query between the database and the code that reads its rows. */
import type { DataIdValue } from "../dimensions/data_id.ts";
import { dimensionGroup } from "../dimensions/group.ts";
import { elementOf, keyDimensions, type Universe } from "../dimensions/universe.ts";
import { checkQuery } from "./check.ts";
import { fixedDimensions } from "./constraints.ts";
import { type Column, type DatasetField, dimension, dimensionEquals, type Predicate } from "./expression.ts";
import { automaticJoins, planRegions, type RegionTest } from "./overlaps.ts";
import type { OrderTerm, Query } from "./query.ts";
import { hasCalibrations, narrowed, onlyRuns, reasonsForNone, type Search, soleGovernors } from "./searches.ts";
import { chooseSources, type Source } from "./sources.ts";
import { columnName, columnsIn, columnsOf, conjuncts } from "./walk.ts";

/** Values that are read apart from the main statement, once for each key of an element. */
export interface Lookup {
  readonly element: string;
  readonly columns: readonly Column[];
}

export interface Plan {
  /** Why there can be no rows; nothing needs to be run unless this is empty. */
  readonly doomed: readonly string[];
  readonly sources: readonly Source[];
  readonly terms: readonly Predicate[];
  readonly orderBy: readonly OrderTerm[];
  readonly limit: number | undefined;
  readonly offset: number;
  /** The values that make up one result. Each is fixed, in a cell, or looked up. */
  readonly outputs: readonly Column[];
  readonly fixed: ReadonlyMap<string, DataIdValue>;
  /** What the statement selects. A dataset's `collection` is selected as its key. */
  readonly cells: readonly Column[];
  readonly lookups: readonly Lookup[];
  /** How many cells, from the first, hold required dimensions of the result. */
  readonly keyCells: number;
  /** How many cells, from the first, belong to the result. The rest serve the region tests and find-first. */
  readonly resultCells: number;
  readonly regionTests: readonly RegionTest[];
  /** Set if there is more than one dataset to choose from for a data ID. */
  readonly findFirst: Search | undefined;
  /** Whether the statement must drop repeated rows. */
  readonly distinct: boolean;
  /** Whether the statement gives only candidates, and find-first, repeats, offset and limit are left to its reader. */
  readonly sifted: boolean;
}

function datasetColumn(datasetType: string, field: DatasetField): Column {
  return { kind: "dataset", datasetType, field };
}

/** The cell from which a column's value is known: among runs, a dataset's run is the collection it was found in. */
export function cellFor(column: Column, searches: readonly Search[]): Column {
  if (column.kind !== "dataset" || column.field !== "run") return column;
  const search = searches.find(({ datasetType }) => datasetType === column.datasetType)!;
  return onlyRuns(search) ? datasetColumn(column.datasetType, "collection") : column;
}

function unique(columns: readonly Column[]): Column[] {
  return [...new Map(columns.map((column) => [columnName(column), column])).values()];
}

/** Whether a search can match a data ID twice with the same values in these cells. */
function repeats(search: Search, cells: readonly Column[]): boolean {
  const has = (field: DatasetField): boolean =>
    cells.some((cell) => columnName(cell) === columnName(datasetColumn(search.datasetType, field)));
  const toldApart = search.collections.length === 1 || has("collection") || (onlyRuns(search) && has("dataset_id"));
  return hasCalibrations(search) || !toldApart;
}

/** Checks and plans a query whose subselections have been turned into lists. It has a search for each dataset join. */
export function planQuery(universe: Universe, query: Query, allSearches: readonly Search[]): Plan {
  const { selection, orderBy, limit, offset = 0 } = query;
  const groups = new Map(allSearches.map(({ datasetType, group }) => [datasetType, group]));
  const { group, resultGroup, outputs, findFirst: firstType } = checkQuery(universe, query, groups);

  const written = conjuncts(selection.predicate);
  const { values: fixed, contradictions } = fixedDimensions(written);
  const doomed = [...contradictions, ...allSearches.flatMap((search) => reasonsForNone(search, fixed))];
  const searches = allSearches.map((search) => narrowed(search, fixed));
  // A value that the summaries foretell need not be read from each row. The term keeps that true against other writers.
  const foretold = searches.flatMap(soleGovernors).filter(([governor]) => !fixed.has(governor));
  for (const [governor, value] of foretold) fixed.set(governor, value);

  const joined = [
    ...groups.values(),
    ...selection.dataIdLists.map((list) => dimensionGroup(universe, list.dimensions)),
  ];
  const calibrations = allSearches.filter((search) => hasCalibrations(narrowed(search, new Map())));
  const { terms, pixelJoins, regionTests } = planRegions(universe, group, [
    ...written,
    ...foretold.map(([governor, value]) => dimensionEquals(governor, value)),
    ...automaticJoins(universe, group, written, joined, calibrations.map(({ datasetType }) => datasetType)),
  ]);

  const ordering = orderBy.flatMap(({ expression }) => columnsOf(expression));
  const read = [...terms.flatMap(columnsIn), ...ordering, ...outputs.filter(({ kind }) => kind !== "dimension")];
  const { sources, deferred } = chooseSources(universe, group, resultGroup, [
    ...selection.dataIdLists.map((list): Source => ({ kind: "list", ...list })),
    ...searches.map((search): Source => ({ kind: "datasets", ...search })),
    ...pixelJoins.map((join): Source => ({ kind: "pixels", ...join })),
  ], read);
  const lookups = deferred.map((element): Lookup => {
    const { implied } = dimensionGroup(universe, [element]);
    return {
      element,
      columns: outputs.filter((column) => column.kind === "dimension" && implied.includes(column.name)),
    };
  }).filter(({ columns }) => columns.length > 0);

  const findFirst = searches.find((search) =>
    search.datasetType === firstType && (search.collections.length > 1 || hasCalibrations(search))
  );
  const isRead = (column: Column): boolean =>
    column.kind !== "dimension" || !(fixed.has(column.name) || lookups.some(({ columns }) => columns.includes(column)));
  const keys = resultGroup.required.map(dimension).filter(isRead);
  const ofResult = unique([...keys, ...outputs.filter(isRead).map((column) => cellFor(column, searches))]);
  const tested = regionTests.flatMap(({ element, other }) => typeof other === "string" ? [element, other] : [element]);
  const cells = unique([
    ...ofResult,
    ...tested.flatMap((element) => keyDimensions(elementOf(universe, element))).map(dimension).filter(isRead),
    ...(findFirst === undefined ? [] : [datasetColumn(findFirst.datasetType, "collection")]),
  ]);

  const isKnown = (name: string): boolean => fixed.has(name) || cells.some((cell) => columnName(cell) === name);
  const repeated = !group.required.every(isKnown) || searches.some((search) => repeats(search, cells));
  const sifted = regionTests.length > 0 || (findFirst !== undefined && hasCalibrations(findFirst)) ||
    // The statement would keep a result once for each value that it can be ordered by.
    (repeated && ordering.some(({ kind }) => kind === "dataset"));
  return {
    doomed,
    sources,
    terms,
    orderBy,
    limit,
    offset,
    outputs,
    fixed,
    cells,
    lookups,
    keyCells: keys.length,
    resultCells: ofResult.length,
    regionTests,
    findFirst,
    distinct: repeated,
    sifted,
  };
}
