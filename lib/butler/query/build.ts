/** Turns a request into query values. */
import type { DatasetType } from "../../datasets/dataset.ts";
import { type DimensionGroup, dimensionGroup } from "../../dimensions/group.ts";
import { elementOf, isDimension, type Universe } from "../../dimensions/universe.ts";
import { resultGroupOf } from "../../query/check.ts";
import { fixedDimensions } from "../../query/constraints.ts";
import { and, type Column } from "../../query/expression.ts";
import { openGovernors, withGovernors } from "../../query/governors.ts";
import { resolveColumn, type Scope } from "../../query/names.ts";
import { freezeQuery, type Query, type ResultShape, type Selection } from "../../query/query.ts";
import { conjuncts } from "../../query/walk.ts";
import { readWhere } from "../../query/where.ts";
import { requireDatasetType } from "../dataset_types.ts";
import { collectionsToSearch, defaultDataId } from "../defaults.ts";
import { type Butler, type SearchEntry, sessionOf } from "../session.ts";
import { checkRequest, dataIdTerms, during, toDataIdList, toNames, toOrderTerms } from "./options.ts";
import type { QueryRequest } from "./request.ts";
import { expandCollections, typesToQuery } from "./searches.ts";

/** Names with no prefix are looked for among the dimensions that the other columns name outright. */
function toColumns(universe: Universe, names: readonly string[], datasetTypes: readonly string[]): Column[] {
  const owners = names.map((name) => name.split(".")[0]).filter((name) => isDimension(universe, name));
  const scope: Scope = { universe, group: dimensionGroup(universe, owners), datasetTypes };
  return [...new Set(names)].map((name) => during(`Cannot select "${name}"`, () => resolveColumn(scope, name)));
}

function shapeOf(universe: Universe, request: QueryRequest, datasetTypes: readonly string[]): ResultShape {
  switch (request.kind) {
    case "datasets":
      return { kind: "datasets", datasetType: datasetTypes[0], findFirst: request.findFirst ?? true };
    case "dataIds": {
      const names = toNames(request.dimensions, "the dimensions");
      return {
        kind: "dataIds",
        dimensions: during("Cannot query data IDs", () => dimensionGroup(universe, names)).names,
      };
    }
    case "records":
      return {
        kind: "records",
        element: during("Cannot query records", () => elementOf(universe, String(request.element))).name,
      };
    case "rows": {
      const columns = toColumns(universe, toNames(request.columns, "the columns"), datasetTypes);
      return { kind: "columns", dimensions: [], columns, findFirst: request.findFirst ?? false };
    }
  }
}

async function buildQuery(
  butler: Butler,
  request: QueryRequest,
  types: readonly DatasetType[],
  collections: readonly SearchEntry[] | undefined,
): Promise<Query> {
  const { universe } = butler;
  const groups = new Map<string, DimensionGroup>(
    types.map((type) => [type.name, dimensionGroup(universe, type.dimensions)]),
  );
  const datasetTypes = [...groups.keys()];
  const result = shapeOf(universe, request, datasetTypes);
  const scope: Scope = { universe, group: resultGroupOf(universe, result, groups), datasetTypes };
  const predicate = and([
    ...dataIdTerms(scope, request.dataId ?? {}),
    readWhere(scope, request.where ?? "", request.bind),
  ]);
  const listed = request.joinDataIds === undefined ? [] : [
    toDataIdList(universe, request.joinDataIds, {
      ...await defaultDataId(butler),
      ...Object.fromEntries(fixedDimensions(conjuncts(predicate)).values),
    }),
  ];
  const joined = [...types, ...listed].flatMap(({ dimensions }) => dimensions);
  const selection: Selection = {
    dimensions: dimensionGroup(universe, [...scope.group.names, ...joined]).names,
    datasets: datasetTypes.map((datasetType) => ({
      datasetType,
      collections: collectionsToSearch(butler, datasetType, collections),
    })),
    dataIdLists: listed,
    subselections: [],
    predicate,
  };
  const open = openGovernors(universe, selection).length > 0;
  return freezeQuery({
    selection: open ? withGovernors(universe, selection, await defaultDataId(butler), true) : selection,
    result,
    orderBy: toOrderTerms(scope, request.orderBy),
    limit: request.limit,
    offset: request.offset,
  });
}

/** The queries for a request: one, or for datasets one for each type. Each has the request's limit and offset. */
export async function buildQueries(butler: Butler, request: QueryRequest): Promise<Query[]> {
  const { catalog } = sessionOf(butler);
  checkRequest(request);
  const findFirst = request.kind === "datasets"
    ? request.findFirst ?? true
    : request.kind === "rows" && request.findFirst;
  const collections = await expandCollections(butler, request.collections, Boolean(findFirst));
  const joined: DatasetType[] = [];
  for (const name of toNames(request.datasets, '"datasets"')) joined.push(await requireDatasetType(catalog, name));
  if (request.kind !== "datasets") return [await buildQuery(butler, request, joined, collections)];
  const queries: Query[] = [];
  for (const type of await typesToQuery(butler, request.types, collections)) {
    queries.push(await buildQuery(butler, request, [type, ...joined], collections));
  }
  return queries;
}
