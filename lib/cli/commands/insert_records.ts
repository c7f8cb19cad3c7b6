import type * as Butler from "../../api/butler.ts";
import * as Dimensions from "../../api/dimensions.ts";
import { elementOf, recordFields } from "../../dimensions/universe.ts";
import { butlerError, type Effect, unwrap } from "../../result/mod.ts";
import { findBadItem } from "../bad_row.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { INSERT_RECORDS } from "../definitions/repository.ts";
import { UsageError } from "../exit.ts";
import { counted } from "../output/text.ts";
import { openRepository } from "../repository.ts";
import { failAtRow, matchHeadings, readRows, type RowsFile } from "../rows_file.ts";

type Fields = Record<string, unknown>;

function readRecords(butler: Butler.Butler, name: string, file: RowsFile): Fields[] {
  const fields = recordFields(butler.universe, elementOf(butler.universe, name));
  const bounds = fields.some(({ type }) => type === "timespan") ? ["timespan_begin", "timespan_end"] : [];
  const known = [...fields.map((field) => field.name), name, ...bounds];
  // The library refuses a heading that is none of these, with a suggestion.
  const names = matchHeadings(file, known).map((match, index) => match ?? file.columns[index]);
  const isFloat = names.map((column) => fields.find((field) => field.name === column)?.type === "float");
  const valueOf = (cell: unknown, index: number): unknown => {
    if (file.decimalCommas && isFloat[index] && typeof cell === "string") return cell.replace(",", ".");
    // YAML reads a time without quotes as a date, which prints as it was written.
    const isDate = [Temporal.PlainDate, Temporal.PlainDateTime, Temporal.Instant].some((kind) => cell instanceof kind);
    return isDate ? String(cell) : cell;
  };
  return file.rows.map(({ cells }) =>
    Object.fromEntries(cells.flatMap((cell, index) => cell === null ? [] : [[names[index], valueOf(cell, index)]]))
  );
}

export default async function insertRecords(input: Input<typeof INSERT_RECORDS>, context: Context): Promise<void> {
  const { element, skipExisting, replace } = input;
  if (skipExisting && replace) throw new UsageError("--skip-existing and --replace contradict each other");
  await using butler = await openRepository(input.repo, context, { writable: true });
  const file = await readRows(input.file, context);
  const records = readRecords(butler, element, file);
  const insert = (into: Butler.Butler, some: readonly Fields[]): Effect<number> =>
    Dimensions.insertRecords(into, element, some, { skipExisting, replace });
  const result = await insert(butler, records)();
  const bad = result._tag === "Left" ? await findBadItem(butler, records, result.left, insert) : undefined;
  // The library numbers the record within the trial's batch of one.
  if (bad) failAtRow(file, bad.index, butlerError(bad.error.kind, bad.error.message.replace(" record 1:", " record:")));
  const written = unwrap(result);
  const kept = written === records.length ? "" : `, and left ${records.length - written} as they were`;
  context.say(`Wrote ${counted(written, `"${element}" record`)}${kept}.`);
}
