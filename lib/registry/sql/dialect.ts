/** What SQLite and PostgreSQL spell differently. Everything here is pure. */
import { MAX_TIME, MIN_TIME, type Timespan } from "../../time/mod.ts";
import { encodeUuid, type ValueType } from "./encoding.ts";
import { identifier, join, quote, raw, type Sql, sql, type SqlValue } from "./fragment.ts";
import type { Row } from "./port.ts";

/** One column of a table of bound rows. */
export interface TypedColumn {
  readonly name: string;
  readonly type: ValueType;
}

/** A timespan as two integer expressions. Both are null if it is; an empty one begins after it ends. */
export interface TimespanSql {
  readonly begin: Sql;
  readonly end: Sql;
}

/** One database's way of writing things. UUIDs are passed with or without hyphens. */
export interface Dialect {
  readonly name: "sqlite" | "postgresql";
  /** One bound value that the database treats as this type. */
  value(type: ValueType, value: SqlValue): Sql;
  /** Whether an expression is one of any number of values, in a statement whose text does not grow with them. */
  isIn(expression: Sql, type: ValueType, values: readonly SqlValue[]): Sql;
  /** Any number of rows as a subquery to give an alias. It also has `_position`, which counts them from 0. */
  rows(columns: readonly TypedColumn[], rows: readonly Row[]): Sql;
  /** The `timespan` of the table with this alias. */
  timespan(alias: string): TimespanSql;
  /** An inner join. On SQLite the table on its left is the outer loop, whatever the planner guesses. */
  readonly orderedJoin: Sql;
  /** The aggregate that joins text with commas. */
  commaSeparated(expression: Sql): Sql;
  /** What to insert into a key column that the database numbers. */
  nextSerial(table: string, column: string): Sql;
}

function encoded(type: ValueType, value: SqlValue): SqlValue {
  return type === "uuid" && value !== null ? encodeUuid(value as string) : value;
}

function toJson(type: ValueType, value: SqlValue): string {
  if (typeof value === "string") return JSON.stringify(encoded(type, value));
  if (typeof value !== "number" || Number.isFinite(value)) return String(value);
  return Number.isNaN(value) ? "null" : value > 0 ? "9e999" : "-9e999";
}

function jsonList(type: ValueType, values: readonly SqlValue[]): string {
  return `[${values.map((value) => toJson(type, value)).join(",")}]`;
}

/** A single row needs no unpacking, and shows the planner its values. */
function oneRow(dialect: Dialect, columns: readonly TypedColumn[], row: Row): Sql {
  const cells = columns.map(({ name, type }, index) =>
    sql`, ${dialect.value(type, row[index])} AS ${identifier(name)}`
  );
  return sql`(SELECT 0 AS _position${join(cells, "")})`;
}

/** SQLite. Lists travel as JSON. */
export const SQLITE: Dialect = {
  name: "sqlite",
  value: (type, value) => type === "float" ? sql`CAST(${value} AS REAL)` : sql`${encoded(type, value)}`,
  isIn: (expression, type, values) =>
    values.length === 1
      ? sql`${expression} = ${SQLITE.value(type, values[0])}`
      : sql`${expression} IN (SELECT value FROM json_each(${jsonList(type, values)}))`,
  rows(columns, rows): Sql {
    if (rows.length === 1) return oneRow(SQLITE, columns, rows[0]);
    if (columns.length === 1) {
      const list = jsonList(columns[0].type, rows.map((row) => row[0]));
      return sql`(SELECT key AS _position, value AS ${identifier(columns[0].name)} FROM json_each(${list}))`;
    }
    const lists = rows.map((row) => `[${columns.map(({ type }, index) => toJson(type, row[index])).join(",")}]`);
    const cells = columns.map(({ name }, index) => `, value ->> ${index} AS ${quote(name)}`).join("");
    return sql`(SELECT key AS _position${raw(cells)} FROM json_each(${`[${lists.join(",")}]`}))`;
  },
  timespan: (alias) => ({ begin: identifier(alias, "timespan_begin"), end: identifier(alias, "timespan_end") }),
  orderedJoin: raw("CROSS JOIN"),
  commaSeparated: (expression) => sql`group_concat(${expression}, ',')`,
  nextSerial: () => raw("NULL"),
};

const POSTGRESQL_TYPES = { int: "bigint", float: "float8", string: "text", bool: "boolean", uuid: "uuid" } as const;

function postgresqlArray(type: ValueType, values: readonly SqlValue[]): Sql {
  const items = values.map((value) => typeof value === "string" ? `"${value.replace(/["\\]/g, "\\$&")}"` : `${value}`);
  return sql`${`{${items.join(",")}}`}::${raw(POSTGRESQL_TYPES[type])}[]`;
}

/** PostgreSQL. Lists travel as arrays, and a timespan is an `int8range` that leaves its open ends out. */
export const POSTGRESQL: Dialect = {
  name: "postgresql",
  value: (type, value) => sql`${value}::${raw(POSTGRESQL_TYPES[type])}`,
  isIn: (expression, type, values) =>
    values.length === 1
      ? sql`${expression} = ${POSTGRESQL.value(type, values[0])}`
      : sql`${expression} = ANY(${postgresqlArray(type, values)})`,
  rows(columns, rows): Sql {
    if (rows.length === 1) return oneRow(POSTGRESQL, columns, rows[0]);
    if (columns.length === 0) {
      return sql`(SELECT generate_series(0, ${POSTGRESQL.value("int", rows.length - 1)}) AS _position)`;
    }
    const arrays = columns.map(({ type }, index) => postgresqlArray(type, rows.map((row) => row[index])));
    const names = join(columns.map(({ name }) => identifier(name)));
    return sql`(SELECT _n - 1 AS _position, ${names} FROM unnest(${join(arrays)}) WITH ORDINALITY AS _r(${names}, _n))`;
  },
  timespan(alias): TimespanSql {
    const range = identifier(alias, "timespan").text;
    const bound = (side: string, ifOpen: bigint, ifEmpty: bigint): Sql =>
      raw(
        `CASE WHEN isempty(${range}) THEN ${ifEmpty} WHEN ${side}_inf(${range}) THEN ${ifOpen} ` +
          `ELSE ${side}(${range}) END`,
      );
    return { begin: bound("lower", MIN_TIME, MAX_TIME), end: bound("upper", MAX_TIME, MIN_TIME) };
  },
  orderedJoin: raw("JOIN"),
  commaSeparated: (expression) => sql`string_agg(${expression}, ',')`,
  nextSerial: (table, column) => sql`nextval(${quote(`${table}_seq_${column}`)}::text::regclass)`,
};

/** A bound timespan. */
export function timespanValue(dialect: Dialect, timespan: Timespan): TimespanSql {
  return { begin: dialect.value("int", timespan.begin), end: dialect.value("int", timespan.end) };
}

/** Whether two timespans share an instant; null if either is. */
export function overlaps(a: TimespanSql, b: TimespanSql): Sql {
  return sql`(${a.end} > ${b.begin} AND ${b.end} > ${a.begin})`;
}
