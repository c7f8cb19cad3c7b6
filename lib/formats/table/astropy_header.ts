// The YAML in which Astropy describes a table: the head of an ECSV file, and an entry in a Parquet file's metadata.
import { fail } from "../../result/mod.ts";
import { isPlainObject } from "../../text/data.ts";
import { formatYaml, parseYaml, tagged } from "../../text/yaml.ts";
import { type Column, compact, type Field, type Table } from "./table.ts";

/** What the header says of one column. */
export interface DescribedColumn extends Pick<Field, "name" | "unit" | "description" | "format" | "metadata"> {
  /** A NumPy type name, or `string`. */
  readonly datatype: string;
  /** For cells that hold JSON: `json`, or the elements' type and the shape, as in `float64[3,null]`. */
  readonly subtype?: string;
}

/** A parsed header. */
export interface AstropyHeader {
  readonly columns: readonly DescribedColumn[];
  readonly metadata: Table["metadata"];
  readonly delimiter: string;
}

/** The key of the metadata under which Astropy says how to rebuild times, coordinates and masks from plain columns. */
export const SERIALIZED_COLUMNS = "__serialized_columns__";

const OBJECT_TAGS = /!(?:astropy\.|numpy\.|!python\/complex)[\w.]*/g;
const COLUMN_TAG = "!astropy.table.SerializedColumn";

function textOf(value: unknown): string | undefined {
  return value === undefined || value === null ? undefined : String(value);
}

function describedColumn(entry: unknown): DescribedColumn {
  if (!isPlainObject(entry) || entry.name === undefined || typeof entry.datatype !== "string") {
    fail("CorruptData", 'each column in the table\'s header needs a "name" and a "datatype"');
  }
  return {
    name: String(entry.name),
    datatype: entry.datatype,
    subtype: textOf(entry.subtype),
    unit: textOf(entry.unit),
    description: textOf(entry.description),
    format: textOf(entry.format),
    metadata: isPlainObject(entry.meta) ? entry.meta : undefined,
  };
}

/** Reads a header. Astropy's own objects become `{ tag, value }`, which is written back as it came. */
export function parseAstropyHeader(yaml: string): AstropyHeader {
  const objects = [...new Set(yaml.match(OBJECT_TAGS))].map((tag) => [tag, (value: unknown) => ({ tag, value })]);
  const tags = {
    ...Object.fromEntries(objects),
    "!!omap": (pairs: unknown) => Object.fromEntries((pairs as object[]).flatMap(Object.entries)),
    "!!python/tuple": (items: unknown) => items,
  };
  const header = parseYaml(yaml, { tags, source: "the table's header" });
  if (!isPlainObject(header) || !Array.isArray(header.datatype)) {
    fail("CorruptData", 'the table\'s header has no list of columns under "datatype"');
  }
  return {
    columns: header.datatype.map(describedColumn),
    metadata: isPlainObject(header.meta) ? header.meta : {},
    delimiter: textOf(header.delimiter) ?? " ",
  };
}

function withTags(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withTags);
  if (!isPlainObject(value) || Object.keys(value).length === 0) return value;
  if (typeof value.tag === "string" && value.tag.match(OBJECT_TAGS)?.[0] === value.tag) {
    return tagged(value.tag, withTags(value.value));
  }
  return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, withTags(entry)]));
}

/** The names of the columns that an entry under `SERIALIZED_COLUMNS` is rebuilt from. */
export function partsOf(recipe: unknown): string[] {
  if (!isPlainObject(recipe)) return [];
  const name = recipe.tag === COLUMN_TAG && isPlainObject(recipe.value) ? recipe.value.name : undefined;
  return typeof name === "string" ? [name] : Object.values(recipe).flatMap(partsOf);
}

/** The metadata without recipes for columns that the table no longer has, on which Astropy would fail. */
export function currentMetadata({ metadata, columns }: Table): Table["metadata"] {
  const { [SERIALIZED_COLUMNS]: recipes, ...rest } = metadata;
  const names = new Set(columns.map((column) => column.name));
  const kept = Object.entries(recipes ?? {}).filter(([, recipe]) => partsOf(recipe).every((name) => names.has(name)));
  return kept.length > 0 ? { ...rest, [SERIALIZED_COLUMNS]: Object.fromEntries(kept) } : rest;
}

function typeNames({ type, timeUnit, shape, offsets }: Column): Pick<DescribedColumn, "datatype" | "subtype"> {
  if (type === "object") return { datatype: "string", subtype: "json" };
  const datatype = type === "timestamp" ? `datetime64[${timeUnit ?? "ns"}]` : type === "binary" ? "string" : type;
  if (!shape && !offsets) return { datatype };
  return { datatype: "string", subtype: `${type === "timestamp" ? "string" : datatype}[${shape ?? "null"}]` };
}

/** Writes a table's header. */
export function formatAstropyHeader(table: Table): string {
  const datatype = table.columns.map((column) => {
    const { name, unit, format, description, metadata } = column;
    return compact({ name, unit, ...typeNames(column), format, description, meta: withTags(metadata) });
  });
  const meta = currentMetadata(table);
  return formatYaml({ datatype, meta: Object.keys(meta).length > 0 ? withTags(meta) : undefined });
}
