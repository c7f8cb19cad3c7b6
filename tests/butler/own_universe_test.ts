import assert from "node:assert/strict";
import { Butler, Dimensions, run } from "../../mod.ts";
import { PROJECT_ROOT } from "../../tools/project.ts";
import { filesBelow, temporaryFolder } from "../support/folders.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { python } from "../support/reference.ts";

const item = (sample: number) => ({ type: "ph", dataId: { study: "soil", sample }, value: { ph: 6 + sample } });

async function laboratory(root: string, datastore = {}) {
  const dimensionConfig = `${PROJECT_ROOT}tests/butler/lab_dimensions.yaml`;
  await run(Butler.create(root, { dimensionConfig, config: { datastore } }));
  await using butler = await run(Butler.open(root, { run: "a" }));
  await run(Dimensions.insertRecords(butler, "study", { name: "soil" }));
  await run(Dimensions.insertRecords(butler, "sample", [1, 2].map((id) => ({ study: "soil", id, label: `S${id}` }))));
  await run(
    Butler.registerDatasetType(butler, { name: "ph", dimensions: ["sample"], storageClass: "StructuredDataDict" }),
  );
  await run(Butler.putMany(butler, [item(1)]));
}

const stored = (root: string) => filesBelow(root).filter((path) => path.includes("/"));

testWith([REFERENCE], "both programs store datasets of a universe of one's own, with no template given", async () => {
  await using folder = await temporaryFolder();
  await laboratory(folder.path);
  await python("datasets.put", folder.path, "a", [item(2)]);
  assert.deepEqual(stored(folder.path), ["a/ph/ph_soil_1_a.yaml", "a/ph/ph_soil_2_a.yaml"]);
  assert.deepEqual((await python("datasets.get", folder.path, ["a"], [item(1)]))[0].value, { ph: 7 });
});

Deno.test("a template in the seed is kept, and the members of a chain get one each", async () => {
  await using folder = await temporaryFolder();
  await laboratory(`${folder.path}/given`, { templates: { default: "{run}/{study}-{sample.label}" } });
  assert.deepEqual(stored(`${folder.path}/given`), ["a/soil-S1.yaml"]);
  await laboratory(`${folder.path}/chain`, {
    cls: "lsst.daf.butler.datastores.chainedDatastore.ChainedDatastore",
    datastores: [{ datastore: { cls: "lsst.daf.butler.datastores.fileDatastore.FileDatastore" } }],
  });
  assert.deepEqual(stored(`${folder.path}/chain`), ["FileDatastore_0/a/ph/ph_soil_1_a.yaml"]);
});
