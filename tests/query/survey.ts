// The sample repository with regions, several runs and calibrations. Its datasets have no files.
import * as Butler from "../../lib/api/butler.ts";
import { sessionOf } from "../../lib/butler/session.ts";
import type { DatasetRef } from "../../lib/datasets/dataset.ts";
import type { DataId } from "../../lib/dimensions/data_id.ts";
import { run } from "../../lib/result/mod.ts";
import { polygonRegion } from "../../lib/sky/mod.ts";
import { makeTimespan } from "../../lib/time/mod.ts";
import { type Database, instrument, night, sampleRecords, sampleRepository } from "../support/repository.ts";

/** A square of 0.01 degrees' side, `step` such sides east of a point in the middle of one `htm7` pixel. */
export function square(step: number) {
  const [ra, dec] = [10.2 + step / 100, 20.3];
  return polygonRegion([[ra, dec], [ra + 0.01, dec], [ra + 0.01, dec + 0.01], [ra, dec + 0.01]]);
}

/**
 * - `stats`: run `a` has detectors 0 to 3, run `z` has 0 and 1, and the chain `ch` is `z`, `a`.
 * - `seeing`: run `a` has visits 1 to 4, and run `z` has visit 2.
 * - `flat` of detector 0 in g: `calib` has run `a`'s for nights 1 and 2, and run `z`'s from night 3.
 * - Visit n covers square 2n; patch 0 is apart from all, patch 1 overlaps visit 2, and patch 2 visit 4.
 */
export async function survey(database: Database) {
  const repository = await sampleRepository({ database });
  const registry = sessionOf(repository.butler).registry!;
  const { visit, exposure } = sampleRecords();
  const targets = ["a*b", "a_b", "a[1]%", "a\\b"];
  const skymap = "Map";
  const records = {
    visit: visit.map((record, index) => ({ ...record, region: square(2 * (index + 1)) })),
    exposure: exposure.map((record, index) => ({
      ...record,
      can_see_sky: [true, false][index],
      target_name: targets[index],
    })),
    skymap: [{ name: skymap, hash: new Uint8Array([1, 2]) }],
    tract: [{ skymap, id: 0 }],
    patch: [0, 4.5, 8.5].map((step, id) => ({ skymap, tract: 0, id, cell_x: id, cell_y: 0, region: square(step) })),
  };
  for (const [element, list] of Object.entries(records)) await registry.insertRecords(element, list, "replace");

  const ref = (type: string, run: string, dataId: DataId): DatasetRef => ({
    id: crypto.randomUUID(),
    type,
    run,
    dataId: { instrument, ...dataId },
  });
  const flats = ["a", "z"].map((run) => ref("flat", run, { detector: 0, physical_filter: "Cam-g" }));
  for (const name of ["a", "z"]) await registry.registerCollection(name, "RUN");
  await registry.insertDatasets([
    ...[0, 1, 2, 3].map((detector) => ref("stats", "a", { detector })),
    ...[0, 1].map((detector) => ref("stats", "z", { detector })),
    ...[1, 2, 3, 4].map((visit) => ref("seeing", "a", { visit })),
    ref("seeing", "z", { visit: 2 }),
    ...flats,
  ], "fail");
  await registry.registerCollection("ch", "CHAINED");
  await registry.editChain("ch", "redefine", ["z", "a"]);
  await registry.registerCollection("calib", "CALIBRATION");
  await registry.certify("calib", [flats[0]], makeTimespan(night(1), night(3)));
  await registry.certify("calib", [flats[1]], makeTimespan(night(3)));

  const butler = await run(Butler.open(repository.root, { collections: ["ch"] }));
  return {
    butler,
    registry,
    flats,
    root: repository.root,
    async [Symbol.asyncDispose]() {
      await butler[Symbol.asyncDispose]();
      await repository[Symbol.asyncDispose]();
    },
  };
}
