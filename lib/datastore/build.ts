/** Builds a datastore from the `datastore` section of a repository's configuration, with its defaults merged in. */
import { randomUuid } from "../adapters/environment.ts";
import { DEFAULT_FORMATTERS } from "../config/defaults/formatters.ts";
import { datastoreKind } from "../config/kinds.ts";
import { type ConfigData, type ConfigValue, isList, isMapping } from "../config/value.ts";
import type { Universe } from "../dimensions/universe.ts";
import { fail } from "../result/mod.ts";
import { parse, type Uri } from "../uri/mod.ts";
import { type Constraints, readConstraints } from "./constraints.ts";
import { type Datastore, setting, type Store } from "./datastore.ts";
import { lookupTable } from "./lookup.ts";

/** What a datastore's configuration refers to. */
export interface Surroundings {
  readonly universe: Universe;
  /** Gives the folder that a `root` setting means. */
  readonly resolveRoot: (written: string) => Uri;
}

function textSetting(config: ConfigData, ...keys: string[]): string {
  const value = setting(config, ...keys);
  return typeof value === "string" ? value : fail("InvalidConfig", `a datastore has no "${keys.join(".")}" setting`);
}

function fileStore({ universe, resolveRoot }: Surroundings, config: ConfigData, constraints: Constraints[]): Store {
  const root = textSetting(config, "root");
  const datastore = typeof config.name === "string" ? config.name : `FileDatastore@${root}`;
  return {
    ledgerName: { datastore, table: textSetting(config, "records", "table") },
    root: resolveRoot(root),
    config,
    constraints,
    templates: lookupTable(universe, config.templates),
    formatters: lookupTable(universe, config.formatters),
    disassembled: lookupTable(universe, setting(config, "composites", "disassembled")),
    cacheable: lookupTable(universe, setting(config, "cached", "cacheable")),
  };
}

function memoryStore(around: Surroundings, config: ConfigData, constraints: Constraints[]): Store {
  const id = randomUuid();
  const asFiles = {
    name: `InMemoryDatastore@${id}`,
    root: `mem://${id}/`,
    records: { table: "" },
    templates: { default: "{datasetType}/{id}" },
    formatters: config.formatters ?? DEFAULT_FORMATTERS,
  };
  return { ...fileStore({ ...around, resolveRoot: parse }, asFiles, constraints), memory: new Map() };
}

function chainedStores(around: Surroundings, config: ConfigData, constraints: Constraints[]): Store[] {
  const { datastores, datastore_constraints: perChild } = config;
  if (!isList(datastores)) fail("InvalidConfig", `a chained datastore has no "datastores" list`);
  if (isList(perChild) && perChild.length !== datastores.length) {
    const counts = `${datastores.length} children, and ${perChild.length} entries in "datastore_constraints"`;
    fail("InvalidConfig", `a chained datastore has ${counts}`);
  }
  return datastores.flatMap((child, index) => {
    const own = readConstraints(around.universe, setting(perChild, String(index), "constraints"));
    return storesOf(around, child, [...constraints, own]);
  });
}

function storesOf(around: Surroundings, config: ConfigValue | undefined, inherited: Constraints[]): Store[] {
  if (!isMapping(config)) fail("InvalidConfig", `the "datastore" section is not a mapping`);
  const kind = datastoreKind(config.cls);
  const constraints = [...inherited, readConstraints(around.universe, config.constraints)];
  if (kind === "file") return [fileStore(around, config, constraints)];
  if (kind === "chained") return chainedStores(around, config, constraints);
  if (kind === "memory") return [memoryStore(around, config, constraints)];
  if (kind === "null") return [];
  return fail("Unsupported", `the datastore class "${config.cls}" is unknown; file, in-memory and chained ones work`);
}

/** The datastore that a section describes. It does no IO. */
export function buildDatastore(around: Surroundings, section: ConfigValue | undefined): Datastore {
  return Object.freeze({ stores: storesOf(around, section, []) });
}
