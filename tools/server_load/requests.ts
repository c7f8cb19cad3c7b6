/** Requests as the reference's client sends them. Each number gives another one, so that no answer can be kept. */
import type { Shape } from "../bench/survey.ts";
import { DETECTORS } from "../bench/task.ts";
import type { Load } from "./load.ts";

const DIMENSIONS = ["band", "instrument", "day_obs", "detector", "physical_filter", "visit"];
const DETECTORS_QUERIED = 10;

const key = (dimension: string) => ({ expression_type: "dimension_key", dimension });

function equals(dimension: string, value: string | number) {
  const b = { expression_type: typeof value === "string" ? "string" : "int", value };
  return { predicate_type: "comparison", a: key(dimension), operator: "==", b };
}

function smallQuery(visit: number, start: number) {
  const range = {
    predicate_type: "in_range",
    member: key("detector"),
    start,
    stop: start + DETECTORS_QUERIED,
    step: 1,
  };
  return {
    query: {
      tree: {
        dimensions: DIMENSIONS,
        datasets: { calexp: { collections: ["chain"], dimensions: DIMENSIONS } },
        predicate: { operands: [[equals("instrument", "Cam")], [equals("visit", visit)], [range]] },
      },
      default_data_id: { dataId: {} },
      additional_query_inputs: [],
    },
    result_spec: {
      result_type: "dataset_ref",
      dataset_type_name: "calexp",
      dimensions: DIMENSIONS,
      storage_class_name: "StructuredDataDict",
      find_first: true,
      limit: 20001,
    },
  };
}

export function loadsFor({ visits }: Shape): Load[] {
  const visitOf = (n: number): number => n * 7919 % visits;
  return [{
    title: "`find_dataset` in a chain",
    path: "v1/find_dataset",
    datasets: 1,
    body: (n) =>
      JSON.stringify({
        dataset_type: "calexp",
        data_id: { instrument: "Cam", visit: visitOf(n), detector: n % (DETECTORS - 1) },
        collections: ["chain"],
        timespan: null,
      }),
  }, {
    title: `Find-first query, ${DETECTORS_QUERIED} datasets`,
    path: "v1/query/execute",
    datasets: DETECTORS_QUERIED,
    body: (n) => JSON.stringify(smallQuery(visitOf(n), n % (DETECTORS - DETECTORS_QUERIED - 1))),
  }];
}
