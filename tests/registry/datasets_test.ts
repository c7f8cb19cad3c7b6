import assert from "node:assert/strict";
import type { ArtifactRecord } from "../../lib/datasets/ledger.ts";
import { CHUNK_ROWS } from "../../lib/registry/sql/insert.ts";
import { assertRejects, behaviour, BIAS, bias, datasetType, LEDGER, ref, SEEING } from "./support.ts";

behaviour("dataset types are registered once, and removed only when unused", async ({ registry }) => {
  assert.deepEqual(await registry.datasetTypes(), [BIAS, SEEING]);
  assert.equal(await registry.registerDatasetType({ ...SEEING, dimensions: ["visit"] }), false);
  await assertRejects(registry.registerDatasetType({ ...BIAS, isCalibration: false }), "Conflict", /a calibration$/);
  await assertRejects(registry.registerDatasetType(datasetType("a.b", [])), "InvalidArgument", /"a.b"/);
  await assertRejects(registry.registerDatasetType(datasetType("x", ["visitt"])), "InvalidDataId", /mean "visit"/);
  await registry.insertDatasets([bias(0, "a")], "fail");
  await assertRejects(registry.removeDatasetTypes(["seeing", "bias"]), "StillReferenced", /type "bias"/);
  await registry.removeDatasetTypes(["seeing", "never_registered"]);
  assert.deepEqual(await registry.datasetTypes(), [BIAS]);
  assert.equal(await registry.datasetType("seeing"), undefined);
});

behaviour("datasets are found in search order, with their implied values", async ({ registry }) => {
  const config = datasetType("config", []);
  await registry.registerDatasetType(config);
  const [a0, b0, b1, plain] = [bias(0, "a"), bias(0, "b"), bias(1, "b"), ref(config, {}, "b")];
  const seeing = ref(SEEING, { instrument: "Cam", visit: 2 }, "a");
  assert.equal((await registry.insertDatasets([a0, b0, b1, seeing, plain], "fail")).size, 5);
  await registry.registerCollection("chain", "CHAINED");
  await registry.editChain("chain", "redefine", ["b", "a"]);
  const searches = [bias(2, ""), a0, b1];
  assert.deepEqual(await registry.findDatasets(BIAS, searches, ["a", "b"]), [undefined, a0, b1]);
  assert.deepEqual(await registry.findDatasets(BIAS, searches, ["chain", "a"]), [undefined, b0, b1]);
  assert.deepEqual(await registry.findDatasets(BIAS, [a0], []), [undefined]);
  assert.deepEqual(await registry.findDatasets(config, [plain, plain], ["a", "b"]), [plain, plain]);
  const full = { ...seeing, dataId: { ...seeing.dataId, band: "r", day_obs: 20200913, physical_filter: "Cam-r" } };
  assert.deepEqual(await registry.findDatasets(SEEING, [seeing], ["chain"]), [full]);
  const byId = await registry.datasetsById([seeing.id, b0.id, plain.id, crypto.randomUUID(), "junk"]);
  assert.deepEqual(byId, new Map([full, b0, plain].map((found) => [found.id, found])));
  assert.deepEqual((await registry.datasetIdsIn("a")).sort(), [a0.id, seeing.id].sort());
  await assertRejects(registry.findDatasets(BIAS, [a0], ["chian"]), "MissingCollection", /mean "chain"/);
  await assertRejects(registry.findDatasets(BIAS, [a0], ["*"]), "InvalidQuery", /pattern "\*"/);
}, { bothLayouts: true });

behaviour("a refused batch names the dataset at fault and leaves nothing", async ({ registry }) => {
  const first = bias(0, "a");
  await registry.insertDatasets([first], "fail");
  await registry.registerCollection("tags", "TAGGED");
  const refused = [
    [bias(0, "a"), "Conflict", /detector: 0\} in run "a": it exists already/],
    [bias(1, "b"), "Conflict", /detector: 1\} in run "b": it is given twice/],
    [{ ...bias(2, "a"), id: first.id }, "Conflict", /detector: 2.* belongs to .*detector: 0/],
    [bias(9, "a"), "MissingRecord", /no "detector" record \{instrument: "Cam", detector: 9\}/],
    [ref(BIAS, { instrument: "Other", detector: 0 }, "a"), "MissingRecord", /no "instrument" record/],
    [bias(2, "c"), "MissingCollection", /"c"/],
    [bias(2, "tags"), "WrongCollectionType", /TAGGED collection, not RUN/],
    [{ ...bias(2, "a"), type: "bais" }, "MissingDatasetType", /mean "bias"/],
    [{ ...bias(2, "a"), id: "7" }, "InvalidArgument", /not a UUID/],
  ] as const;
  for (const [bad, kind, message] of refused) {
    for (const mode of ["fail", "skip"] as const) {
      await assertRejects(registry.insertDatasets([bias(1, "b"), bad], mode), kind, message);
    }
  }
  assert.deepEqual(await registry.datasetIdsIn("b"), []);
  assert.deepEqual((await registry.collections(["b"], { summary: true }))[0].summary?.datasetTypes, []);
  const second = bias(1, "a");
  assert.deepEqual(await registry.insertDatasets([first, second, second], "skip"), new Set([second.id]));
});

