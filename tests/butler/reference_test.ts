import assert from "node:assert/strict";
import { Butler, Datastore, run } from "../../mod.ts";
import { temporaryFolder } from "../support/folders.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { freshPostgres } from "../support/postgres.ts";
import { python } from "../support/reference.ts";
import {
  detector,
  instrument,
  SAMPLE_TYPES,
  sampleRecords,
  sampleRepository,
  testEachDatabase,
} from "../support/repository.ts";

const MANAGERS = "lsst.daf.butler.registry.collections";
const KEYS = {
  name: `${MANAGERS}.nameKey.NameKeyCollectionManager`,
  integer: `${MANAGERS}.synthIntKey.SynthIntKeyCollectionManager`,
};
const FORMATTERS = "lsst.daf.butler.formatters";

const ITEMS = [
  { type: "stats", dataId: detector(1), value: { y: "n", list: [1, 2.5, null], text: "é\n" } },
  { type: "seeing", dataId: { instrument, visit: 2 }, value: { fwhm: 0.71 } },
  { type: "flat", dataId: { ...detector(2), physical_filter: "Cam-g" }, value: { level: 1 } },
];

/** Each program puts into a run of its own, and the other finds, gets and removes that. */
async function exchange(root: string, idGeneration: Butler.IdGeneration) {
  await using butler = await run(Butler.open(root, { run: "ours" }));
  const ours = await run(Butler.putMany(butler, ITEMS, { idGeneration }));
  assert.deepEqual(
    await python("datasets.get", root, ["ours"], ITEMS),
    ITEMS.map(({ value }, at) => ({ ref: ours[at], value })),
  );
  const theirs = await python("datasets.put", root, "theirs", ITEMS, idGeneration);
  assert.deepEqual(await run(Butler.findMany(butler, ITEMS, { collections: "theirs" })), theirs);
  assert.deepEqual(await run(Butler.getMany(butler, theirs)), ITEMS.map(({ value }) => value));
  await python("datasets.remove_runs", root, ["ours"]);
  await run(Butler.removeRuns(butler, "theirs"));
  assert.deepEqual((await python("datasets.contents", root)).collections, []);
}

for (const [keys, collections] of Object.entries(KEYS)) {
  const idGeneration = keys === "name" ? "unique" : "dataIdAndRun";
  testEachDatabase(`both programs work in a repository of ours, with ${keys} keys`, async (database) => {
    await using repo = await sampleRepository({
      database,
      config: { registry: { managers: { collections } } },
      open: { run: "ours" },
    });
    await exchange(repo.root, idGeneration);
    assert.deepEqual(repo.files(), []);
  }, [REFERENCE]);

  testEachDatabase(`both programs work in a repository of the reference's, with ${keys} keys`, async (database) => {
    await using folder = await temporaryFolder();
    const registry = { managers: { collections }, ...(database === "postgres" ? await freshPostgres() : {}) };
    const records = Object.entries(sampleRecords()).map((
      [name, rows],
    ) => [name, rows.map((row) => ({ ...row, timespan: undefined }))]);
    await python("datasets.create", folder.path, { registry }, Object.fromEntries(records), SAMPLE_TYPES);
    await exchange(folder.path, idGeneration === "unique" ? "dataIdAndRun" : "unique");
  }, [REFERENCE]);
}

testWith([REFERENCE], "file names, records, checksums and computed IDs are the reference's", async () => {
  const options = { config: { datastore: { checksum: true } }, open: { run: "u/a b/v1.0#x" } };
  await using ours = await sampleRepository(options);
  await using theirs = await sampleRepository(options);
  const items = ITEMS.slice(1);
  const files = [{ path: `${ours.scratch}/in.yaml`, type: "stats", dataId: detector(0) }];
  await Deno.writeTextFile(files[0].path, "a: 1\n");
  const ourRefs = [
    ...await run(Butler.putMany(ours.butler, [items[0]], { idGeneration: "dataId" })),
    ...await run(Butler.putMany(ours.butler, [items[1]], { idGeneration: "dataIdAndRun" })),
    ...await run(Butler.ingest(ours.butler, files, { transfer: "copy" })),
  ];
  const theirRefs = [
    ...await python("datasets.put", theirs.root, options.open.run, [items[0]], "dataId"),
    ...await python("datasets.put", theirs.root, options.open.run, [items[1]], "dataIdAndRun"),
    ...await python("datasets.ingest", theirs.root, options.open.run, files, "copy"),
  ];
  assert.deepEqual(ourRefs.slice(0, 2), theirRefs.slice(0, 2));
  assert.deepEqual(ours.files(), theirs.files());
  const records = (root: string, refs: Butler.DatasetRef[]) =>
    python("datasets.records_of_files", root, refs.map(({ id }) => id));
  const expected = await records(theirs.root, theirRefs);
  assert.match(expected[2].checksum, /^[0-9a-f]{128}$/);
  assert.deepEqual(await records(ours.root, ourRefs), expected);
  assert.equal((await run(Datastore.artifacts(theirs.butler, theirRefs)))[2][0].checksum, expected[2].checksum);
});

testWith([REFERENCE], "the reference gets our JSON, text and bytes", async () => {
  const formatters = {
    Text: `${FORMATTERS}.json.JsonFormatter`,
    Bytes: `${FORMATTERS}.yaml.YamlFormatter`,
    stats: `${FORMATTERS}.json.JsonFormatter`,
  };
  const storageClasses = { Text: { pytype: "str" }, Bytes: { pytype: "bytes" } };
  await using repo = await sampleRepository({ config: { storageClasses, datastore: { formatters } } });
  for (const name of ["Text", "Bytes"]) {
    await run(
      Butler.registerDatasetType(repo.butler, { name: name.toLowerCase(), dimensions: [], storageClass: name }),
    );
  }
  const items = [ITEMS[0], { type: "text", dataId: {}, value: "two\nlines" }, {
    type: "bytes",
    dataId: {},
    value: Uint8Array.of(0, 255),
  }];
  const refs = await run(Butler.putMany(repo.butler, items));
  assert.deepEqual(await run(Butler.getMany(repo.butler, refs)), items.map(({ value }) => value));
  const got = await python("datasets.get", repo.root, ["r1"], items);
  assert.deepEqual(got.map(({ value }: { value: unknown }) => value), [ITEMS[0].value, "two\nlines", {
    base64: "AP8=",
  }]);
});
