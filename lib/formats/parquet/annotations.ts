// What Arrow, Astropy, pandas and the reference say about a table in a Parquet file's key-value metadata.
import { fail } from "../../result/mod.ts";
import { parseJson } from "../../text/json.ts";
import { formatAstropyHeader, parseAstropyHeader } from "../table/astropy_header.ts";
import { compact, type Field, sizeOf, type Table } from "../table/mod.ts";
import { type Field as ArrowField, Type } from "./arrow.ts";

/** The key of the writer's Arrow schema. */
export const ARROW_SCHEMA = "ARROW:schema";
const ASTROPY_HEADER = "table_meta_yaml";
const PANDAS = "pandas";
const ASTROPY_INDEX = "lsst::arrow::astropy_pandas_index";
const ROW_COUNT = "lsst::arrow::rowcount";
const SHAPE = "lsst::arrow::shape::";
const TEXT_LENGTHS = ["lsst::arrow::len::", "table::len::"];

type KeyValues = ReadonlyMap<string, string>;

/** What the metadata adds to the bare columns. */
export interface Annotations {
  readonly metadata: Table["metadata"];
  readonly index: readonly string[];
  annotate(field: Field): Field;
}

function isBookkeeping(key: string): boolean {
  return [ARROW_SCHEMA, ASTROPY_HEADER, PANDAS].includes(key) || /^(lsst::arrow|table::len)::/.test(key);
}

function indexOf(keyValues: KeyValues): string[] {
  if (keyValues.has(ASTROPY_INDEX)) return [keyValues.get(ASTROPY_INDEX)!];
  const columns: unknown = (parseJson(keyValues.get(PANDAS) ?? "{}") as Table["metadata"]).index_columns;
  return Array.isArray(columns) ? columns.filter((column) => typeof column === "string") : [];
}

function shapeOf(stored: ArrowField | undefined, keyValues: KeyValues): number[] | undefined {
  if (stored?.type.typeId !== Type.FixedSizeList) return undefined;
  const shape = keyValues.get(SHAPE + stored.name)?.match(/\d+/g)?.map(Number);
  return shape && sizeOf(shape) === stored.type.stride ? shape : [stored.type.stride];
}

/** Reads the metadata. With `skipAstropy`, its YAML header, which can be large, is not parsed. */
export function readAnnotations(
  keyValues: KeyValues,
  written: readonly ArrowField[],
  skipAstropy: boolean,
): Annotations {
  try {
    const stored = new Map(written.map((field) => [field.name, field]));
    const yaml = skipAstropy ? undefined : keyValues.get(ASTROPY_HEADER);
    const header = yaml ? parseAstropyHeader(yaml) : undefined;
    const described = new Map(header?.columns.map((column) => [column.name, column]));
    return {
      metadata: { ...Object.fromEntries([...keyValues].filter(([key]) => !isBookkeeping(key))), ...header?.metadata },
      index: indexOf(keyValues),
      annotate(field: Field): Field {
        const [arrow, astropy] = [stored.get(field.name), described.get(field.name)];
        return compact({
          ...field,
          shape: shapeOf(arrow, keyValues),
          unit: arrow?.metadata?.get("unit") || astropy?.unit,
          description: arrow?.metadata?.get("description") || astropy?.description,
          format: astropy?.format,
          metadata: astropy?.metadata,
          timeZone: arrow?.type.typeId === Type.Timestamp ? arrow.type.timezone ?? undefined : field.timeZone,
        });
      },
    };
  } catch (thrown) {
    fail("CorruptData", "the Parquet file's description of its columns is damaged", thrown);
  }
}

function pandasMetadata(index: readonly string[]): string {
  const columns = index.map((name) => ({
    name: /^__index_level_\d+__$/.test(name) ? null : name,
    field_name: name,
    pandas_type: "object",
    numpy_type: "object",
    metadata: null,
  }));
  return JSON.stringify({ index_columns: index, column_indexes: [], columns });
}

/** The metadata with which the reference rebuilds the table as Arrow, Astropy, NumPy or pandas. */
export function writeAnnotations(table: Table): Map<string, string> {
  // Astropy reads its header; Arrow and pandas see only plain pairs of text.
  const keyValues = new Map<string, string>();
  for (const [key, value] of Object.entries(table.metadata)) {
    if (typeof value === "string" && !isBookkeeping(key)) keyValues.set(key, value);
  }
  keyValues.set(ROW_COUNT, String(table.rowCount)).set(ASTROPY_HEADER, formatAstropyHeader(table));
  if (table.index) keyValues.set(PANDAS, pandasMetadata(table.index));
  for (const { name, type, shape, values, offsets } of table.columns) {
    if (shape && shape.length > 1) keyValues.set(SHAPE + name, `(${shape.join(", ")})`);
    if ((type === "string" || type === "binary") && !shape && !offsets) {
      const longest = (values as string[]).reduce((most, value) => Math.max(most, value.length), 1);
      for (const prefix of TEXT_LENGTHS) keyValues.set(prefix + name, String(longest));
    }
  }
  return keyValues;
}
