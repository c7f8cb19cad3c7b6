/** Creates tables. Most processes never do, so this is loaded on first use. */
import type { DimensionGroup } from "../../dimensions/group.ts";
import { fail, withContext } from "../../result/mod.ts";
import type { RegistryContext } from "../context.ts";
import { quote, raw, sql } from "../sql/fragment.ts";
import { insertRows } from "../sql/insert.ts";
import { tableExists, tableNames } from "../sql/inspect.ts";
import { artifactTable, calibsTable, tagsTable } from "./dataset_tables.ts";
import { creationScript } from "./ddl.ts";
import { dimensionTables } from "./dimension_tables.ts";
import { staticTables } from "./static_tables.ts";
import type { Table } from "./table.ts";

/** Creates tables, each of which comes after those that it refers to. */
export async function createTables({ connection, dialect }: RegistryContext, tables: readonly Table[]): Promise<void> {
  if (tables.length > 0) await connection.runScript(creationScript(dialect.name, tables));
}

/** The tables of a new repository, in that order. */
export function initialTables({ universe, layout }: RegistryContext): Table[] {
  return [...dimensionTables(universe), ...staticTables(universe, layout)];
}

/** Makes the namespace and the extension that the reference insists on, asking for no right that is not needed. */
async function preparePostgresql({ connection }: RegistryContext, namespace: string | undefined): Promise<void> {
  await connection.all(raw("SELECT pg_advisory_xact_lock(hashtext('butler: create a registry'))"));
  if ((await connection.all(raw("SELECT 1 FROM pg_extension WHERE extname = 'btree_gist'"))).length === 0) {
    await connection.runScript("CREATE EXTENSION btree_gist SCHEMA public").catch((thrown) => {
      throw withContext("Cannot create the registry: ask an administrator to run CREATE EXTENSION btree_gist", thrown);
    });
  }
  if (namespace === undefined) return;
  const found = await connection.all(sql`SELECT 1 FROM pg_namespace WHERE nspname = ${namespace}`);
  if (found.length === 0) await connection.runScript(`CREATE SCHEMA ${quote(namespace)}`);
}

/** Creates the tables of a new repository, in a database or namespace that has none. */
export async function createSchema(context: RegistryContext, namespace: string | undefined): Promise<void> {
  if (context.dialect.name === "postgresql") await preparePostgresql(context, namespace);
  if ((await tableNames(context)).length > 0) {
    fail("AlreadyExists", "Cannot create the registry: its database, or its namespace there, already has tables");
  }
  await createTables(context, initialTables(context));
}

/** Creates whichever of a dataset type's tables are missing. */
export async function ensureDatasetTables(
  context: RegistryContext,
  group: DimensionGroup,
  tags: string,
  calibs: string | null,
): Promise<void> {
  const { universe, layout } = context;
  const wanted = [tagsTable(universe, layout, tags, group)];
  if (calibs !== null) wanted.push(calibsTable(universe, layout, calibs, group));
  for (const table of wanted) {
    if (await tableExists(context, table.name)) continue;
    // Foreign keys lock the tables that they point at. Writers of datasets take this one first, so do the same.
    if (context.dialect.name === "postgresql") {
      await context.connection.runScript("LOCK TABLE dataset IN SHARE ROW EXCLUSIVE MODE");
    }
    await createTables(context, [table]);
  }
}

/** Creates a datastore's table of records if it is missing. */
export async function ensureArtifactTable(context: RegistryContext, name: string): Promise<void> {
  // Another writer that is doing the same waits on this row.
  await insertRows(context, "opaque_meta", [{ name: "table_name", type: "string" }], [[name]], "skip");
  if (!await tableExists(context, name)) await createTables(context, [artifactTable(name)]);
}
