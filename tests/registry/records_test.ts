import assert from "node:assert/strict";
import { Dimensions, run, Sky, Time, unwrap } from "../../mod.ts";
import { assertFails } from "../support/outcomes.ts";
import { instrument, night, sampleRepository, testEachDatabase } from "../support/repository.ts";

const EXPOSURE = { instrument, id: 9, day_obs: 20240101, group: "G1", physical_filter: "Cam-g", obs_id: "CAM_9" };

Deno.test("universes, groups and standard data IDs need no repository", async () => {
  const universe = unwrap(Dimensions.universe());
  assert.equal(unwrap(Dimensions.element(universe, "band")).viewOf, "physical_filter");
  assert.deepEqual(unwrap(Dimensions.fields(universe, "tract")).map(({ name }) => name), ["skymap", "id", "region"]);
  assert.deepEqual(unwrap(Dimensions.group(universe, ["visit"])).required, ["instrument", "visit"]);
  const given = { band: "g", visit: "12", instrument };
  const standard = unwrap(Dimensions.standardize(universe, given));
  assert.deepEqual(Object.entries(standard), [["instrument", "Cam"], ["visit", 12], ["band", "g"]]);
  assert.deepEqual(unwrap(Dimensions.standardize(universe, given, { dimensions: ["instrument"] })), { instrument });
  await assertFails(Dimensions.standardize(universe, { visit: 1 }), "InvalidDataId", /lacks "instrument"/);
  await assertFails(Dimensions.standardize(universe, { instrument, vist: 1 }), "InvalidDataId", /mean "visit"/);
  await assertFails(Dimensions.universe({ version: 1 }), "InvalidConfig");
});

testEachDatabase("every type of field comes back as it went in, also from text", async (database) => {
  await using repo = await sampleRepository({ database });
  const { butler } = repo;
  const spans = [{ begin: night(1), end: night(1) + 1n }, Time.EMPTY, Time.UNBOUNDED, null];
  const values = [
    {
      exposure_time: 0.1 + 0.2,
      dark_time: 1e300,
      can_see_sky: false,
      target_name: `"{a,b}" \\ NULL 🔭`,
      seq_num: 2n ** 62n,
    },
    { exposure_time: -Infinity, dark_time: 5e-324, can_see_sky: true, target_name: "", seq_num: -1 },
  ];
  const records = spans.map((timespan, id) => ({
    ...EXPOSURE,
    id: 10 + id,
    obs_id: `X${id}`,
    timespan,
    ...values[id],
  }));
  assert.equal(await run(Dimensions.insertRecords(butler, "exposure", records)), 4);
  const stored = await run(
    Dimensions.fetchRecords(butler, "exposure", records.map(({ id }) => ({ instrument, exposure: id }))),
  );
  stored.forEach((record, index) => assert.deepEqual(record, { ...record, ...records[index] }));
  assert.equal(await run(Dimensions.syncRecords(butler, "exposure", records)), 0);

  const { id: _, ...links } = EXPOSURE;
  await run(Dimensions.insertRecords(butler, "exposure", {
    ...links,
    exposure: " 9 ",
    exposure_time: "3e1",
    dark_time: "",
    can_see_sky: "True",
    observation_type: "",
    timespan_begin: "2024-01-01T00:00:00Z",
    timespan_end: "",
  }));
  const fromText = await run(Dimensions.fetchRecord(butler, "exposure", { instrument, obs_id: "CAM_9" }));
  const timespan = { begin: night(1) + 37_000_000_000n, end: Time.MAX };
  const expected = { id: 9, exposure_time: 30, dark_time: null, can_see_sky: true, observation_type: null, timespan };
  assert.deepEqual(fromText, { ...fromText, ...expected });

  await run(Dimensions.insertRecords(butler, "skymap", { name: "sky", hash: "00ff" }));
  await run(Dimensions.insertRecords(butler, "tract", { skymap: "sky", id: 1, region: "CIRCLE 10 20 0.5" }));
  const { records: { skymap, tract } } = await run(Dimensions.expand(butler, { skymap: "sky", tract: 1 }));
  assert.deepEqual(skymap?.hash, Uint8Array.of(0, 255));
  assert.deepEqual(tract?.region, unwrap(Sky.circle(10, 20, 0.5)));
});

