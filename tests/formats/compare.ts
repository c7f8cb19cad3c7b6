// Compares our tables with what tests/reference/tables.py describes.
import assert from "node:assert/strict";
import * as Formats from "../../lib/api/formats.ts";
import { run, unwrap } from "../../lib/result/mod.ts";
import { parseJson } from "../../lib/text/json.ts";
import { python } from "../support/reference.ts";

export interface Description {
  cells: Record<string, unknown[]>;
  types: Record<string, string>;
  index?: string[];
  meta?: Record<string, unknown>;
  notes?: Record<string, string[]>;
}

export async function described(name: string, ...args: unknown[]) {
  return parseJson(await python(name, ...args)) as Description;
}

export async function readTable(path: string, options?: Formats.DecodeOptions) {
  return await run(Formats.read(path, options)) as Formats.Table;
}

export function rowsOf(table: unknown) {
  return unwrap(Formats.rows(table as Formats.Table));
}

export function cellsOf(table: Formats.Table) {
  const rows = rowsOf(table);
  const plain = (cell: unknown) => cell instanceof Uint8Array ? [...cell] : cell;
  return Object.fromEntries(table.columns.map(({ name }) => [name, rows.map((row) => plain(row[name]))]));
}

export function typesOf(table: Formats.Table) {
  return Object.fromEntries(table.columns.map(({ name, type }) => [name, type]));
}

/** Checks what a table made by `tables.astropy_table` holds besides its cells. */
export function assertAstropyNotes(table: Formats.Table) {
  const { unit, description, format } = unwrap(Formats.column(table, "flux"));
  assert.deepEqual([unit, description, format], ["nJy", "PSF flux: é", ".3f"]);
  assert.deepEqual(unwrap(Formats.column(table, "matrix")).shape, [2, 3]);
  const { survey, depth, tracts } = table.metadata;
  assert.deepEqual([survey, depth, tracts], ["wide", { r: 27.5 }, [1, 2n ** 60n]]);
}
