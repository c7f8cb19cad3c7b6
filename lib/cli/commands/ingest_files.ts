import * as Butler from "../../api/butler.ts";
import * as Resource from "../../api/resource.ts";
import * as Uri from "../../api/uri.ts";
import type { DatasetType } from "../../datasets/dataset.ts";
import { dimensionGroup } from "../../dimensions/group.ts";
import { elementOf, type Universe } from "../../dimensions/universe.ts";
import { butlerError, type Effect, fail, run, unwrap } from "../../result/mod.ts";
import { findBadItem } from "../bad_row.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { INGEST_FILES } from "../definitions/transfers.ts";
import { parseDataId } from "../one_dataset.ts";
import { counted, quotedNames } from "../output/text.ts";
import { intoRun, openRepository } from "../repository.ts";
import { failAtRow, matchHeadings, readRows, type RowsFile } from "../rows_file.ts";

type Options = Input<typeof INGEST_FILES>;

/** What one row says. */
interface Entry extends Butler.DatasetLabel {
  readonly path: Uri.Uri;
}

const ID_GENERATION = { UNIQUE: "unique", DATAID_TYPE: "dataId", DATAID_TYPE_RUN: "dataIdAndRun" } as const;

/** The data ID key of each column after the first, such as `detector` or `exposure.obs_id`, if it has one. */
function keysOfColumns(universe: Universe, type: DatasetType, table: RowsFile): (string | undefined)[] {
  const alternates = type.dimensions.flatMap((name) => elementOf(universe, name).keys.map((k) => `${name}.${k.name}`));
  return matchHeadings({ ...table, columns: table.columns.slice(1) }, [...type.dimensions, ...alternates]);
}

function readEntries(
  universe: Universe,
  type: DatasetType,
  table: RowsFile,
  options: Options,
  context: Context,
): Entry[] {
  const common = parseDataId(options.dataId, "--data-id");
  for (const name of Object.keys(common)) elementOf(universe, name);
  const keys = keysOfColumns(universe, type, table);
  const given = [...keys, ...Object.keys(common)].map((key) => key?.split(".")[0]);
  const missing = dimensionGroup(universe, type.dimensions).required.filter((name) => !given.includes(name));
  if (missing.length > 0) {
    const reason = `no column and no --data-id gives ${quotedNames(missing)}`;
    const hint = `Its columns are ${quotedNames(table.columns)}, and the first one names the files.`;
    fail("InvalidDataId", `Cannot ingest from "${table.name}": ${reason}\n${hint}`);
  }
  const unused = table.columns.slice(1).filter((_, index) => keys[index] === undefined);
  if (unused.length > 0) {
    context.warn(`Ignoring columns that are no dimensions of "${type.name}": ${quotedNames(unused)}`);
  }

  const root = options.prefix
    ? unwrap(Resource.resolve(options.prefix, { ...context.access, forceDirectory: true }))
    : undefined;
  return table.rows.map(({ cells: [file, ...cells] }, row) => {
    const path = typeof file === "string" ? Resource.resolve(file, { ...context.access, root }) : undefined;
    if (path?._tag !== "Right") failAtRow(table, row, path?.left ?? butlerError("InvalidArgument", "it names no file"));
    const values = cells.flatMap((cell, index) => keys[index] === undefined ? [] : [[keys[index], cell]]);
    return { path: path.right, type: type.name, dataId: { ...Object.fromEntries(values), ...common } };
  });
}

function byFile(entries: readonly Entry[], formatter: string | undefined): Butler.IngestItem[] {
  const groups = Map.groupBy(entries, ({ path }) => unwrap(Uri.format(path)));
  return Array.from(groups.values(), (datasets) => ({ path: datasets[0].path, formatter, datasets }));
}

export default async function ingestFiles(options: Options, context: Context): Promise<void> {
  await using butler = await openRepository(options.repo, context, { writable: true });
  const type = await run(Butler.datasetType(butler, options.datasetType));
  const table = await readRows(options.tableFile, context);
  const entries = readEntries(butler.universe, type, table, options, context);
  const { signal, onProgress } = context.work("Ingesting");
  const ingest = (into: Butler.Butler, some: readonly Entry[], how: Butler.IngestOptions): Effect<unknown> =>
    Butler.ingest(into, byFile(some, options.formatter || undefined), {
      run: options.run,
      idGeneration: ID_GENERATION[options.idGenerationMode],
      recordSizes: options.trackFileAttrs,
      signal,
      ...how,
    });

  await intoRun(butler, options.run, async (into) => {
    const result = await ingest(into, entries, { transfer: options.transfer, onProgress })();
    if (result._tag === "Right") return;
    // A direct ingest makes the same checks, and moves no file.
    const trial: Butler.IngestOptions = { transfer: "direct", recordSizes: true };
    const bad = await findBadItem(into, entries, result.left, (inner, some) => ingest(inner, some, trial));
    if (bad !== undefined) failAtRow(table, bad.index, bad.error);
    throw result.left;
  });
  context.say(`Ingested ${counted(entries.length, "dataset")} into "${options.run}".`);
}