testEachDatabase("a bad record is named, and none of its batch is stored", async (database) => {
  await using repo = await sampleRepository({ database });
  const { butler } = repo;
  const refused = [
    [{ exposure_tim: 1 }, "InvalidArgument", /record 2: it has no field "exposure_tim"; did you mean "exposure_time"/],
    [{ exposure_time: "0x10" }, "InvalidArgument", /"exposure_time" takes a number, not "0x10"/],
    [{ seq_num: 1.5 }, "InvalidArgument", /"seq_num" takes a whole number/],
    [{ can_see_sky: "perhaps" }, "InvalidArgument", /true or false/],
    [{ target_name: "a\0b" }, "InvalidArgument", /"target_name" takes text/],
    [{ observation_type: "x".repeat(17) }, "InvalidArgument", /limit of 16/],
    [{ group: undefined }, "InvalidArgument", /"group" is required/],
    [{ timespan: { start: 1n } }, "InvalidArgument", /field "timespan"/],
    [
      { physical_filter: "Cam-z" },
      "MissingRecord",
      /no "physical_filter" record \{instrument: "Cam", physical_filter: "Cam-z"\}/,
    ],
    [{ id: 1 }, "Conflict", /exposure: 1\}: it exists already/],
    [{ id: 8 }, "Conflict", /it is given twice/],
    [{ obs_id: "CAM_2" }, "Conflict", /exposure: 9\}: its "obs_id" is that of \{instrument: "Cam", exposure: 2\}/],
  ] as const;
  for (const [change, kind, message] of refused) {
    const batch = [{ ...EXPOSURE, id: 8, obs_id: "CAM_8" }, { ...EXPOSURE, ...change }];
    await assertFails(Dimensions.insertRecords(butler, "exposure", batch), kind, message);
  }
  assert.equal((await run(Dimensions.matchRecords(butler, "exposure"))).length, 4);
  await assertFails(Dimensions.insertRecords(butler, "band", { name: "u" }), "InvalidArgument", /"physical_filter"/);
  await assertFails(Dimensions.insertRecords(butler, "htm7", { id: 131072 }), "InvalidArgument", /computed/);
});

testEachDatabase("stored records are skipped, compared or replaced as asked", async (database) => {
  await using repo = await sampleRepository({ database });
  const { butler } = repo;
  const records = [{ instrument, id: 0, full_name: "D0", raft: "R1" }, { instrument, id: 7, full_name: "D7" }];
  const raft = async () => (await run(Dimensions.fetchRecord(butler, "detector", { instrument, detector: 0 })))?.raft;
  await assertFails(Dimensions.syncRecords(butler, "detector", records), "Conflict", /null as its "raft", not "R1"/);
  assert.equal(await run(Dimensions.insertRecords(butler, "detector", records, { skipExisting: true })), 1);
  assert.equal(await raft(), null);
  assert.equal(await run(Dimensions.syncRecords(butler, "detector", records, { update: true })), 1);
  assert.equal(await raft(), "R1");
  assert.equal(
    await run(Dimensions.insertRecords(butler, "detector", { ...records[0], raft: "R2" }, { replace: true })),
    1,
  );
  assert.deepEqual((await run(Dimensions.matchRecords(butler, "detector", { raft: "R2" }))).map(({ id }) => id), [0]);
  assert.equal((await run(Dimensions.matchRecords(butler, "detector", { raft: null }))).length, 4);
});

testEachDatabase("data IDs expand through records, views and sky pixels", async (database) => {
  await using repo = await sampleRepository({ database, open: { dataId: { instrument } } });
  const { butler } = repo;
  const given = [{ "visit.name": "V2", detector: "D3" }, { htm7: 131072 }, { visit: 1, detector: 0 }];
  const [first, pixel, last] = await run(Dimensions.expandMany(butler, given));
  const implied = { band: "r", day_obs: 20240102, physical_filter: "Cam-r" };
  assert.deepEqual(first.dataId, { instrument, detector: 3, visit: 2, ...implied });
  assert.deepEqual([first.records.band, first.records.visit_detector_region], [{ name: "r" }, undefined]);
  assert.deepEqual(pixel.records.htm7?.region, unwrap(Sky.pixelRegion("htm7", 131072)));
  assert.equal(last.dataId.band, "g");
  await assertFails(Dimensions.expand(butler, { visit: 1, band: "r" }), "InvalidDataId", /"band" is "r"/);
  await assertFails(Dimensions.expand(butler, { visit: 99 }), "MissingRecord", /no "visit" record/);
  assert.deepEqual(await run(Dimensions.matchRecords(butler, "band")), [{ name: "g" }, { name: "r" }]);
  assert.equal(await run(Dimensions.fetchRecord(butler, "band", { band: "u" })), undefined);
});
