// One suite for both databases.
import assert from "node:assert/strict";
import * as Butler from "../../lib/api/butler.ts";
import * as Query from "../../lib/api/query.ts";
import { driverOf } from "../../lib/butler/query/mod.ts";
import { everything } from "../../lib/query/explain.ts";
import { dimensionEquals } from "../../lib/query/expression.ts";
import { run, unwrap } from "../../lib/result/mod.ts";
import { pixelIndex, pixelRegion } from "../../lib/sky/mod.ts";
import { makeTimespan } from "../../lib/time/mod.ts";
import { mutations } from "../sky/mutations.ts";
import { assertFails } from "../support/outcomes.ts";
import { instrument, night, testEachDatabase } from "../support/repository.ts";
import { ALPHABET, BIND, EXPRESSIONS } from "./expressions.ts";
import { square, survey } from "./survey.ts";

/** The runs of the matching datasets, in order, as one word. */
async function runs(butler: Butler.Butler, types: Query.DatasetTypePatterns, options: Query.DatasetOptions = {}) {
  const refs = await run(Query.datasets(butler, types, options));
  assert.equal(await run(Query.count(butler, { kind: "datasets", types, ...options })), refs.length);
  return refs.map((ref) => ref.run).join("");
}

async function values(butler: Butler.Butler, dimension: string, where: string, options: Query.QueryOptions = {}) {
  const dataIds = await run(Query.dataIds(butler, dimension, { where, orderBy: dimension, ...options }));
  return dataIds.map((dataId) => dataId[dimension]);
}

testEachDatabase("find-first follows a chain's order, and refuses a glob", async (database) => {
  await using repository = await survey(database);
  const { butler } = repository;
  const orderBy = ["detector", "run"];
  assert.equal(await runs(butler, "stats", { orderBy }), "zzaa");
  assert.equal(await runs(butler, "stats", { orderBy, collections: ["a", "ch"] }), "aaaa");
  assert.equal(await runs(butler, "stats", { orderBy, where: "run != 'z'" }), "aaaa");
  assert.equal(await runs(butler, "stats", { orderBy: "-detector", limit: 2, offset: 1 }), "az");
  assert.equal(await runs(butler, "stats", { orderBy, collections: "*", findFirst: false }), "azazaa");
  assert.equal(await runs(butler, "stats", { orderBy, collections: /z|q/, findFirst: false }), "zz");
  assert.equal(await runs(butler, "stats", { collections: [{ name: "z", datasetTypes: ["seeing"] }, "a"] }), "aaaa");
  await assertFails(Query.datasets(butler, "stats", { collections: "*" }), "InvalidQuery", /no search order/);

  // No collections at all are not the default ones.
  assert.equal(await runs(butler, "stats", { collections: [] }), "");
  assert.deepEqual(await values(butler, "detector", "", { datasets: "stats", collections: [] }), []);
});

testEachDatabase("a dataset has its implied values, and its records on request", async (database) => {
  await using repository = await survey(database);
  const { butler } = repository;
  const [ref] = await run(Query.datasets(butler, "seeing", { dataId: { visit: 2 } }));
  assert.equal(JSON.stringify(ref), JSON.stringify(await run(Butler.find(butler, "seeing", { visit: 2 }))));
  assert.ok(Object.isFrozen(ref) && Object.isFrozen(ref.dataId));
  const [expanded] = await run(Query.datasets(butler, "seeing", { dataId: { visit: "V2" }, withRecords: true }));
  assert.deepEqual([expanded.id, expanded.records.visit?.region], [ref.id, square(4)]);
  const [{ dataId, records }] = await run(
    Query.dataIds(butler, "exposure", { dataId: { "exposure.obs_id": "CAM_3" }, withRecords: true }),
  );
  assert.deepEqual([dataId.band, records.group?.name], ["g", "G3"]);
  assert.equal(await runs(butler, "seeing", { where: "dataset_id = :id", bind: { id: ref.id } }), "z");

  const [row] = await run(
    Query.rows(butler, ["seeing.ingest_date", "seeing.run", "visit.name"], {
      datasets: "seeing",
      findFirst: true,
      dataId: { visit: 2 },
    }),
  );
  assert.deepEqual([row["seeing.run"], row["visit.name"], row.band], ["z", "V2", "r"]);
  assert.equal(
    await runs(butler, "seeing", {
      where: "ingest_date = :date AND visit = 2",
      bind: { date: row["seeing.ingest_date"] as bigint },
    }),
    "z",
  );
});

