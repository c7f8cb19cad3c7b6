/** The SQL table behind each source of a plan, with the indexes that the schema gives it. */
import { elementOf, fieldOfDimension, keyDimensions } from "../../dimensions/universe.ts";
import { restrictionBy } from "../../query/constraints.ts";
import type { Predicate } from "../../query/expression.ts";
import type { Estimate, Index } from "../../query/join_order.ts";
import type { Search } from "../../query/searches.ts";
import { dimensionsIn, type Source } from "../../query/sources.ts";
import { columnsIn } from "../../query/walk.ts";
import type { TimespanSql } from "../sql/dialect.ts";
import { type ValueType, valueTypeOf } from "../sql/encoding.ts";
import { identifier, join, raw, type Sql, sql, type SqlValue } from "../sql/fragment.ts";
import type { StoredDatasetType } from "../stored_types.ts";
import { MAX_TIME, MIN_TIME } from "../../time/mod.ts";
import type { Schema } from "./conditions.ts";

/** What a statement is written from, besides its plan. */
export interface Facts extends Schema {
  readonly types: ReadonlyMap<string, StoredDatasetType>;
  /** About how many rows a table has. */
  rowsOf(table: string): number;
  /** About how many datasets a search covers. */
  datasetsIn(search: Search): number;
}

export interface Table extends Estimate {
  /** A name or a subquery, without the alias. */
  readonly from: Sql;
  /** The column of each variable: dimensions, and names that start with `#`. */
  readonly columns: ReadonlyMap<string, string>;
  /** The values that variables of its own must have. */
  readonly held: ReadonlyMap<string, { readonly type: ValueType; readonly values: readonly SqlValue[] }>;
  /** Whether it has so many indexes that SQLite must be kept from all but the chosen one. */
  readonly steered: boolean;
  /** A dataset's validity range. */
  readonly validity?: (alias: string) => TimespanSql;
}

/** The variable for a column of a dataset search. */
export function datasetVariable(datasetType: string, column: "type" | "collection" | "id"): string {
  return `#${column} ${datasetType}`;
}

/** The table that says which sky pixels an element's regions touch. */
export function overlapTable(element: string): string {
  return `${element}_skypix_overlap`;
}

const SCATTERED = 3;
const BANDS = 6;

/** How many values a dimension has, given those that it requires. One governor value has most rows, as a rule. */
function spreadOf(facts: Facts, name: string, tableRows: number): number {
  const element = facts.universe.elements.get(name);
  if (element === undefined || element.kind === "skypix") return 4 * Math.sqrt(tableRows);
  if (element.governor || element.viewOf !== undefined) return element.governor ? 1 : BANDS;
  const above = element.requires.reduce((product, other) => product * spreadOf(facts, other, tableRows), 1);
  return Math.max(1, facts.rowsOf(name) / above);
}

/** The index on each foreign key to a dimension. */
function foreignKeys(facts: Facts, dimensions: readonly string[], rows: number): Index[] {
  return dimensions.flatMap((name) => {
    const element = facts.universe.elements.get(name);
    if (element?.kind !== "dimension" || element.viewOf !== undefined) return [];
    return [{ variables: keyDimensions(element), least: element.requires.length + 1, rows, rowCost: SCATTERED }];
  });
}

/** A table with a column named after each of its dimensions, and no index. */
function plainTable(facts: Facts, from: Sql, dimensions: readonly string[], rows: number): Table {
  return {
    from,
    rows,
    columns: new Map(dimensions.map((name) => [name, name])),
    spread: new Map(dimensions.map((name) => [name, spreadOf(facts, name, rows)])),
    indexes: [{ variables: dimensions, least: 0, rows, rowCost: 1 }],
    enumerable: [],
    held: new Map(),
    steered: false,
  };
}

function enumerable({ universe }: Facts, dimensions: readonly string[]): string[] {
  return dimensions.filter((name) =>
    universe.elements.get(name)?.kind === "dimension" && !elementOf(universe, name).viewOf
  );
}

function recordsTable(facts: Facts, source: Source & { readonly kind: "records" }, terms: readonly Predicate[]): Table {
  const element = elementOf(facts.universe, source.element);
  const { name, viewOf } = element;
  const dimensions = dimensionsIn(facts.universe, source);
  if (viewOf !== undefined) {
    const keys = join(dimensions.map((each) => identifier(each)));
    return plainTable(facts, sql`(SELECT DISTINCT ${keys} FROM ${identifier(viewOf)})`, dimensions, BANDS);
  }
  const all = facts.rowsOf(name);
  const rows = terms.reduce((left, term) => {
    if (!columnsIn(term).every((column) => column.kind === "field" && column.element === name)) return left;
    const restriction = restrictionBy(term);
    if (restriction?.column.kind !== "field" || !restriction.listed) return left / 4;
    const { field } = restriction.column;
    return element.keys.some((key) => key.name === field) ? Math.min(left, restriction.count) : left / 10;
  }, all);
  return {
    ...plainTable(facts, identifier(name), dimensions, rows),
    columns: new Map(dimensions.map((each) => [each, fieldOfDimension(element, each)])),
    indexes: [
      { variables: keyDimensions(element), least: 0, rows: all, rowCost: 1 },
      ...foreignKeys(facts, [...element.requires, ...element.implies], all),
    ],
  };
}

