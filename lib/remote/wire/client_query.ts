/** Writes a query as the protocol has it, and reads its results. */
import type { DatasetType } from "../../datasets/dataset.ts";
import { nameUuid } from "../../datasets/ids.ts";
import { dimensionGroup } from "../../dimensions/group.ts";
import type { Universe } from "../../dimensions/universe.ts";
import { checkQuery, type Outline } from "../../query/check.ts";
import { fieldsOf } from "../../query/names.ts";
import type { Query, ResultRow } from "../../query/query.ts";
import { typeOf } from "../../query/typing.ts";
import { columnName } from "../../query/walk.ts";
import { encodeExpression, encodePredicate } from "./client_predicate.ts";
import { decodeDataId, decodeRecord, decodeRef, decodeValue, type Fields, type WireRef } from "./client_values.ts";

/** A query on its way to a server. The protocol has no offset, and the limit is left to the sender. */
export interface WireQuery {
  /** The `query` of a request. */
  readonly inputs: Fields;
  /** Its `result_spec`. */
  readonly spec: Fields;
  /** Makes a result of one row of a page. */
  readonly decodeRow: (row: never) => unknown;
}

type Types = ReadonlyMap<string, DatasetType>;
type Result = Pick<WireQuery, "spec" | "decodeRow">;

function encodeInputs(universe: Universe, { selection }: Query, { group }: Outline, types: Types): Fields {
  const uploads = selection.dataIdLists.map(({ dimensions, rows }, index) => (
    { type: "upload", key: nameUuid(`list ${index}`), dimensions, rows }
  ));
  const searches = selection.datasets.map((
    { datasetType, collections },
  ) => [datasetType, { collections, dimensions: types.get(datasetType)!.dimensions }]);
  return {
    tree: {
      dimensions: group.names,
      datasets: Object.fromEntries(searches),
      any_dataset: null,
      data_coordinate_uploads: Object.fromEntries(uploads.map(({ key, dimensions }) => [key, dimensions])),
      materializations: {},
      predicate: encodePredicate(universe, selection.predicate),
      // The selection has its defaults already, and was checked for missing governors.
      validateGovernorConstraints: false,
    },
    default_data_id: { dataId: {} },
    additional_query_inputs: uploads,
  };
}

/** A row has the data ID, then fields in the universe's order, then fields of datasets by name. */
function generalResult(universe: Universe, { resultGroup, outputs, findFirst }: Outline): Result {
  const wanted = new Set(outputs.flatMap((column) => column.kind === "field" ? [columnName(column)] : []));
  const ofElements = resultGroup.elements.map((element) =>
    [element, [...fieldsOf(universe, element).keys()].filter((field) => wanted.has(`${element}.${field}`))] as const
  ).filter(([, fields]) => fields.length > 0);
  const byType = Map.groupBy(outputs.filter((column) => column.kind === "dataset"), (column) => column.datasetType);
  const ofDatasets = [...byType.keys()].sort().map((type) =>
    [type, [...new Set(byType.get(type)!.map(({ field }) => field))].sort()] as const
  );
  const order = [
    ...resultGroup.required,
    ...resultGroup.implied,
    ...[...ofElements, ...ofDatasets].flatMap(([owner, fields]) => fields.map((field) => `${owner}.${field}`)),
  ];
  const cells = outputs.map((column) => (
    { name: columnName(column), type: typeOf(universe, column), at: order.indexOf(columnName(column)) }
  ));
  return {
    spec: {
      result_type: "general",
      dimensions: resultGroup.names,
      dimension_fields: Object.fromEntries(ofElements),
      dataset_fields: Object.fromEntries(ofDatasets),
      find_first: findFirst !== undefined,
    },
    decodeRow: (row: readonly unknown[]): ResultRow =>
      Object.freeze(Object.fromEntries(cells.map(({ name, type, at }) => [name, decodeValue(type, row[at])]))),
  };
}

function encodeResult(universe: Universe, { result }: Query, outline: Outline, types: Types): Result {
  const dimensions = outline.resultGroup.names;
  switch (result.kind) {
    case "dataIds":
      return {
        spec: { result_type: "data_coordinate", dimensions },
        decodeRow: (row: { dataId: Fields }) => decodeDataId(universe, outline.resultGroup, row.dataId),
      };
    case "records":
      return {
        spec: { result_type: "dimension_record", element: result.element },
        decodeRow: (row: { record: Fields }) => decodeRecord(universe, result.element, row.record),
      };
    case "datasets":
      return {
        spec: {
          result_type: "dataset_ref",
          dataset_type_name: result.datasetType,
          dimensions,
          storage_class_name: types.get(result.datasetType)!.storageClass,
          find_first: result.findFirst,
        },
        decodeRow: (row: WireRef) => decodeRef(universe, row),
      };
    case "columns":
      return generalResult(universe, outline);
  }
}

/** Checks and writes a query that has no subselections. `types` are the dataset types that it joins. */
export function encodeQuery(universe: Universe, query: Query, types: Types): WireQuery {
  const groups = new Map(Array.from(types, ([name, type]) => [name, dimensionGroup(universe, type.dimensions)]));
  const outline = checkQuery(universe, query, groups);
  const { spec, decodeRow } = encodeResult(universe, query, outline, types);
  const order_by = query.orderBy.map(({ expression, descending }) => {
    const operand = encodeExpression(universe, expression);
    return descending ? { expression_type: "reversed", operand } : operand;
  });
  return { inputs: encodeInputs(universe, query, outline, types), spec: { ...spec, order_by }, decodeRow };
}
