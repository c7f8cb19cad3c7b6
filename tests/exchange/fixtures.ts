import { Butler, Query, run, Sky, unwrap } from "../../mod.ts";
import * as Collections from "../../lib/api/collections.ts";
import * as Dimensions from "../../lib/api/dimensions.ts";
import { temporaryFolder } from "../support/folders.ts";
import { freshPostgres } from "../support/postgres.ts";
import { type Database, detector, instrument, night, sampleRepository } from "../support/repository.ts";

/** A repository with nothing in it, for `await using`. */
export async function emptyRepository(database: Database = "sqlite", options: Butler.CreateOptions = {}) {
  const folder = await temporaryFolder();
  const root = `${folder.path}/repo`;
  const registry = database === "postgres" ? { registry: await freshPostgres() } : {};
  await run(Butler.create(root, { ...options, config: { ...options.config as object, ...registry } as never }));
  const butler = await run(Butler.open(root, { writable: true }));
  return {
    root,
    scratch: folder.path,
    butler,
    async [Symbol.asyncDispose]() {
      await butler[Symbol.asyncDispose]();
      await folder[Symbol.asyncDispose]();
    },
  };
}

/** The sample survey with two runs, a tag, validity ranges, regions and nested chains. */
export async function filledRepository(database: Database = "sqlite") {
  const repo = await sampleRepository({ database });
  const { butler } = repo;
  const region = unwrap(Sky.circle(10, 20, 0.1));
  await run(Dimensions.insertRecords(butler, "visit_system", { instrument, id: 0, name: "one-to-one" }));
  await run(Dimensions.insertRecords(butler, "visit_system_membership", { instrument, visit: 1, visit_system: 0 }));
  await run(Dimensions.insertRecords(butler, "visit_detector_region", { instrument, visit: 1, detector: 3, region }));
  await run(Collections.register(butler, "calib run/é #1", "RUN", { doc: "Flats: two lines\nof them" }));
  const flat = (id: number) => ({
    type: "flat",
    dataId: { ...detector(id), physical_filter: "Cam-g" },
    value: { flat: id },
    run: "calib run/é #1",
  });
  const refs = await run(Butler.putMany(butler, [
    { type: "stats", dataId: detector(0), value: { mean: 0.5 } },
    { type: "stats", dataId: detector(1), value: { mean: 1.5 } },
    { type: "seeing", dataId: { instrument, visit: 1 }, value: { fwhm: 0.7 } },
    flat(0),
    flat(1),
  ]));
  await run(Collections.register(butler, "best", "TAGGED"));
  await run(Collections.associate(butler, "best", [refs[1], refs[2]]));
  await run(Collections.register(butler, "calib", "CALIBRATION"));
  await run(Collections.certify(butler, "calib", refs[3], { begin: night(1) + 1n, end: night(2) }));
  await run(Collections.certify(butler, "calib", refs[3], { begin: night(3) }));
  await run(Collections.certify(butler, "calib", refs[4], {}));
  for (const [name, children] of [["z-inner", ["r1", "calib"]], ["all", ["best", "z-inner"]]] as const) {
    await run(Collections.register(butler, name, "CHAINED"));
    await run(Collections.redefineChain(butler, name, children));
  }
  return { ...repo, refs };
}

export async function allDatasets(butler: Butler.Butler) {
  const types = (await run(Butler.datasetTypes(butler))).map(({ name }) => name);
  return await run(Query.datasets(butler, types, { collections: "*", findFirst: false }));
}

/** The value of every dataset, by UUID. */
export async function allValues(butler: Butler.Butler) {
  const refs = await allDatasets(butler);
  const values = await run(Butler.getMany(butler, refs));
  return Object.fromEntries(refs.map(({ id }, index) => [id, values[index]]));
}

/** Exports everything, with copies of the files. */
export async function exportAll(butler: Butler.Butler, directory: string, options: Butler.ExportOptions = {}) {
  const selection = { datasets: await allDatasets(butler), collections: ["*"] };
  return await run(Butler.exportDatasets(butler, selection, { directory, transfer: "copy", ...options }));
}