testEachDatabase("several dataset types come one after another, under one limit and offset", async (database) => {
  await using repository = await survey(database);
  const all = await run(Query.datasets(repository.butler, ["st*", /see.*/, "flat"], { orderBy: "run" }));
  assert.equal(all.map(({ type }) => type[1]).join(""), "leeeetttt");
  for (const [offset, limit] of [[0, 3], [1, 4], [3, 4], [6, 9], [9, 1], [2, 0]]) {
    const expected = all.slice(offset, offset + limit).map((ref) => ref.run).join("");
    assert.equal(await runs(repository.butler, "*", { orderBy: "run", offset, limit }), expected);
  }
});

testEachDatabase("calibrations are matched by time, and listed once", async (database) => {
  await using repository = await survey(database);
  const { butler, registry, flats } = repository;
  const collections = ["calib"];
  assert.equal(await runs(butler, "flat", { collections, where: "exposure = 1" }), "a");
  assert.equal(
    await runs(butler, "flat", { collections, where: "timespan OVERLAPS :time", bind: { time: night(3) } }),
    "z",
  );
  assert.equal(await runs(butler, "flat", { collections: ["a", "calib"], where: "exposure = 3" }), "a");
  await assertFails(Query.datasets(butler, "flat", { collections }), "AmbiguousCalibration", /detector: 0/);
  assert.deepEqual(
    await run(
      Query.rows(butler, ["exposure", "flat.run", "flat.timespan"], {
        datasets: "flat",
        collections,
        orderBy: "exposure",
      }),
    )
      .then((rows) => rows.map((row) => [row.exposure, row["flat.run"], row["flat.timespan"]])),
    [
      [1, "a", makeTimespan(night(1), night(3))],
      [3, "z", makeTimespan(night(3))],
    ],
  );

  await registry.registerCollection("tag", "TAGGED");
  await registry.associate("tag", [flats[0]]);
  for (const orderBy of ["run", ["collection", "run"]]) {
    assert.equal(await runs(butler, "flat", { collections: ["a", "calib", "tag"], findFirst: false, orderBy }), "az");
  }
});

testEachDatabase(
  "regions that only share a sky pixel are not paired, in counts and under a limit too",
  async (database) => {
    await using repository = await survey(database);
    const { butler } = repository;
    const pixel = pixelIndex("htm7", 10.2, 20.3);
    assert.deepEqual(await values(butler, "htm7", "visit.region OVERLAPS htm7.region"), [pixel]);
    assert.deepEqual(await values(butler, "htm7", "patch.region OVERLAPS htm7.region"), [pixel]);
    assert.deepEqual(await run(Query.records(butler, "htm7", { where: "visit = 1" })), [{
      id: pixel,
      region: pixelRegion("htm7", pixel),
    }]);

    const request = { kind: "dataIds", dimensions: ["visit", "patch"], orderBy: "visit" } as const;
    const pairs = async (options: Query.QueryOptions) =>
      (await run(Query.dataIds(butler, request.dimensions, { ...request, ...options }))).map((
        { visit, patch },
      ) => [visit, patch]);
    assert.deepEqual(await pairs({}), [[2, 1], [4, 2]]);
    assert.deepEqual(await pairs({ limit: 1 }), [[2, 1]]);
    assert.deepEqual(await pairs({ offset: 1 }), [[4, 2]]);
    assert.equal(await run(Query.count(butler, request)), 2);
    assert.equal(await run(Query.any(butler, { ...request, where: "visit = 3" })), false);
    assert.equal(await runs(butler, "seeing", { where: "patch.cell_y = 0", orderBy: "visit" }), "za");
    // One and the same patch must overlap both the visit and the region.
    assert.deepEqual(await values(butler, "visit", "patch.region OVERLAPS :region", { bind: { region: square(9) } }), [
      4,
    ]);
    await assertFails(
      Query.dataIds(butler, "visit", { where: "NOT visit.region OVERLAPS POINT(1, 2)" }),
      "InvalidQuery",
    );
  },
);

