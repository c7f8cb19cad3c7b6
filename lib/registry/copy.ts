/** Copies an SQLite registry into PostgreSQL row by row, so that every ID, date and stored path stays as it is. */
import { checkAborted, during, fail, type WorkOptions } from "../result/mod.ts";
import { atomically, type RegistryContext } from "./context.ts";
import { checkManagers } from "./managers.ts";
import { ensureProvenanceTables, hasProvenanceTables, PROVENANCE_TABLES } from "./provenance_tables.ts";
import { artifactTable, calibsTable, tagsTable } from "./schema/dataset_tables.ts";
import { createSchema, createTables, initialTables } from "./schema/mod.ts";
import type { Table } from "./schema/table.ts";
import type { Database } from "./sql/connect.ts";
import { identifier, join, quote, raw, sql } from "./sql/fragment.ts";
import { cellsOf, type InsertColumn, insertRows } from "./sql/insert.ts";
import { columnTypes, tableNames } from "./sql/inspect.ts";
import { storedDatasetTypes } from "./stored_types.ts";

// By PostgreSQL's names for the types. The others are text.
const CELL_TYPES: Readonly<Record<string, InsertColumn["type"]>> = {
  "bigint": "int",
  "smallint": "int",
  "double precision": "float",
  "boolean": "bool",
  "uuid": "uuid",
  "int8range": "timespan",
  "timestamp without time zone": "timestamp",
};

/** Where the reference's migration tool notes what it has applied. */
const MIGRATIONS: Table = {
  name: "alembic_version",
  columns: [{ name: "version_num", type: "string", length: 32 }],
  primaryKey: ["version_num"],
};

/** The tables that the source has gained since it was created, apart from those of provenance. */
async function laterTables(source: RegistryContext, present: ReadonlySet<string>): Promise<Table[]> {
  const { universe, layout } = source;
  const ofTypes = (await storedDatasetTypes(source)).flatMap(({ group, tagsTable: tags, calibsTable: calibs }) => [
    tagsTable(universe, layout, tags, group),
    ...calibs === undefined ? [] : [calibsTable(universe, layout, calibs, group)],
  ]);
  const ledgers = await source.connection.all(raw("SELECT table_name FROM opaque_meta"));
  return [
    ...new Map(ofTypes.map((table) => [table.name, table])).values(),
    ...ledgers.map(([name]) => artifactTable(name as string)),
    ...present.has(MIGRATIONS.name) ? [MIGRATIONS] : [],
  ];
}

async function refuseWhatWouldBeLost(source: RegistryContext, leftOver: Iterable<string>): Promise<void> {
  const attributes = await source.connection.all(raw("SELECT name, value FROM butler_attributes"));
  for (const [role, className] of checkManagers(new Map(attributes as [string, string][]))) {
    fail("Unsupported", `the tables of its ${role} manager "${className}" are not known to this library`);
  }
  for (const name of leftOver) {
    const [row] = await source.connection.all(sql`SELECT 1 FROM ${identifier(name)} LIMIT 1`);
    if (row !== undefined) fail("Unsupported", `its table "${name}" has rows, and is not known to this library`);
  }
}

async function* copyTable(source: Database, target: Database, table: string): AsyncGenerator<number> {
  const columns = [...await columnTypes(target, table)]
    .map(([name, type]): InsertColumn => ({ name, type: CELL_TYPES[type] ?? "string" }));
  const wanted = new Set(columns.flatMap(cellsOf).map(({ name }) => name));
  for (const name of wanted.symmetricDifference(new Set((await columnTypes(source, table)).keys()))) {
    fail(
      "UnsupportedSchema",
      `its table "${table}" ${wanted.has(name) ? "lacks the" : "has an unknown"} column "${name}"`,
    );
  }
  const query = sql`SELECT ${join([...wanted].map((name) => identifier(name)))} FROM ${identifier(table)}`;
  for await (const rows of source.connection.stream(query)) {
    yield await during(`table "${table}"`, () => insertRows(target, table, columns, rows));
  }
  // The checks of later tables' foreign keys need these statistics as much as queries do.
  await target.connection.runScript(`ANALYZE ${quote(table)}`);
}

/** Makes new keys start after those that were copied. */
async function advanceSequences({ connection }: Database, { name: table, columns }: Table): Promise<void> {
  for (const { name } of columns.filter(({ type }) => type === "serial")) {
    const sequence = sql`${quote(`${table}_seq_${name}`)}::text::regclass`;
    const next = sql`coalesce(max(${identifier(name)}), 0) + 1`;
    await connection.all(sql`SELECT setval(${sequence}, ${next}, false) FROM ${identifier(table)}`);
  }
}

/**
 * Fills an empty namespace in one transaction, and gives the number of rows. Nothing else may use the connection of
 * `source`, because only the commits of other connections are noticed.
 */
export async function copyRegistry(
  source: RegistryContext,
  database: Database,
  namespace: string | undefined,
  { signal, onProgress }: WorkOptions,
): Promise<number> {
  const version = await source.connection.cache();
  const present = new Set(await tableNames(source));
  const later = await laterTables(source, present);
  const tables = [...initialTables(source), ...later];
  const provenance = await hasProvenanceTables(source) ? PROVENANCE_TABLES : [];
  const names = new Set([...tables.map(({ name }) => name), ...provenance]);
  await refuseWhatWouldBeLost(source, [...present.difference(names)].filter((name) => !name.startsWith("sqlite_")));

  async function requireUnchanged(): Promise<void> {
    if (await source.connection.cache() === version) return;
    fail("Conflict", "it was written to meanwhile; stop its writers, and copy it again");
  }

  return await atomically({ ...source, ...database }, async (target) => {
    await createSchema(target, namespace);
    await createTables(target, later);
    if (provenance.length > 0) await ensureProvenanceTables(target);
    let done = 0;
    try {
      for (const name of [...names].filter((name) => present.has(name))) {
        for await (const count of copyTable(source, target, name)) {
          onProgress?.({ unit: "rows", done: done += count });
          checkAborted(signal);
          await requireUnchanged();
        }
      }
    } finally {
      // A write also shows as a broken foreign key, and is the better reason to give.
      await requireUnchanged();
    }
    for (const table of tables) await advanceSequences(target, table);
    return done;
  });
}
