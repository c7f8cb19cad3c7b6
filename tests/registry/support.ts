// Registries for tests, on either database.
import assert from "node:assert/strict";
import { DEFAULT_UNIVERSE } from "../../lib/config/defaults/universe.ts";
import type { ConfigData } from "../../lib/config/value.ts";
import type { DatasetRef, DatasetType } from "../../lib/datasets/dataset.ts";
import { buildUniverse } from "../../lib/dimensions/build_universe.ts";
import type { DataId } from "../../lib/dimensions/data_id.ts";
import { createRegistry, openRegistry, type Registry } from "../../lib/registry/mod.ts";
import { effect, type ErrorKind } from "../../lib/result/mod.ts";
import { makeTimespan, SECOND } from "../../lib/time/mod.ts";
import { temporaryFolder } from "../support/folders.ts";
import { type Need, testWith } from "../support/needs.ts";
import { assertFails } from "../support/outcomes.ts";
import { freshPostgres, POSTGRES } from "../support/postgres.ts";

export const DATABASES = ["sqlite", "postgresql"] as const;
export type DatabaseName = typeof DATABASES[number];

export const UNIVERSE = buildUniverse(DEFAULT_UNIVERSE);
export const LEDGER = { datastore: "FileDatastore@<butlerRoot>", table: "file_datastore_records" };

/** The managers that key collections by name and keep `ingest_date` as a timestamp. */
export const OLDER_MANAGERS = {
  collections: "lsst.daf.butler.registry.collections.nameKey.NameKeyCollectionManager",
  datasets: {
    cls: "lsst.daf.butler.registry.datasets.byDimensions.ByDimensionsDatasetRecordStorageManagerUUID",
    schema_version: "1.0.0",
  },
};

export function datasetType(name: string, dimensions: string[], isCalibration = false): DatasetType {
  return { name, dimensions, storageClass: "StructuredDataDict", isCalibration };
}

export const BIAS = datasetType("bias", ["instrument", "detector"], true);
export const SEEING = datasetType("seeing", ["band", "instrument", "day_obs", "physical_filter", "visit"]);

export function ref(type: DatasetType, dataId: DataId, run: string): DatasetRef {
  return { id: crypto.randomUUID(), type: type.name, dataId, run };
}

export function bias(detector: number, run: string) {
  return ref(BIAS, { instrument: "Cam", detector }, run);
}

/** The timespan between two numbers of seconds in 2020. */
export function seconds(begin: number, end: number) {
  const start = 1_600_000_000n * SECOND;
  return makeTimespan(start + BigInt(begin) * SECOND, start + BigInt(end) * SECOND);
}

export function assertRejects(promise: Promise<unknown>, kind: ErrorKind, message?: RegExp) {
  return assertFails(effect(() => promise), kind, message);
}

/** The `registry` section for a new database. */
export async function freshSection(database: DatabaseName, folder: string): Promise<ConfigData> {
  return database === "sqlite" ? { db: `sqlite:///${folder}/gen3.sqlite3` } : await freshPostgres();
}

/** An instrument with four detectors and two visits, two dataset types, and the runs `a` and `b`. */
export async function fill(registry: Registry) {
  const instrument = "Cam";
  const records = {
    instrument: [{ name: instrument }],
    detector: [0, 1, 2, 3].map((id) => ({ instrument, id, full_name: `D${id}` })),
    physical_filter: [{ instrument, name: "Cam-r", band: "r" }],
    day_obs: [{ instrument, id: 20200913 }],
    visit: [1, 2].map((id) => ({ instrument, id, name: `v${id}`, day_obs: 20200913, physical_filter: "Cam-r" })),
  };
  await registry.transaction(async (tx) => {
    for (const [element, list] of Object.entries(records)) await tx.insertRecords(element, list, "fail");
    for (const type of [BIAS, SEEING]) assert.ok(await tx.registerDatasetType(type));
    for (const run of ["a", "b"]) assert.ok(await tx.registerCollection(run, "RUN"));
  });
}

/** A filled registry, and a way to open it again. Everything is closed and removed with it. */
export async function filledRegistry(database: DatabaseName, managers: ConfigData = {}) {
  const folder = await temporaryFolder();
  const config = { registry: { ...await freshSection(database, folder.path), managers } as ConfigData };
  const registry = await createRegistry({ config, universe: UNIVERSE, ledgers: [LEDGER] });
  const opened = [registry];
  await fill(registry);
  return {
    registry,
    config,
    folder: folder.path,
    async open({ writable = true, ...settings }: { writable?: boolean; db?: string } = {}) {
      opened.push(await openRegistry({ config: { registry: { ...config.registry, ...settings } }, writable }));
      return opened.at(-1)!;
    },
    async [Symbol.asyncDispose]() {
      for (const each of opened) await each.close();
      await folder[Symbol.asyncDispose]();
    },
  };
}

export type Fixture = Awaited<ReturnType<typeof filledRegistry>>;

/** Declares a test once for each database. */
export function testBoth(needs: readonly Need[], name: string, test: (database: DatabaseName) => Promise<void>) {
  for (const database of DATABASES) {
    testWith(database === "sqlite" ? needs : [...needs, POSTGRES], `${name} (${database})`, () => test(database));
  }
}

/** Declares a test of a filled registry for each database; with `bothLayouts`, also under the older managers. */
export function behaviour(name: string, test: (fixture: Fixture) => Promise<void>, { bothLayouts = false } = {}) {
  testBoth([], name, async (database) => {
    for (const managers of bothLayouts ? [{}, OLDER_MANAGERS] : [{}]) {
      await using fixture = await filledRegistry(database, managers);
      await test(fixture);
    }
  });
}
