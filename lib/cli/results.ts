/** What the listing commands do to a query's rows: cut them at the limit, and sort them as the reference does. */
import type { DataId } from "../dimensions/data_id.ts";
import { dimensionGroup } from "../dimensions/group.ts";
import { elementOf, keyDimensions, type Universe } from "../dimensions/universe.ts";
import { type Result, unwrap } from "../result/mod.ts";
import type { Context } from "./context.ts";
import type { Batches, ListingFormat } from "./output/listing.ts";
import { counted } from "./output/text.ts";

/** More than the default limit, so that only a listing that was asked to be long comes in several blocks. */
const STREAMED_BLOCK = 25_000;

/** Runs a query under `--limit`: none for 0, and a negative one warns if there was more. */
export async function* limited<A>(
  query: (limit: number | undefined) => AsyncIterable<Result<readonly A[]>>,
  limit: number,
  context: Context,
): AsyncGenerator<readonly A[]> {
  let room = limit === 0 ? Infinity : Math.abs(limit);
  for await (const result of query(limit === 0 ? undefined : limit < 0 ? room + 1 : room)) {
    const batch = unwrap(result);
    yield batch.length > room ? batch.slice(0, room) : batch;
    room -= batch.length;
  }
  if (room < 0) context.warn(`Stopped at the limit of ${counted(-limit, "result")}, and there are more: use --limit 0`);
}

/** Gathers items with the same key into blocks to be sorted. A table takes them all; other formats stream. */
export async function* blocks<A>(
  batches: Batches<A>,
  format: ListingFormat,
  keyOf: (item: A) => string = () => "",
): AsyncGenerator<A[]> {
  const most = format === "table" ? Infinity : STREAMED_BLOCK;
  let block: A[] = [];
  for await (const batch of batches) {
    for (const item of batch) {
      if (block.length >= most || (block.length > 0 && keyOf(item) !== keyOf(block[0]))) {
        yield block;
        block = [];
      }
      block.push(item);
    }
  }
  if (block.length > 0) yield block;
}

/** Orders two names or two numbers. */
export function compare(a: string | number | bigint, b: string | number | bigint): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** Orders data IDs by these dimensions. */
export function byDimensions(dimensions: readonly string[]): (a: DataId, b: DataId) => number {
  return (a, b) => {
    for (const name of dimensions) if (a[name] !== b[name]) return compare(a[name], b[name]);
    return 0;
  };
}

/** The columns of a data ID: required dimensions, then implied ones. */
export function dimensionColumns(universe: Universe, dimensions: readonly string[]): string[] {
  const { required, implied } = dimensionGroup(universe, dimensions);
  return [...required, ...implied];
}

/** The order of a table's rows: first by what places them in the sky or in time, then by the other columns. */
export function tableOrder(universe: Universe, columns: readonly string[]): (a: DataId, b: DataId) => number {
  const placing = columns.map((name) => elementOf(universe, name))
    .filter((element) => element.kind === "skypix" || element.spatialFamily || element.temporalFamily);
  return byDimensions([...new Set([...placing.flatMap(keyDimensions), ...columns])]);
}