testEachDatabase("conditions mean the same on both databases", async (database) => {
  await using repository = await survey(database);
  const cases: [where: string, exposures: number[]][] = [
    ["NOT exposure.can_see_sky", [2]],
    ["can_see_sky IS NULL", [3, 4]],
    ["exposure / 2 = 1.5", [3]],
    ["exposure / 2 % 2 = 1", [2, 3]],
    ["4 / (exposure - 1) > 0 OR 4 % (exposure - 1) > 0", [2, 3, 4]],
    ["exposure - 5 IN (-4..0:2)", [1, 3]],
    ["exposure = 2.0 OR exposure IN (3.0, 3.5)", [2, 3]],
    ["exposure = 1 AND exposure = 2", []],
    ["exposure < 9223372036854775807 AND exposure > -1e999", [1, 2, 3, 4]],
    ["GLOB(target_name, 'a?b')", [1, 2, 4]],
    ["GLOB(target_name, 'a\\*b') OR GLOB(target_name, 'a\\b')", [1, 4]],
    ["GLOB(target_name, 'a_b') OR GLOB(target_name, 'A*')", [2]],
    ["GLOB(target_name, 'a[1]%')", [3]],
    ["exposure.timespan OVERLAPS (T'2024-01-02/tai', T'2024-01-04/tai')", [2, 3]],
    ["exposure.timespan.end = T'2024-01-01T00:00:30/tai'", [1]],
    ["skymap.hash = :hash AND band = 'g'", [1, 3]],
    ["obs_id = ''' OR 1 = 1; --' OR obs_id IN (:texts)", [4]],
  ];
  const bind = { hash: new Uint8Array([1, 2]), texts: ['","', "\\", "{NULL}", "?", "$1", "CAM_4"] };
  for (const [where, expected] of cases) {
    assert.deepEqual(await values(repository.butler, "exposure", where, { bind }), expected, where);
  }
});

testEachDatabase("long lists, many terms, joined data IDs and subselections", async (database) => {
  await using repository = await survey(database);
  const { butler } = repository;
  const many = Array.from({ length: 100_000 }, (_, index) => index + 3);
  assert.deepEqual(await values(butler, "visit", "visit IN (:many)", { bind: { many } }), [3, 4]);
  assert.deepEqual(await values(butler, "visit", "visit NOT IN (:none)", { bind: { none: [] } }), [1, 2, 3, 4]);
  const terms = (count: number) => many.slice(0, count).map((visit) => `visit = ${visit}`).join(" OR ");
  assert.deepEqual(await values(butler, "visit", terms(2000)), [3, 4]);
  await assertFails(Query.dataIds(butler, "visit", { where: terms(10_001) }), "LimitExceeded", /10000 single values/);

  const joinDataIds = [2, 2, ...many.slice(1, 5000)].map((visit) => ({ visit }));
  assert.equal(await runs(butler, "seeing", { joinDataIds, orderBy: "visit" }), "za");
  assert.equal(await runs(butler, "seeing", { joinDataIds: [] }), "");
  await assertFails(
    Query.datasets(butler, "seeing", { joinDataIds: [{ visit: 1 }, { detector: 1 }] }),
    "InvalidDataId",
  );

  const inner = { ...everything(["visit", "patch"]), predicate: dimensionEquals("patch", 2) };
  const selection = { ...everything([]), subselections: [{ selection: inner, dimensions: ["visit"] }] };
  const query = { selection, result: { kind: "records", element: "exposure" }, orderBy: [] } as const;
  const found = (await Array.fromAsync(driverOf(butler).rows<"records">(query))).flat();
  assert.deepEqual(found.map((record) => record.obs_id), ["CAM_4"]);
});

testEachDatabase("an empty result says why", async (database) => {
  await using repository = await survey(database);
  const why = (options: Query.DatasetOptions, types = "seeing") =>
    run(Query.explain(repository.butler, { kind: "datasets", types, ...options }));
  const cases: [Query.DatasetOptions, ...string[]][] = [
    [{ where: "visit = 1" }],
    [{ collections: [] }, 'There are no collections in which to search for "seeing"'],
    [{ collections: ["calib"] }, 'Collection "calib" has no "seeing" datasets'],
    [{ collections: ["a"], where: "instrument = 'X'" }, `Collection "a" has no datasets with instrument = 'X'`],
    [{ dataId: { visit: 1 }, where: "visit = 2" }, "The query needs visit to be both 1 and 2"],
    [{ where: "band = 'r' AND visit > 7 AND run = 'a'" }, "No row satisfies visit > 7"],
    [
      { dataId: { instrument }, where: "band = 'g' AND run = 'z' AND visit > 0" },
      "Some rows satisfy instrument = 'Cam' AND band = 'g', but seeing.run = 'z' removes the last of them",
    ],
    [{ where: "visit_system = 1" }, 'The repository has no "visit_system" records'],
    [{ joinDataIds: [] }, "The joined list of data IDs is empty"],
    [{ offset: 4 }, "The offset of 4 skips every result"],
  ];
  for (const [options, ...reasons] of cases) assert.deepEqual(await why(options), reasons);
});

