/** Reads what a request wants made of a selection, and writes the pages of those results. */
import type { DatasetRef, DatasetType } from "../../datasets/dataset.ts";
import type { DataId } from "../../dimensions/data_id.ts";
import { type DimensionGroup, dimensionGroup } from "../../dimensions/group.ts";
import type { DataIdRecords, DimensionRecord } from "../../dimensions/record.ts";
import { elementOf, type Universe } from "../../dimensions/universe.ts";
import type { Query, ResultShape } from "../../query/query.ts";
import { generalResult } from "./server_general.ts";
import { at, type Input, integer, items, oneOf, optional, text, texts, truth } from "./server_input.ts";
import { decodeExpression } from "./server_predicate.ts";
import { dataIdText, pageText, recordText, refWriter } from "./server_values.ts";

/** One kind of result. */
export interface ResultWriter {
  readonly result: ResultShape;
  /** The dimensions of each result. */
  readonly group?: DimensionGroup;
  /** A batch of the engine's results, with the records of each if they were asked for. */
  page(batch: readonly never[], records?: readonly DataIdRecords[]): string;
}

/** All of a query but its selection, and how to write its results. */
export interface ResultSpec extends ResultWriter, Pick<Query, "orderBy" | "limit"> {
  readonly withRecords: boolean;
}

type Maker = (spec: Input, universe: Universe, typeOf: TypeFinder) => ResultWriter | Promise<ResultWriter>;
type TypeFinder = (name: string) => Promise<DatasetType>;

const MAKERS: Readonly<Record<string, Maker>> = {
  data_coordinate(spec, universe): ResultWriter {
    const group = dimensionGroup(universe, texts(at(spec, "dimensions")));
    return {
      result: { kind: "dataIds", dimensions: group.names },
      group,
      page: (batch: readonly DataId[], records) =>
        pageText("data_coordinate", batch.map((dataId, index) => dataIdText(universe, dataId, records?.[index]))),
    };
  },
  dimension_record(spec, universe): ResultWriter {
    const element = elementOf(universe, text(at(spec, "element"))).name;
    return {
      result: { kind: "records", element },
      page: (batch: readonly DimensionRecord[]) =>
        pageText("dimension_record", batch.map((record) => recordText(universe, element, record))),
    };
  },
  async dataset_ref(spec, universe, typeOf): Promise<ResultWriter> {
    const type = await typeOf(text(at(spec, "dataset_type_name")));
    const write = refWriter(universe, type);
    return {
      result: { kind: "datasets", datasetType: type.name, findFirst: truth(at(spec, "find_first")) },
      group: dimensionGroup(universe, type.dimensions),
      page: (batch: readonly DatasetRef[], records) =>
        pageText("dataset_ref", batch.map((ref, index) => write(records ? { ...ref, records: records[index] } : ref))),
    };
  },
  general: generalResult,
};

/** A request's `result_spec`. */
export async function decodeResultSpec(
  spec: Input,
  universe: Universe,
  typeOf: TypeFinder,
): Promise<ResultSpec> {
  const orderBy = items(at(spec, "order_by", [])).map((term) => {
    const descending = at(term, "expression_type").value === "reversed";
    return { expression: decodeExpression(universe, descending ? at(term, "operand") : term), descending };
  });
  return {
    ...await oneOf(at(spec, "result_type"), MAKERS)(spec, universe, typeOf),
    orderBy,
    limit: optional(at(spec, "limit"), decodeLimit),
    withRecords: truth(at(spec, "include_dimension_records", false)),
  };
}

export function decodeLimit(input: Input): number {
  return Math.min(Number(integer(input)), Number.MAX_SAFE_INTEGER);
}
