/** The first rows of a table. */
import { cellAt, cellText, type Table } from "../../../formats/table/mod.ts";
import type { Preview, TablePreview } from "../replies.ts";

/** The most stored bytes that one preview decodes. */
export const MOST_DECODED = 256 << 20;
export const TOO_LARGE: Preview = { kind: "note", text: "This is too large to preview." };

const MOST_ROWS = 20;
const MOST_COLUMNS = 40;
const MOST_CHARACTERS = 120;

/** Columns are decoded whole, so of a large table only as many are read as their average size allows. */
export function columnsToRead(names: readonly string[], size: number): string[] {
  return names.slice(0, Math.min(MOST_COLUMNS, Math.floor(names.length * MOST_DECODED / size)));
}

function shortened(text: string): string {
  return text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS)}…` : text;
}

/** `columnCount` is that of the stored table, if this one has only some of its columns. */
export function tablePreview(table: Table, columnCount: number = table.columns.length): TablePreview {
  const columns = table.columns.slice(0, MOST_COLUMNS);
  const rows = Array.from(
    { length: Math.min(table.rowCount, MOST_ROWS) },
    (_, row) => columns.map((column) => shortened(cellText(cellAt(column, row, { shortFloats: true })))),
  );
  const heads = columns.map(({ name, type, unit }) => ({ name, note: unit ? `${type}, ${unit}` : type }));
  return { kind: "table", columns: { items: heads, total: columnCount }, rows: { items: rows, total: table.rowCount } };
}
