/** Listings of datasets: a table for each dataset type, as the reference prints them. */
import * as Butler from "../../api/butler.ts";
import * as Uri from "../../api/uri.ts";
import type { DatasetRef } from "../../datasets/dataset.ts";
import { run, unwrap } from "../../result/mod.ts";
import type { Context } from "../context.ts";
import { blocks, compare, dimensionColumns, tableOrder } from "../results.ts";
import { type Batches, type ListingFormat, printListing, type Section } from "./listing.ts";
import type { Cell, Row } from "./table.ts";

/** How to list datasets. */
export interface DatasetListing {
  readonly format: ListingFormat;
  /** The patterns of the dataset types that may come, whose dimensions are the columns of a CSV file. */
  readonly types: readonly string[];
  /** Keeps the order in which they come. */
  readonly ordered?: boolean;
  readonly showUri?: boolean;
}

function rowOf(ref: DatasetRef, dimensions: readonly string[]): Cell[] {
  const row: Cell[] = [ref.type, ref.run, ref.id];
  for (const name of dimensions) row.push(ref.dataId[name] ?? null);
  return row;
}

/** Rows with URIs, by type: a dataset that is stored in parts has a row under `type.component` for each. */
async function rowsWithUris(butler: Butler.Butler, refs: DatasetRef[], dimensions: string[]): Promise<Row[][]> {
  const found = await run(Butler.getManyUris(butler, refs, { predict: true }));
  const rows = refs.flatMap((ref, index) => {
    const { primary, components } = found[index];
    const parts = Object.entries(components).map(([name, uri]) => ({ type: `${ref.type}.${name}`, uri }));
    return [...(primary ? [{ type: ref.type, uri: primary }] : []), ...parts]
      .map(({ type, uri }) => [...rowOf({ ...ref, type }, dimensions), unwrap(Uri.format(uri))]);
  });
  return [...Map.groupBy(rows, ([type]) => String(type))].sort(([a], [b]) => compare(a, b)).map(([, group]) => group);
}

/** Prints datasets that come a type at a time. */
export async function printDatasets(
  butler: Butler.Butler,
  batches: Batches<DatasetRef>,
  { format, types, ordered, showUri }: DatasetListing,
  context: Context,
): Promise<void> {
  const columnsOf = (dimensions: Iterable<string>): string[] =>
    ["type", "run", "id", ...dimensions].concat(showUri ? ["URI"] : []);

  async function* sections(): AsyncGenerator<Section> {
    for await (const refs of blocks(batches, format, (ref) => ref.type)) {
      const dimensions = dimensionColumns(butler.universe, Object.keys(refs[0].dataId));
      const byDataId = tableOrder(butler.universe, dimensions);
      if (!ordered) refs.sort((a, b) => compare(a.run, b.run) || byDataId(a.dataId, b.dataId));
      const tables = showUri ? await rowsWithUris(butler, refs, dimensions) : [refs.map((r) => rowOf(r, dimensions))];
      for (const rows of tables) yield { columns: columnsOf(dimensions), batches: [rows] };
    }
  }

  // A pattern that matches no type is for the search to report.
  const possible = format === "csv" ? await Butler.datasetTypes(butler, types)() : undefined;
  const all = possible?._tag === "Right" ? possible.right : [];
  const columns = columnsOf(new Set(all.flatMap((type) => dimensionColumns(butler.universe, type.dimensions))));
  await printListing(context, format, { columns, sections: sections(), spaced: true });
}
