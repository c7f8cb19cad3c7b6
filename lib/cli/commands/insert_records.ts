import type * as Butler from "../../api/butler.ts";
import * as Dimensions from "../../api/dimensions.ts";
import { elementOf, type Field, recordFields } from "../../dimensions/universe.ts";
import { butlerError, type Effect, fail, unwrap } from "../../result/mod.ts";
import { didYouMean } from "../../text/suggest.ts";
import { findBadItem } from "../bad_row.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { INSERT_RECORDS } from "../definitions/repository.ts";
import { UsageError } from "../exit.ts";
import { decimalReader, wholeNumber } from "../number_cells.ts";
import { counted, quotedNames } from "../output/text.ts";
import { remedied } from "../remedy.ts";
import { openRepository } from "../repository.ts";
import { failAtRow, matchHeadings, readRows, type RowsFile } from "../rows_file.ts";

type Fields = Record<string, unknown>;

const REMEDIES = { Conflict: "--skip-existing keeps the records that exist, and --replace overwrites them." };

/** YAML reads a time without quotes as a date, which prints as it was written. */
function dateAsText(cell: unknown): unknown {
  const isDate = [Temporal.PlainDate, Temporal.PlainDateTime, Temporal.Instant].some((kind) => cell instanceof kind);
  return isDate ? String(cell) : cell;
}

/** The library takes a bare number for an MJD, and a spreadsheet's count of days would pass for one. */
function timeAsText(cell: unknown): unknown {
  if (typeof cell === "object" || !/^\d+[.,]\d*$/.test(String(cell))) return dateAsText(cell);
  const remedy = `write a date such as 2024-03-01, or mjd/${cell} if it is an MJD`;
  return fail("InvalidArgument", `the time ${cell} is a bare number; ${remedy}`);
}

/** The field that each column stands for. A heading that is nearly a field's name is refused, and others are ignored. */
function fieldsOfColumns(
  file: RowsFile,
  name: string,
  fields: readonly Field[],
  context: Context,
): (string | undefined)[] {
  const hasSpan = fields.some(({ type }) => type === "timespan");
  const bounds = (prefix: string): string[] => hasSpan ? [`${prefix}_begin`, `${prefix}_end`] : [];
  const known = [...fields.flatMap((field) => field.type === "timespan" ? [] : field.name), ...bounds("timespan")];
  const names = matchHeadings(file, [...known, name, ...bounds("datetime"), ...hasSpan ? ["timespan"] : []]);
  const strays = file.columns.filter((_, index) => names[index] === undefined);
  for (const stray of strays) {
    const hint = didYouMean(stray, known);
    if (hint) fail("InvalidArgument", `Cannot read "${file.name}": "${name}" has no field "${stray}"${hint}`);
  }
  if (strays.length > 0) {
    context.warn(`Ignoring ${quotedNames(strays)}: the fields of "${name}" are ${known.join(", ")}`);
  }
  return names;
}

function readRecords({ universe }: Butler.Butler, name: string, file: RowsFile, context: Context): Fields[] {
  const element = elementOf(universe, name);
  const fields = recordFields(universe, element);
  const names = fieldsOfColumns(file, name, fields, context);
  const types = names.map((key) => (key === name ? element.keys[0] : fields.find((field) => field.name === key))?.type);
  const decimal = decimalReader(file, types.map((type) => type === "float"));
  // The bounds of a timespan are the only columns that are no fields.
  const readers = types.map((type) =>
    type === undefined ? timeAsText : type === "float" ? decimal : type === "int" ? wholeNumber : dateAsText
  );
  return file.rows.map(({ cells }, row) => {
    try {
      const given = cells.flatMap((cell, at) => cell === null || !names[at] ? [] : [[names[at], readers[at](cell)]]);
      return Object.fromEntries(given);
    } catch (thrown) {
      return failAtRow(file, row, thrown);
    }
  });
}

export default async function insertRecords(input: Input<typeof INSERT_RECORDS>, context: Context): Promise<void> {
  const { element, skipExisting, replace } = input;
  if (skipExisting && replace) throw new UsageError("--skip-existing and --replace contradict each other");
  await using butler = await openRepository(input.repo, context, { writable: true });
  const file = await readRows(input.file, context);
  const records = readRecords(butler, element, file, context);
  const insert = (into: Butler.Butler, some: readonly Fields[]): Effect<number> =>
    Dimensions.insertRecords(into, element, some, { skipExisting, replace });
  const result = await insert(butler, records)();
  const bad = result._tag === "Left" ? await findBadItem(butler, records, result.left, insert) : undefined;
  if (bad !== undefined) {
    // The library numbers the record within the trial's batch of one.
    const error = butlerError(bad.error.kind, bad.error.message.replace(" record 1:", " record:"));
    failAtRow(file, bad.index, remedied(error, skipExisting || replace ? {} : REMEDIES));
  }
  const written = unwrap(result);
  const kept = written === records.length ? "" : `, and left ${records.length - written} as they were`;
  context.say(`Wrote ${counted(written, `"${element}" record`)}${kept}.`);
}
