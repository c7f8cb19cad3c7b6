/** Reads the protocol's query trees into selections. */
import { type DataId, toKeyValue } from "../../dimensions/data_id.ts";
import { dimensionGroup } from "../../dimensions/group.ts";
import type { Universe } from "../../dimensions/universe.ts";
import type { LiteralValue } from "../../query/expression.ts";
import { withGovernors } from "../../query/governors.ts";
import type { DataIdList, Query, ResultRow, Selection, Subselection } from "../../query/query.ts";
import { columnName } from "../../query/walk.ts";
import { fail } from "../../result/mod.ts";
import {
  at,
  dataId,
  dataIdValue,
  type Input,
  items,
  members,
  oneOf,
  refuse,
  text,
  texts,
  truth,
} from "./server_input.ts";
import { decodePredicate, type Reading } from "./server_predicate.ts";

/** What a server brings to the reading of a query. */
export interface QueryReader {
  readonly universe: Universe;
  /** The most data IDs that a query may bring along, and the most rows of a subquery. */
  readonly mostRows: number;
  /** Runs a subquery. */
  rowsOf(query: Query<"columns">): Promise<ResultRow[]>;
}

/** What the trees of one request share. A tree can name only the inputs that came before it. */
interface Inputs extends QueryReader {
  readonly defaults: DataId;
  readonly uploads: Map<string, DataIdList>;
  readonly materializations: Map<string, Subselection>;
}

function decodeUpload(universe: Universe, upload: Input): DataIdList {
  const { required } = dimensionGroup(universe, texts(at(upload, "dimensions")));
  const rows = items(at(upload, "rows")).map((row) => {
    const values = items(row);
    if (values.length < required.length) refuse(row, `a value for each of ${required.join(", ")}`);
    return required.map((name, index) => toKeyValue(universe, name, dataIdValue(values[index])));
  });
  return { dimensions: required, rows };
}

function named<A>(keys: Input, known: ReadonlyMap<string, A>): A[] {
  return members(keys).map(([key]) =>
    known.get(key) ?? fail("InvalidArgument", `Cannot read the request: it has no query input with the key "${key}"`)
  );
}

function readingWith(inputs: Inputs): Reading {
  const { universe, mostRows, rowsOf } = inputs;
  return {
    universe,
    async valuesIn(tree, column): Promise<(LiteralValue | null)[]> {
      const result = { kind: "columns", dimensions: [], columns: [column], findFirst: false } as const;
      const rows = await rowsOf({
        selection: await decodeTree(tree, inputs),
        result,
        orderBy: [],
        limit: mostRows + 1,
      });
      if (rows.length > mostRows) fail("LimitExceeded", `Cannot query: a subquery has more than ${mostRows} rows`);
      return [...new Set(rows.map((row) => row[columnName(column)] as LiteralValue | null))];
    },
  };
}

async function decodeTree(tree: Input, inputs: Inputs): Promise<Selection> {
  if (at(tree, "any_dataset").value !== undefined) {
    fail("Unsupported", "Cannot query: a tree must name the dataset types that it searches");
  }
  const selection: Selection = {
    dimensions: dimensionGroup(inputs.universe, texts(at(tree, "dimensions"))).names,
    datasets: members(at(tree, "datasets", {})).map(([datasetType, search]) => (
      { datasetType, collections: texts(at(search, "collections")) }
    )),
    dataIdLists: named(at(tree, "data_coordinate_uploads", {}), inputs.uploads),
    subselections: named(at(tree, "materializations", {}), inputs.materializations),
    predicate: await decodePredicate(at(tree, "predicate", { operands: [] }), readingWith(inputs)),
  };
  return withGovernors(
    inputs.universe,
    selection,
    inputs.defaults,
    truth(at(tree, "validateGovernorConstraints", true)),
  );
}

/** The selection of a request's `query`. */
export async function decodeSelection(query: Input, reader: QueryReader): Promise<Selection> {
  const { universe, mostRows } = reader;
  const defaults = dataId(at(at(query, "default_data_id", {}), "dataId", {}));
  const inputs: Inputs = { ...reader, defaults, uploads: new Map(), materializations: new Map() };
  let uploaded = 0;
  for (const input of items(at(query, "additional_query_inputs", []))) {
    const key = text(at(input, "key"));
    if (oneOf(at(input, "type"), { upload: true, materialized: false })) {
      const list = decodeUpload(universe, input);
      uploaded += list.rows.length;
      if (uploaded > mostRows) fail("InvalidQuery", `Cannot query: the server joins at most ${mostRows} data IDs`);
      inputs.uploads.set(key, list);
    } else {
      const selection = await decodeTree(at(input, "tree"), inputs);
      inputs.materializations.set(key, { selection, dimensions: texts(at(input, "dimensions")) });
    }
  }
  return await decodeTree(at(query, "tree"), inputs);
}
