/** Creates and opens registries. */
import { type ConfigData, EMPTY_CONFIG, isMapping, toConfig } from "../config/value.ts";
import type { LedgerName } from "../datasets/ledger.ts";
import { buildUniverse } from "../dimensions/build_universe.ts";
import type { Universe } from "../dimensions/universe.ts";
import { fail } from "../result/mod.ts";
import { formatJson, parseJson } from "../text/json.ts";
import { atomically, type Layout } from "./context.ts";
import { type Attributes, checkManagers, layoutOf, makeLayout, managerAttributes } from "./managers.ts";
import type { Registry } from "./registry.ts";
import { connect, type Database } from "./sql/connect.ts";
import { raw } from "./sql/fragment.ts";
import { insertRows } from "./sql/insert.ts";
import { columnTypes, tableNames } from "./sql/inspect.ts";
import type { ConnectOptions } from "./sql/port.ts";
import { makeRegistry } from "./sql_registry.ts";

export type { ChainEdit, OnExistingRecord, Registry } from "./registry.ts";

/** What a new registry is made from. */
export interface CreateRegistryOptions extends Pick<ConnectOptions, "variable"> {
  /** The whole butler configuration, with `<butlerRoot>` resolved. */
  readonly config: ConfigData;
  readonly universe: Universe;
  /** The datastores whose tables to make at once. */
  readonly ledgers: readonly LedgerName[];
}

/** How to open a registry. */
export interface OpenRegistryOptions extends Pick<ConnectOptions, "variable"> {
  /** The whole butler configuration, with `<butlerRoot>` resolved. */
  readonly config: ConfigData;
  readonly writable: boolean;
}

const UNIVERSE_ATTRIBUTE = "config:dimensions.json";

function section(config: ConfigData, key: string): ConfigData {
  return isMapping(config[key]) ? config[key] : EMPTY_CONFIG;
}

async function closingOnFailure(database: Database, open: () => Promise<Registry>): Promise<Registry> {
  try {
    return await open();
  } catch (thrown) {
    await database.connection.close();
    throw thrown;
  }
}

/** Creates every table in one transaction, and gives the registry, open and writable. */
export async function createRegistry(
  { config, universe, ledgers, variable }: CreateRegistryOptions,
): Promise<Registry> {
  const settings = section(config, "registry");
  const attributes = managerAttributes(section(settings, "managers"));
  attributes.set(UNIVERSE_ATTRIBUTE, formatJson(universe.config));
  const { createSchema, ensureArtifactTable } = await import("./schema/mod.ts");
  const database = await connect(settings, { writable: true, create: true, variable });
  return closingOnFailure(database, async () => {
    const context = { ...database, universe, layout: layoutOf(attributes) };
    await atomically(context, async (tx) => {
      await createSchema(tx, settings.namespace?.toString());
      const columns = [{ name: "name", type: "string" }, { name: "value", type: "string" }] as const;
      await insertRows(tx, "butler_attributes", columns, [...attributes]);
      for (const { table } of ledgers) await ensureArtifactTable(tx, table);
    });
    const tables = new Set(ledgers.map(({ table }) => table));
    return makeRegistry(context, { writable: true, unknownManagers: new Map(), tables });
  });
}

/** The layout under managers that we do not know, going by the columns that they made. */
async function observedLayout(database: Database, unknown: ReadonlyMap<string, string>): Promise<Layout> {
  const columns = await columnTypes(database, "dataset");
  if (!/char|uuid/.test(columns.get("id") ?? "") || !(columns.has("run_name") || columns.has("run_id"))) {
    const names = [...unknown.values()].join('", "');
    fail("UnsupportedSchema", `Cannot open the registry: the tables of "${names}" have an unknown layout; migrate it`);
  }
  return makeLayout(columns.has("run_name"), columns.get("ingest_date") === "bigint" ? "nanoseconds" : "timestamp");
}

function storedUniverse(attributes: Attributes): Universe {
  const json = attributes.get(UNIVERSE_ATTRIBUTE) ??
    fail("UnsupportedSchema", `Cannot open the registry: it has no attribute "${UNIVERSE_ATTRIBUTE}"`);
  return buildUniverse(toConfig(parseJson(json, { source: UNIVERSE_ATTRIBUTE })));
}

/** Opens a registry as its database describes itself. This writes nothing. */
export async function openRegistry({ config, writable, variable }: OpenRegistryOptions): Promise<Registry> {
  const settings = section(config, "registry");
  const database = await connect(settings, { writable, variable });
  return closingOnFailure(database, async () => {
    const tables = new Set(await tableNames(database));
    if (!tables.has("butler_attributes")) {
      const place = settings.namespace ? `the namespace "${settings.namespace}"` : "its database";
      fail("NotARepository", `Cannot open the registry: ${place} has no table "butler_attributes"`);
    }
    const rows = await database.connection.all(raw("SELECT name, value FROM butler_attributes"));
    const attributes = new Map(rows as [string, string][]);
    const unknownManagers = checkManagers(attributes);
    const isKnown = !unknownManagers.has("collections") && !unknownManagers.has("datasets");
    const layout = isKnown ? layoutOf(attributes) : await observedLayout(database, unknownManagers);
    const context = { ...database, universe: storedUniverse(attributes), layout };
    return makeRegistry(context, { writable, unknownManagers, tables });
  });
}
