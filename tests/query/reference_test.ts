// A short run of `deno task compare-queries`.
import assert from "node:assert/strict";
import { temporaryFolder } from "../support/folders.ts";
import { REFERENCE, SAMPLES, testWith } from "../support/needs.ts";
import { freshPostgres } from "../support/postgres.ts";
import { python } from "../support/reference.ts";
import { testEachDatabase } from "../support/repository.ts";
import { buildCorpus, compareQueries, type Corpus, SAMPLE_CORPORA, SMALL_SURVEY } from "./comparison.ts";

const OLD_MANAGERS = {
  collections: "lsst.daf.butler.registry.collections.nameKey.NameKeyCollectionManager",
  datasets: {
    cls: "lsst.daf.butler.registry.datasets.byDimensions.ByDimensionsDatasetRecordStorageManagerUUID",
    schema_version: "1.0.0",
  },
};

async function assertAgreement(corpus: Corpus, seed: number, count: number, registry?: object) {
  await using folder = await temporaryFolder();
  await buildCorpus(python, corpus, `${folder.path}/repo`, registry);
  const { tally, differences } = await compareQueries(python, `${folder.path}/repo`, seed, count);
  assert.deepEqual(differences, []);
  assert.ok(tally["same rows"] > count / 4 && tally["both refuse"] > 0, JSON.stringify(tally));
}

testEachDatabase("generated queries get the reference's answers", async (database) => {
  await assertAgreement(SMALL_SURVEY, 101, 80, database === "postgres" ? await freshPostgres() : {});
}, [REFERENCE]);

testEachDatabase("so do they with collections keyed by name and ingest dates in UTC", async (database) => {
  const place = database === "postgres" ? await freshPostgres() : {};
  await assertAgreement(SMALL_SURVEY, 102, 50, { ...place, managers: OLD_MANAGERS });
}, [REFERENCE]);

testWith([REFERENCE, SAMPLES], "so do they in a real repository of universe 1", async () => {
  await assertAgreement(SAMPLE_CORPORA[0], 103, 40);
});
