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
import { wholeNumber } from "../number_cells.ts";
import { parseDataId } from "../one_dataset.ts";
import { counted, quotedNames } from "../output/text.ts";
import { remedied } from "../remedy.ts";
import { intoRun, openRepository } from "../repository.ts";
import { failAtRow, matchHeadings, readRows, type RowsFile } from "../rows_file.ts";

type Options = Input<typeof INGEST_FILES>;

/** What one row says. */
interface Entry extends Butler.DatasetLabel {
  readonly path: Uri.Uri;
  readonly isRelative: boolean;
}

const ID_GENERATION = { UNIQUE: "unique", DATAID_TYPE: "dataId", DATAID_TYPE_RUN: "dataIdAndRun" } as const;

/** What the columns of a table stand for. */
interface Layout {
  readonly fileColumn: number;
  /** The data ID key of each other column, such as `detector` or `exposure.obs_id`, if it has one. */
  readonly keys: readonly (string | undefined)[];
  readonly isInteger: readonly boolean[];
}

/** The first column names the files. If it is a dimension's, the only other column does, or one that is named so. */
function layoutOf(universe: Universe, type: DatasetType, table: RowsFile): Layout {
  const known = new Map(type.dimensions.flatMap((name) => {
    const { keys } = elementOf(universe, name);
    return [[name, keys[0]] as const, ...keys.map((key) => [`${name}.${key.name}`, key] as const)];
  }));
  const keys = matchHeadings(table, [...known.keys()]);
  const others = [...keys.keys()].filter((index) => keys[index] === undefined);
  const named = others.filter((index) => others.length === 1 || /file|path|ur[il]/i.test(table.columns[index]));
  const fileColumn = keys[0] !== undefined && named.length === 1 ? named[0] : 0;
  keys[fileColumn] = undefined;
  return { fileColumn, keys, isInteger: keys.map((key) => known.get(key!)?.type === "int") };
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
  const { fileColumn, keys, isInteger } = layoutOf(universe, type, table);
  const given = [...keys, ...Object.keys(common)].map((key) => key?.split(".")[0]);
  const missing = dimensionGroup(universe, type.dimensions).required.filter((name) => !given.includes(name));
  if (missing.length > 0) {
    const reason = `no column and no --data-id gives ${quotedNames(missing)}`;
    const hint = `Its columns are ${quotedNames(table.columns)}, and "${table.columns[fileColumn]}" names the files.`;
    fail("InvalidDataId", `Cannot ingest from "${table.name}": ${reason}\n${hint}`);
  }
  const unused = table.columns.filter((_, index) => index !== fileColumn && keys[index] === undefined);
  if (unused.length > 0) {
    context.warn(`Ignoring columns that are no dimensions of "${type.name}": ${quotedNames(unused)}`);
  }

  const root = options.prefix
    ? unwrap(Resource.resolve(options.prefix, { ...context.access, forceDirectory: true }))
    : undefined;
  return table.rows.map(({ cells }, row) => {
    const file = cells[fileColumn];
    const path = typeof file === "string" ? Resource.resolve(file, { ...context.access, root }) : undefined;
    if (path?._tag !== "Right") failAtRow(table, row, path?.left ?? butlerError("InvalidArgument", "it names no file"));
    const values = cells.flatMap((cell, index) =>
      keys[index] ? [[keys[index], isInteger[index] ? wholeNumber(cell) : cell]] : []
    );
    const dataId = { ...Object.fromEntries(values), ...common };
    return { path: path.right, isRelative: !/^([/~$]|\w+:)/.test(String(file)), type: type.name, dataId };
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
      skipExisting: options.skipExisting,
      signal,
      ...how,
    });

  await intoRun(butler, options.run, async (into) => {
    const result = await ingest(into, entries, { transfer: options.transfer, onProgress })();
    if (result._tag === "Right") return;
    // A direct ingest makes the same checks, and moves no file.
    const trial: Butler.IngestOptions = { transfer: "direct", recordSizes: true };
    const bad = await findBadItem(into, entries, result.left, (inner, some) => ingest(inner, some, trial));
    if (bad === undefined) throw result.left;
    const isRelative = options.prefix === undefined && entries[bad.index].isRelative;
    const remedies = isRelative
      ? { NotFound: "Relative paths start from the working directory, or from --prefix." }
      : {};
    failAtRow(table, bad.index, remedied(bad.error, remedies));
  });
  const subject = counted(entries.length, "dataset");
  context.say(
    options.skipExisting ? `"${options.run}" has all ${subject}.` : `Ingested ${subject} into "${options.run}".`,
  );
}