function pixelsTable(facts: Facts, source: Source & { readonly kind: "pixels" }): Table {
  const { universe } = facts;
  const keys = keyDimensions(elementOf(universe, source.element));
  const rows = facts.rowsOf(overlapTable(source.element));
  const table = plainTable(facts, identifier(overlapTable(source.element)), [...keys, source.pixel], rows);
  const { level } = elementOf(universe, universe.commonSkypix).skypix!;
  const own = ["system", "level"].map((column) => `#${column} ${source.element} ${source.pixel}`);
  return {
    ...table,
    columns: new Map([...table.columns, [source.pixel, "skypix_index"], [own[0], "skypix_system"], [
      own[1],
      "skypix_level",
    ]]),
    spread: new Map([...table.spread, [own[0], 1], [own[1], 1]]),
    held: new Map([
      [own[0], { type: "string", values: [universe.commonSkypix.slice(0, -String(level).length)] }],
      [own[1], { type: "int", values: [level] }],
    ]),
    indexes: [
      { variables: [...own, ...keys, source.pixel], least: 2, rows, rowCost: 1 },
      { variables: [...own, source.pixel, ...keys], least: 3, rows, rowCost: 1 },
      ...foreignKeys(facts, keys, rows),
    ],
    enumerable: enumerable(facts, keys),
    steered: true,
  };
}

function listTable(facts: Facts, { dimensions, rows }: Source & { readonly kind: "list" }): Table {
  const typed = dimensions.map((name) => ({ name, type: valueTypeOf(elementOf(facts.universe, name).keys[0]) }));
  // The casts give the columns an affinity, without which SQLite cannot index them.
  const cells = typed.map(({ name, type }) =>
    sql`CAST(${identifier(name)} AS ${raw(type === "int" ? "BIGINT" : "TEXT")}) AS ${identifier(name)}`
  );
  const from = sql`(SELECT DISTINCT ${join([raw("1 AS _one"), ...cells])} FROM ${
    facts.dialect.rows(typed, rows)
  } listed)`;
  return plainTable(facts, from, dimensions, Math.max(1, rows.length));
}

function datasetsTable(facts: Facts, search: Search): Table {
  const { dialect, layout } = facts;
  const { id: typeId, tagsTable, calibsTable, group: { required } } = facts.types.get(search.datasetType)!;
  const [type, collection, id] = (["type", "collection", "id"] as const).map((each) =>
    datasetVariable(search.datasetType, each)
  );
  const kinds = Map.groupBy(search.collections, (each) => each.type === "CALIBRATION" ? calibsTable! : tagsTable);
  const [name] = kinds.keys();
  const always = { begin: raw(String(MIN_TIME)), end: raw(String(MAX_TIME)) };
  const validityIn = (table: string, alias: string): TimespanSql =>
    table === tagsTable ? always : dialect.timespan(alias);
  const rows = facts.datasetsIn(search);
  const plain = plainTable(facts, identifier(name), required, rows);
  const table: Table = {
    ...plain,
    columns: new Map([...plain.columns, [collection, layout.collectionColumn], [id, "dataset_id"], [
      type,
      "dataset_type_id",
    ]]),
    spread: new Map([...plain.spread, [collection, search.collections.length], [id, rows], [type, 1]]),
  };
  if (kinds.size === 1) {
    const keys = search.collections.map(({ key }) => key);
    return {
      ...table,
      held: new Map([[type, { type: "int", values: [typeId] }], [collection, {
        type: layout.collectionKeyType,
        values: keys,
      }]]),
      indexes: [
        { variables: [collection, type], least: 2, rows, rowCost: 1 },
        { variables: [type, collection, ...required], least: 3, rows, rowCost: SCATTERED },
        { variables: [id], least: 1, rows, rowCost: SCATTERED },
        ...foreignKeys(facts, required, Math.max(rows, facts.rowsOf(name))),
      ],
      enumerable: enumerable(facts, required),
      steered: true,
      validity: (alias) => validityIn(name, alias),
    };
  }
  const parts = [...kinds].map(([part, collections]) => {
    const { begin, end } = validityIn(part, "part");
    const keys = collections.map(({ key }) => key);
    return sql`SELECT ${
      join([...table.columns.values()].map((column) => identifier(column)))
    }, ${begin} AS _begin, ${end} AS _end
      FROM ${identifier(part)} part WHERE dataset_type_id = ${dialect.value("int", typeId)}
      AND ${dialect.isIn(identifier(layout.collectionColumn), layout.collectionKeyType, keys)}`;
  });
  const validity = (alias: string): TimespanSql => ({
    begin: identifier(alias, "_begin"),
    end: identifier(alias, "_end"),
  });
  return { ...table, from: sql`(${join(parts, " UNION ALL ")})`, validity };
}

/** The table for a source. The terms serve only to guess how many of its rows will pass. */
export function tableFor(facts: Facts, source: Source, terms: readonly Predicate[]): Table {
  switch (source.kind) {
    case "records":
      return recordsTable(facts, source, terms);
    case "pixels":
      return pixelsTable(facts, source);
    case "list":
      return listTable(facts, source);
    case "datasets":
      return datasetsTable(facts, source);
  }
}
