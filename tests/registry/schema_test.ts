import assert from "node:assert/strict";
import { DEFAULT_UNIVERSE } from "../../lib/config/defaults/universe.ts";
import type { ConfigData } from "../../lib/config/value.ts";
import type { DatasetType } from "../../lib/datasets/dataset.ts";
import { buildUniverse } from "../../lib/dimensions/build_universe.ts";
import { createRegistry, openRegistry } from "../../lib/registry/mod.ts";
import { temporaryFolder } from "../support/folders.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { python } from "../support/reference.ts";
import { BIAS, type DatabaseName, datasetType, freshSection, LEDGER, OLDER_MANAGERS, testBoth } from "./support.ts";

const TYPES = [
  BIAS,
  datasetType("config", []),
  datasetType("warp", ["visit", "patch", "htm7"]),
  datasetType("flat", ["detector", "physical_filter"]),
  datasetType("fringe", ["detector", "physical_filter"], true),
  datasetType("chromatic", ["subfilter", "tract"], true),
];

const LAB: ConfigData = {
  version: 1,
  namespace: "lab",
  skypix: { common: "healpix3", healpix: { class: "lsst.sphgeom.HealpixPixelization", max_level: 4 } },
  elements: {
    site: { governor: true, keys: [{ name: "name", type: "string", length: 40 }] },
    order: {
      requires: ["site"],
      keys: [{ name: "id", type: "int" }, { name: "digest", type: "hash", nbytes: 8 }],
      metadata: [{ name: "select", type: "string", length: 8, nullable: false }, { name: "done", type: "bool" }],
    },
    a_sample_with_a_rather_long_name: { requires: ["order"], keys: [{ name: "code", type: "string", length: 12 }] },
  },
  topology: { spatial: { places: ["order"] }, temporal: { times: ["a_sample_with_a_rather_long_name"] } },
  packers: {},
};

async function assertSameSchema(
  database: DatabaseName,
  managers: ConfigData,
  dimensions: ConfigData,
  types: DatasetType[],
) {
  await using folder = await temporaryFolder();
  const theirs = { ...await freshSection(database, `${folder.path}/theirs`), managers };
  const ours = { ...await freshSection(database, `${folder.path}/ours`), managers };
  await python("registries.create", `${folder.path}/theirs`, theirs, dimensions, types);
  // The universe comes from the reference's repository, which shows that we read it.
  const opened = await openRegistry({ config: { registry: theirs }, writable: false });
  const created = await createRegistry({ config: { registry: ours }, universe: opened.universe, ledgers: [LEDGER] });
  for (const type of types) await created.registerDatasetType(type);
  assert.deepEqual(await created.datasetTypes(), await opened.datasetTypes());
  assert.deepEqual([...opened.universe.elements.keys()], [...buildUniverse(dimensions).elements.keys()]);
  await Promise.all([opened.close(), created.close()]);
  const expected = new Set<string>(await python("registries.schema", theirs));
  const actual = new Set<string>(await python("registries.schema", ours));
  assert.ok(expected.size > 100);
  const differences = { missing: [...expected.difference(actual)], extra: [...actual.difference(expected)] };
  assert.deepEqual(differences, { missing: [], extra: [] });
}

testBoth([REFERENCE], "a new schema equals the reference's", (database) => {
  return assertSameSchema(database, {}, DEFAULT_UNIVERSE, TYPES);
});

testBoth([REFERENCE], "so it does with name keys and timestamps", (database) => {
  return assertSameSchema(database, OLDER_MANAGERS, DEFAULT_UNIVERSE, TYPES);
});

testBoth([REFERENCE], "so it does for a custom universe", (database) => {
  return assertSameSchema(database, {}, LAB, [datasetType("assay", ["a_sample_with_a_rather_long_name"], true)]);
});

testWith([REFERENCE], "so it does for universes 0 to 7", async () => {
  for (let version = 0; version < 8; version++) {
    await assertSameSchema("sqlite", {}, await python("registries.universe_config", version), [BIAS]);
  }
});
