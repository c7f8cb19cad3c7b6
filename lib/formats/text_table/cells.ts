// From the text of cells to typed columns.
import { fail } from "../../result/mod.ts";
import { allocate, type Column, type ColumnType, type Field, type Slots, ticksOf } from "../table/mod.ts";
import type { TextTable } from "./split.ts";

const INTEGER = /^[-+]?\d{1,20}$/;
const DECIMAL = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;
const NOT_FINITE = /^([-+]?)(?:nan|(inf)(?:inity)?)$/i;
const BOOLEANS = new Map([["true", 1], ["false", 0], ["1", 1], ["0", 0]]);

/** Tells whether text is a whole number of up to 20 digits. */
export function isInteger(text: string): boolean {
  return INTEGER.test(text);
}

/** A float as Python spells it, or undefined. */
export function floatOf(text: string): number | undefined {
  if (DECIMAL.test(text)) return Number(text);
  const [word, sign, infinite] = NOT_FINITE.exec(text) ?? [];
  return word === undefined ? undefined : !infinite ? NaN : sign === "-" ? -Infinity : Infinity;
}

function parserOf({ type, timeUnit = "ns" }: Field): (text: string) => unknown {
  if (type === "string") return (text) => text;
  if (type === "bool") return (text) => BOOLEANS.get(text.toLowerCase());
  if (type === "timestamp") return (text) => ticksOf(text, timeUnit);
  if (type.startsWith("float")) return floatOf;
  const convert = type.endsWith("64") ? BigInt : (text: string): number => Number(text) || 0;
  return (text) => isInteger(text) ? convert(text) : undefined;
}

/** Refuses a cell, by its line. */
export function refuseCell(table: TextTable, row: number, index: number, expected: string): never {
  const { line, cells } = table.rows[row];
  const shown = JSON.stringify(cells[index].length > 60 ? `${cells[index].slice(0, 60)}...` : cells[index]);
  fail("CorruptData", `line ${line} has ${shown} in column "${table.names[index]}", which is not ${expected}`);
}

function isNull(text: string, type: ColumnType): boolean {
  return text === "" || (type === "timestamp" && text === "NaT");
}

/** The column at `index`, of single values. An empty cell is null. */
export function parseColumn(table: TextTable, index: number, field: Field, tidy = (text: string) => text): Column {
  const { rows } = table;
  const parse = parserOf(field);
  const mayRound = field.type.startsWith("float");
  const values = allocate(field.type, rows.length);
  let nulls: Uint8Array | undefined;
  for (let row = 0; row < rows.length; row++) {
    const text = tidy(rows[row].cells[index]);
    if (isNull(text, field.type)) {
      (nulls ??= new Uint8Array(rows.length))[row] = 1;
      continue;
    }
    const value = parse(text);
    if (value !== undefined) (values as Slots)[row] = value;
    if (value === undefined || (!mayRound && values[row] !== value)) {
      refuseCell(table, row, index, `a value of type ${field.type}`);
    }
  }
  return { ...field, values, nulls };
}
