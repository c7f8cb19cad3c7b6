/** Asks the database which tables it has. */
import type { Database } from "./connect.ts";
import { raw, sql } from "./fragment.ts";

/** The names of the tables of the file, or of the PostgreSQL namespace. */
export async function tableNames({ connection, dialect }: Database): Promise<string[]> {
  const query = dialect.name === "sqlite"
    ? "SELECT name FROM sqlite_master WHERE type = 'table'"
    : "SELECT tablename::text FROM pg_tables WHERE schemaname = current_schema()";
  return (await connection.all(raw(query))).map(([name]) => name as string);
}

/** The declared type of each column of a table, in lower case. It is empty if there is no such table. */
export async function columnTypes({ connection, dialect }: Database, table: string): Promise<Map<string, string>> {
  const rows = await connection.all(
    dialect.name === "sqlite" ? sql`SELECT name, type FROM pragma_table_info(${table})` : sql`
      SELECT a.attname::text, format_type(a.atttypid, a.atttypmod)
      FROM pg_attribute a JOIN pg_class c ON c.oid = a.attrelid JOIN pg_namespace n ON n.oid = c.relnamespace
      WHERE c.relname = ${table} AND n.nspname = current_schema() AND a.attnum > 0 AND NOT a.attisdropped`,
  );
  return new Map(rows.map(([name, type]) => [name as string, String(type).toLowerCase()]));
}

/** Tells whether a table exists. */
export async function tableExists(database: Database, table: string): Promise<boolean> {
  return (await columnTypes(database, table)).size > 0;
}