testEachDatabase("bad requests are refused by name", async (database) => {
  await using repository = await survey(database);
  const { butler } = repository;
  await using bare = await run(Butler.open(repository.root));
  await assertFails(
    Query.dataIds(bare, "visit", { where: "visit = 1" }),
    "InvalidQuery",
    /"visit" without its instrument/,
  );
  await assertFails(Query.datasets(bare, "stats"), "NoCollections");
  await assertFails(Query.datasets(butler, "stat"), "MissingDatasetType", /did you mean "stats"/);
  await assertFails(Query.datasets(butler, "stats", { collections: "calibs" }), "MissingCollection", /"calib"/);
  await assertFails(Query.datasets(butler, "stats", { wehre: "" } as never), "InvalidArgument", /did you mean "where"/);
  await assertFails(Query.datasets(butler, "stats", "a" as never), "InvalidArgument");
  await assertFails(Query.datasets(butler, "stats", { limit: -1 }), "InvalidQuery", /limit/);
  await assertFails(
    Query.datasets(butler, "stats", { orderBy: "visit" }),
    "InvalidQuery",
    /not of the results' dimensions/,
  );
  await assertFails(Query.datasets(butler, "stats", { signal: AbortSignal.abort() }), "Aborted");
  await assertFails(Query.dataIds(butler, "vist"), "InvalidDataId", /did you mean "visit"/);
  await assertFails(Query.dataIds(butler, "htm9"), "InvalidQuery", /no table/);
  await assertFails(Query.records(butler, "visit", { orderBy: "region" }), "InvalidQuery", /is a region/);
  await assertFails(Query.count(butler, undefined as never), "InvalidArgument");
  await assertFails(Query.dataIds(undefined as never, "visit"), "InvalidArgument", /Expected a butler/);
});

testEachDatabase("a stream can be left, stopped, and written beside", async (database) => {
  await using repository = await survey(database);
  const { butler, registry } = repository;
  const detectors = (from: number, length: number) =>
    Array.from({ length }, (_, index) => ({ instrument, id: from + index, full_name: `D${from + index}` }));
  await registry.insertRecords("detector", detectors(4, 2996), "fail");
  const request = { kind: "dataIds", dimensions: ["visit", "detector"] } as const;

  const controller = new AbortController();
  const outcomes: string[] = [];
  for await (const batch of Query.stream(butler, { ...request, signal: controller.signal })) {
    outcomes.push(batch._tag === "Left" ? batch.left.kind : "rows");
    controller.abort();
  }
  assert.deepEqual(outcomes, ["rows", "Aborted"]);
  for await (const _ of Query.stream(butler, request)) break;

  let [batches, seen] = [0, 0];
  for await (const batch of Query.stream(butler, request)) {
    seen += unwrap(batch).length;
    await registry.insertRecords("detector", detectors(3000 + batches++, 1), "fail");
  }
  assert.equal(seen, 12_000);
  assert.equal(await run(Query.count(butler, request)), 12_000 + 4 * batches);
});

testEachDatabase("mutated expressions are run or refused, and never trouble the database", async (database) => {
  await using repository = await survey(database);
  const samples = EXPRESSIONS.map((text) => text.replace("calexp", "seeing").split(/\b/));
  let answered = 0;
  for (const where of mutations(samples, ALPHABET, 1500).map((parts) => parts.join(""))) {
    const result = await Query.datasets(repository.butler, "seeing", {
      where,
      bind: BIND,
      dataId: { skymap: "Map" },
    })();
    if (result._tag === "Right") answered++;
    else assert.match(result.left.kind, /^(InvalidQuery|LimitExceeded)$/, `${where}: ${result.left.stack}`);
  }
  assert.ok(answered > 50, `only ${answered} ran`);
});
