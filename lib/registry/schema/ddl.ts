/** The statements that create a table, with the names that the reference gives to constraints and indexes. */
import { blake2b } from "npm:@noble/hashes@2.5.1/blake2.js";
import { MAX_TIME, MIN_TIME } from "../../time/mod.ts";
import type { Dialect } from "../sql/dialect.ts";
import { quote } from "../sql/fragment.ts";
import { LONGEST_CHECKED_STRING } from "../sql/encoding.ts";
import type { Column, Table } from "./table.ts";

type Engine = Dialect["name"];

const LONGEST_POSTGRESQL_NAME = 63;

/** A name from its parts. One that is too long for PostgreSQL ends in a hash of the whole. */
function entityName(engine: Engine, ...parts: readonly string[]): string {
  const name = parts.join("_");
  if (engine === "sqlite" || name.length <= LONGEST_POSTGRESQL_NAME) return quote(name);
  const hash = blake2b(new TextEncoder().encode(name), { dkLen: 4 }).toHex();
  return quote(`${name.slice(0, LONGEST_POSTGRESQL_NAME - hash.length - 1)}_${hash}`);
}

const TYPES: Readonly<Record<Exclude<Column["type"], "timespan">, Readonly<Record<Engine, string>> | string>> = {
  serial: { sqlite: "INTEGER", postgresql: "BIGINT" },
  smallint: "SMALLINT",
  int: "BIGINT",
  float: "FLOAT",
  bool: "BOOLEAN",
  string: "TEXT",
  varchar: "VARCHAR",
  uuid: { sqlite: "CHAR(32)", postgresql: "UUID" },
  timestamp: { sqlite: "TIMESTAMP DEFAULT CURRENT_TIMESTAMP", postgresql: "TIMESTAMP DEFAULT now()" },
};

function isChecked({ type, length }: Column): boolean {
  return type === "string" && length !== undefined && length <= LONGEST_CHECKED_STRING;
}

function columnDefinitions(engine: Engine, column: Column): string[] {
  const { name, type, nullable } = column;
  if (type === "timespan") {
    const otherwise = (value: unknown): string => nullable ? "" : ` DEFAULT ${value} NOT NULL`;
    if (engine === "postgresql") return [`${quote(name)} INT8RANGE${otherwise("'(,)'::int8range")}`];
    return [`${name}_begin BIGINT${otherwise(MIN_TIME)}`, `${name}_end BIGINT${otherwise(MAX_TIME)}`];
  }
  const spelling = isChecked(column) ? `VARCHAR(${column.length})` : TYPES[type];
  return [`${quote(name)} ${typeof spelling === "string" ? spelling : spelling[engine]}${nullable ? "" : " NOT NULL"}`];
}

function list(columns: readonly string[]): string {
  return `(${columns.map(quote).join(", ")})`;
}

function constraints(engine: Engine, table: Table): string[] {
  const named = (...parts: string[]): string => `CONSTRAINT ${entityName(engine, ...parts)}`;
  // SQLite ignores the length of a VARCHAR.
  const checks = table.columns.filter((column) => engine === "sqlite" && isChecked(column)).map(({ name, length }) =>
    `${named(table.name, "len", name)} CHECK (length(${quote(name)})<=${length} AND length(${quote(name)})>=1)`
  );
  const unique = (table.unique ?? []).map((columns) =>
    `${named(table.name, "unq", ...columns)} UNIQUE ${list(columns)}`
  );
  const foreign = (table.foreignKeys ?? []).map(({ columns, table: other, target, cascade }) =>
    `${named("fkey", table.name, other, ...target, ...columns)} FOREIGN KEY${list(columns)} ` +
    `REFERENCES ${quote(other)} ${list(target)}${cascade ? " ON DELETE CASCADE" : ""}`
  );
  return [`PRIMARY KEY ${list(table.primaryKey)}`, ...checks, ...unique, ...foreign];
}

function indexes(engine: Engine, table: Table): string[] {
  const covered = new Set([table.primaryKey, ...table.unique ?? []].map(String));
  const index = (kind: string, columns: readonly string[]): string[] => {
    if (covered.has(String(columns))) return [];
    covered.add(String(columns));
    return [
      `CREATE INDEX ${entityName(engine, table.name, kind, ...columns)} ON ${quote(table.name)} ${list(columns)}`,
    ];
  };
  const spelled = (name: string): string[] =>
    name === "timespan" && engine === "sqlite" ? ["timespan_begin", "timespan_end"] : [name];
  return [
    ...(table.indexes ?? []).flatMap((columns) => index("idx", columns.flatMap(spelled))),
    ...(table.foreignKeys ?? []).flatMap(({ columns }) => index("fkidx", columns)),
  ];
}

/** A script that creates tables, each of which comes after those that it refers to. */
export function creationScript(engine: Engine, tables: readonly Table[]): string {
  return tables.flatMap((table) => {
    const sequences = table.columns.filter(({ type }) => type === "serial" && engine === "postgresql")
      .map(({ name }) => `CREATE SEQUENCE ${entityName(engine, table.name, "seq", name)}`);
    const parts = [
      ...table.columns.flatMap((column) => columnDefinitions(engine, column)),
      ...constraints(engine, table),
    ];
    return [
      ...sequences,
      `CREATE TABLE ${quote(table.name)} (\n\t${parts.join(",\n\t")}\n)`,
      ...indexes(engine, table),
    ];
  }).join(";\n");
}