behaviour("batches larger than a chunk, and 64-bit keys", async ({ registry }) => {
  const pixels = datasetType("pixels", ["htm7"]);
  await registry.registerDatasetType(pixels);
  const refs = Array.from({ length: CHUNK_ROWS + 1 }, (_, index) => ref(pixels, { htm7: 131072 + index }, "a"));
  await registry.insertDatasets(refs, "fail");
  const ids = refs.map(({ id }) => id);
  assert.deepEqual((await registry.findDatasets(pixels, refs, ["b", "a"])).map((found) => found?.id), ids);
  assert.equal((await registry.datasetsById(ids)).size, ids.length);

  const keys = [2n ** 63n - 1n, 2n ** 53n + 1n, -(2n ** 63n)];
  await registry.insertRecords("detector", keys.map((id) => ({ instrument: "Cam", id })), "fail");
  const large = keys.map((detector) => ref(BIAS, { instrument: "Cam", detector }, "a"));
  await registry.insertDatasets(large, "fail");
  assert.deepEqual(await registry.findDatasets(BIAS, large, ["a"]), large);
  assert.deepEqual(await registry.findDatasets(BIAS, [large[1]], ["a"]), [large[1]]);
});

function file(datasetId: string, path: string, extra: Partial<ArtifactRecord> = {}): ArtifactRecord {
  return { datasetId, path, formatter: "yaml", storageClass: "StructuredDataDict", size: 3, ...extra };
}

behaviour("a ledger follows files through the trash", async ({ registry }) => {
  const refs = [0, 1, 2].map((detector) => bias(detector, "a"));
  const [x, y, z] = refs.map(({ id }) => id);
  await registry.insertDatasets(refs, "fail");
  const ledger = registry.ledger(LEDGER);
  const records = [
    file(x, "all.zip#zip-path=x", { checksum: "0123456789abcdef0123456789abcdef" }),
    file(y, "all.zip", { component: "wcs", size: 2 ** 40 }),
    file(z, "all.zip!", { size: -1 }),
  ];
  await ledger.insert(records);
  assert.deepEqual(await ledger.fetch([x, y, z]), records);
  await assertRejects(ledger.insert([file(x, "again")]), "Conflict", /stored already, as "all.zip#zip-path=x"/);
  await assertRejects(ledger.insert([file(crypto.randomUUID(), "stray")]), "DatasetNotFound");
  await assertRejects(registry.removeDatasets([x]), "StillReferenced", new RegExp(x));
  await assertRejects(registry.removeCollection("a"), "StillReferenced", /datastore still holds/);

  records[2] = { ...records[2], size: 7, checksum: "ab" };
  await ledger.update(records.slice(1));
  await ledger.moveToTrash([x, crypto.randomUUID()]);
  await registry.removeDatasets([x]);
  assert.deepEqual(await ledger.fetch([x, y, z]), records.slice(1));
  assert.deepEqual(new Set((await Array.fromAsync(ledger.scan())).flat()), new Set(records.slice(1)));
  const owners = new Set(await ledger.owners(["all.zip", "all"]));
  assert.deepEqual(owners, new Set([{ ...records[0], trashed: true }, { ...records[1], trashed: false }]));
  assert.deepEqual(await ledger.trash({ limit: 5 }), { datasetIds: [x], records: [records[0]] });
  assert.deepEqual(await ledger.trash({ datasetIds: [y] }), { datasetIds: [], records: [] });
  await ledger.forget([x, y]);
  assert.deepEqual(await ledger.trash({}), { datasetIds: [], records: [] });
  assert.deepEqual(await ledger.owners(["all.zip"]), [{ ...records[1], trashed: false }]);

  const other = registry.ledger({ datastore: "second", table: "second_records" });
  assert.deepEqual([await other.fetch([y]), await Array.fromAsync(other.scan())], [[], []]);
  await other.insert([file(y, "copy")]);
  await ledger.moveToTrash([y]);
  assert.deepEqual(await other.fetch([y]), [file(y, "copy")]);
});
