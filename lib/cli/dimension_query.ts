/** What `query-data-ids` and `query-dimension-records` have in common. */
import type { Butler } from "../api/butler.ts";
import * as Query from "../api/query.ts";
import type { DataId } from "../dimensions/data_id.ts";
import { type Result, run } from "../result/mod.ts";
import type { Context } from "./context.ts";
import type { Input } from "./definition.ts";
import type { QUERY_DATA_IDS } from "./definitions/queries.ts";
import { UsageError } from "./exit.ts";
import { printRows } from "./output/listing.ts";
import type { Row } from "./output/table.ts";
import { orAll, typesInCollections } from "./repository.ts";
import { blocks, limited } from "./results.ts";

/** What is asked for, and how it is listed. */
export interface DimensionListing<Item> {
  readonly subject: { kind: "dataIds"; dimensions: readonly string[] } | { kind: "records"; element: string };
  readonly columns: readonly string[];
  rowOf(item: Item): Row;
  /** The order without `--order-by`. */
  order(a: Item, b: Item): number;
}

/** Runs the query and prints its rows. An empty result is no failure, but it is explained. */
export async function printDimensionQuery<Item extends Readonly<Record<string, unknown>> = DataId>(
  butler: Butler,
  input: Omit<Input<typeof QUERY_DATA_IDS>, "dimensions">,
  { subject, columns, rowOf, order }: DimensionListing<Item>,
  context: Context,
): Promise<void> {
  const { where, orderBy, offset, format } = input;
  if (offset < 0) throw new UsageError("--offset cannot be negative");
  const collections = orAll(input.collections);
  // As in the reference, a type that the collections lack altogether narrows nothing, unless they lack every one.
  const types = input.datasets.length === 0 ? undefined : await typesInCollections(butler, input.datasets, collections);
  if (types?.length === 0) {
    await printRows(context, format, { columns, batches: [] });
    return context.say(`Nothing matches: the collections have no dataset of type ${input.datasets.join(", ")}.`);
  }
  const request = {
    ...subject,
    where,
    orderBy,
    ...(types && { collections, datasets: types.map(({ name }) => name) }),
  };
  const query = (limit: number | undefined): AsyncIterable<Result<readonly Item[]>> =>
    Query.stream(butler, { ...request, limit, offset }) as AsyncIterable<Result<readonly Item[]>>;
  async function* rows(): AsyncGenerator<Row[]> {
    for await (const items of blocks(limited(query, input.limit, context), format)) {
      yield (orderBy.length > 0 ? items : items.sort(order)).map(rowOf);
    }
  }
  if (await printRows(context, format, { columns, batches: rows() }) > 0) return;
  context.say(["Nothing matches.", ...await run(Query.explain(butler, request))].join("\n"));
}
