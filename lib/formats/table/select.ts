import { fail } from "../../result/mod.ts";
import { globToRegExp } from "../../text/glob.ts";
import { didYouMean } from "../../text/suggest.ts";
import type { ReadRequest } from "../format.ts";
import { type Column, fieldOf, makeTable, sizeOf, type Table } from "./table.ts";

function noColumn(name: string, names: readonly string[]): never {
  fail("MissingKey", `the table has no column "${name}"${didYouMean(name, names)}`);
}

/** The names that a `columns` parameter picks, in its order: one name or a list, each of which may be a glob. */
export function matchColumns(names: readonly string[], wanted: unknown): string[] {
  const patterns = typeof wanted === "string" ? [wanted] : wanted;
  if (!Array.isArray(patterns) || patterns.some((pattern) => typeof pattern !== "string")) {
    fail("InvalidArgument", 'the parameter "columns" must be a name or a list of names');
  }
  if (patterns.length === 0) return [...names];
  const known = new Set(names);
  const matches = patterns.flatMap((pattern: string) => {
    if (known.has(pattern)) return [pattern];
    const glob = globToRegExp(pattern);
    const found = names.filter((name) => !name.startsWith("__") && glob.test(name));
    return found.length > 0 ? found : noColumn(pattern, names);
  });
  return [...new Set(matches)];
}

/** The column of that name. */
export function findColumn({ columns }: Table, name: string): Column {
  return columns.find((column) => column.name === name) ?? noColumn(name, columns.map((column) => column.name));
}

/** A table with only some columns. Their values are shared, not copied. */
export function selectColumns(table: Table, wanted: unknown): Table {
  const byName = new Map(table.columns.map((column) => [column.name, column]));
  const columns = matchColumns([...byName.keys()], wanted).map((name) => byName.get(name)!);
  return makeTable(table.rowCount, columns, table.metadata, table.index);
}

function sliceColumn(column: Column, start: number, end: number): Column {
  const { values, offsets, shape } = column;
  const [from, to] = [start, end].map((row) => offsets ? offsets[row] : row * sizeOf(shape));
  return {
    ...column,
    values: ArrayBuffer.isView(values) ? values.subarray(from, to) : values.slice(from, to),
    nulls: column.nulls?.subarray(from, to),
    nullRows: column.nullRows?.subarray(start, end),
    offsets: offsets?.subarray(start, end + 1).map((offset) => offset - from),
  };
}

/** The rows from `start` up to `end`, counted as `Array.slice` counts. */
export function sliceRows(table: Table, start = 0, end: number = table.rowCount): Table {
  const [from, to] = [start, end].map((row) => {
    if (!Number.isInteger(row)) fail("InvalidArgument", `a row number must be a whole number, not ${row}`);
    return row < 0 ? Math.max(0, table.rowCount + row) : Math.min(row, table.rowCount);
  });
  const count = Math.max(0, to - from);
  const columns = table.columns.map((column) => sliceColumn(column, from, from + count));
  return makeTable(count, columns, table.metadata, table.index);
}

/** Answers a request from a table that is already in memory. */
export function answerFromTable(table: Table, { component, parameters }: ReadRequest): unknown {
  if (component === "rowcount") return table.rowCount;
  if (component === "columns") return table.columns.map((column) => column.name);
  if (component === "schema") return table.columns.map(fieldOf);
  return parameters?.columns === undefined ? table : selectColumns(table, parameters.columns);
}
