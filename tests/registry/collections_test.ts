import assert from "node:assert/strict";
import { Butler, Collections, run, Time } from "../../mod.ts";
import { assertFails } from "../support/outcomes.ts";
import { instrument, night, sampleRepository, testEachDatabase } from "../support/repository.ts";

const FLAT = { instrument, detector: 0, physical_filter: "Cam-g" };

async function names(
  butler: Butler.Butler,
  ...args: [patterns?: Collections.OneOrMany<string | RegExp>, Collections.CollectionListing?]
) {
  return (await run(Collections.query(butler, ...args))).map(({ name }) => name);
}

async function register(butler: Butler.Butler, type: Collections.CollectionType, ...list: string[]) {
  for (const name of list) assert.ok(await run(Collections.register(butler, name, type)));
}

async function putFlat(butler: Butler.Butler, runName: string, detector = 0) {
  await run(Collections.register(butler, runName));
  return run(Butler.put(butler, "flat", { ...FLAT, detector }, { runName }, { run: runName }));
}

testEachDatabase("collections are registered, described, matched and removed", async (database) => {
  await using repo = await sampleRepository({ database });
  const { butler } = repo;
  const odd = `o'; DROP TABLE run; -- "é" [1] \\ {,}`;
  assert.equal(await run(Collections.register(butler, odd, "TAGGED", { doc: "First" })), true);
  assert.equal(await run(Collections.register(butler, odd, "TAGGED", { doc: "Ignored" })), false);
  assert.deepEqual(await run(Collections.get(butler, odd)), { name: odd, type: "TAGGED", doc: "First", children: [] });
  await assertFails(Collections.register(butler, odd), "Conflict", /exists as a TAGGED/);
  await assertFails(Collections.register(butler, ""), "InvalidArgument", /not empty/);
  await assertFails(Collections.register(butler, "x".repeat(513)), "LimitExceeded");
  await assertFails(Collections.register(butler, "x", "run" as never), "InvalidArgument", /use one of RUN/);
  await assertFails(Collections.get(butler, "r*"), "MissingCollection");
  await assertFails(Collections.query(butler, [7 as never]), "InvalidArgument");
  await run(Collections.setDoc(butler, "r1", "Second"));
  await assertFails(Collections.setDoc(butler, "r2", ""), "MissingCollection", /did you mean "r1"/);

  await register(butler, "RUN", "z", "a");
  await register(butler, "CHAINED", "ch1");
  await run(Collections.redefineChain(butler, "ch1", ["z", "a"]));
  assert.deepEqual(await names(butler), ["a", "ch1", odd, "r1", "z"]);
  assert.deepEqual(await names(butler, ["z", /[a-r]1?/, "z"]), ["z", "a", "r1"]);
  assert.deepEqual(await names(butler, "*", { types: ["CHAINED", "TAGGED"] }), ["ch1", odd]);
  assert.deepEqual(await names(butler, []), []);
  // The glob does not filter the children, and they are not sorted.
  assert.deepEqual(await names(butler, "ch*", { flatten: true }), ["z", "a"]);
  assert.deepEqual(await names(butler, "ch1", { flatten: true, includeChains: true }), ["ch1", "z", "a"]);

  await putFlat(butler, "a");
  const [a, chain, r1] = await run(Collections.query(butler, ["a", "ch1", "r1"], { parents: true, summary: true }));
  const summary = { datasetTypes: ["flat"], governors: { instrument: ["Cam"] } };
  assert.deepEqual([a.parents, a.summary, chain.parents, chain.summary], [["ch1"], summary, [], summary]);
  assert.deepEqual([r1.doc, r1.summary], ["Second", { datasetTypes: [], governors: {} }]);
  await run(Butler.put(butler, "stats", { instrument, detector: 0 }, {}, { run: "a" }));
  const narrowed = await run(Collections.query(butler, ["r1", "ch1"], { summary: true, summaryTypes: "st*" }));
  assert.deepEqual(narrowed.map((info) => info.summary?.datasetTypes), [[], ["stats"]]);

  await assertFails(Collections.remove(butler, "z"), "StillReferenced", /child of "ch1"/);
  for (const name of ["ch1", "z", odd]) await run(Collections.remove(butler, name));
  await assertFails(Collections.remove(butler, "a"), "StillReferenced", /datastore still holds/);
  await assertFails(Collections.remove(butler, "z"), "MissingCollection");
  assert.deepEqual(await names(butler), ["a", "r1"]);
  await using reader = await run(Butler.open(repo.root, { collections: ["a"] }));
  assert.deepEqual(Collections.defaults(reader), { _tag: "Right", right: ["a"] });
  await assertFails(Collections.register(reader, "new"), "ReadOnly");
});

testEachDatabase("chains are edited in place, and never contain themselves", async (database) => {
  await using repo = await sampleRepository({ database });
  const { butler } = repo;
  await register(butler, "RUN", "a", "b", "c");
  await register(butler, "CHAINED", "inner", "outer");
  const steps = [
    [Collections.extendChain, ["a", "b", "a"], ["a", "b"]],
    [Collections.prependChain, ["c", "b"], ["c", "b", "a"]],
    [Collections.extendChain, "c", ["b", "a", "c"]],
    [Collections.removeFromChain, ["a", "r1"], ["b", "c"]],
    [Collections.redefineChain, [], []],
    [Collections.prependChain, ["c", "a"], ["c", "a"]],
  ] as const;
  for (const [edit, children, expected] of steps) {
    await run(edit(butler, "inner", children));
    assert.deepEqual((await run(Collections.get(butler, "inner"))).children, expected);
  }
  await run(Collections.redefineChain(butler, "outer", ["a", "inner", "b"]));
  await assertFails(Collections.extendChain(butler, "inner", ["b", "outer"]), "CollectionCycle", /add "outer"/);
  await assertFails(Collections.redefineChain(butler, "inner", "inner"), "CollectionCycle");
  await assertFails(Collections.redefineChain(butler, "inner", ["b", "nope"]), "MissingCollection", /"nope"/);
  await assertFails(Collections.extendChain(butler, "a", "b"), "WrongCollectionType", /RUN collection, not CHAINED/);
  assert.deepEqual(await names(butler, "outer", { flatten: true }), ["a", "c", "b"]);
});

testEachDatabase("a tagged collection holds one dataset for each data ID", async (database) => {
  await using repo = await sampleRepository({ database });
  const { butler } = repo;
  const [old, other, fresh] = [await putFlat(butler, "a"), await putFlat(butler, "a", 1), await putFlat(butler, "b")];
  await register(butler, "TAGGED", "best");
  await run(Collections.associate(butler, "best", [other, old, old]));
  await run(Collections.associate(butler, "best", old));
  await assertFails(Collections.associate(butler, "best", fresh), "Conflict", /holds the one from run "a"/);
  await assertFails(Collections.associate(butler, "best", [old, fresh]), "Conflict", /both/);
  await assertFails(Collections.associate(butler, "a", fresh), "WrongCollectionType");
  await assertFails(Collections.associate(butler, "best", { ...old, id: crypto.randomUUID() }), "DatasetNotFound");
  await assertFails(Collections.associate(butler, "best", [null as never]), "InvalidArgument", /dataset reference/);
  await run(Collections.disassociate(butler, "best", [old, fresh]));
  await run(Collections.associate(butler, "best", fresh));
  assert.deepEqual(await run(Collections.associations(butler, "flat", { collections: ["best", "b"] })), [
    { ref: fresh, collection: "best" },
    { ref: other, collection: "best" },
    { ref: fresh, collection: "b" },
  ]);
  await run(Collections.remove(butler, "best"));
  assert.deepEqual(await run(Butler.get(butler, fresh)), { runName: "b" });
});

testEachDatabase("validity ranges may touch but not overlap, and can be cut", async (database) => {
  await using repo = await sampleRepository({ database });
  const { butler } = repo;
  const [first, second, other] = [
    await putFlat(butler, "a"),
    await putFlat(butler, "b"),
    await putFlat(butler, "a", 1),
  ];
  const [t1, t2, t3] = [night(1), night(2), night(3)];
  await register(butler, "CALIBRATION", "calib");
  await run(Collections.certify(butler, "calib", [first, other], { begin: t1, end: t2 }));
  await run(Collections.certify(butler, "calib", second, { begin: t2 }));
  const overlapping = Collections.certify(butler, "calib", second, { end: t1 + 1n });
  await assertFails(overlapping, "Conflict", /valid for \[2024-01-01T00:00:00, 2024-01-02T00:00:00\)/);
  await assertFails(Collections.certify(butler, "calib", [first, second], { end: t1 }), "Conflict", /both/);
  await assertFails(Collections.certify(butler, "a", first, {}), "WrongCollectionType");
  const stats = await run(Butler.put(butler, "stats", { instrument, detector: 0 }, {}));
  await assertFails(
    Collections.certify(butler, "calib", stats, {}),
    "InvalidArgument",
    /not registered as a calibration/,
  );

  const find = (collections: string[], begin: bigint, end = begin + 1n) =>
    Butler.find(butler, "flat", FLAT, { collections, at: { begin, end } });
  assert.deepEqual(await run(find(["calib"], t2 - 1n)), first);
  assert.deepEqual(await run(find(["calib"], t2)), second);
  assert.equal(await run(find(["calib"], t1 - 1n)), undefined);
  await assertFails(find(["calib"], t1, t3), "AmbiguousCalibration", /several in "calib"/);
  // Runs are always valid, so the order alone decides.
  assert.deepEqual(await run(find(["b", "calib"], t1, t3)), second);
  assert.deepEqual(await run(find(["calib", "b"], t1)), first);
  assert.deepEqual(await run(find(["calib", "b"], t1 - 1n)), second);

  await run(Collections.decertify(butler, "calib", "flat", { begin: t3, end: t3 + 1n }));
  await run(
    Collections.decertify(butler, "calib", "flat", { end: t2 - 1n }, { dataIds: [{ ...FLAT, detector: "D0" }] }),
  );
  const ranges = async (options = {}) =>
    (await run(Collections.associations(butler, "flat", { collections: "*", types: ["CALIBRATION"], ...options })))
      .map(({ ref, timespan }) => [ref.id, timespan?.begin, timespan?.end]);
  assert.deepEqual(await ranges(), [
    [first.id, t2 - 1n, t2],
    [second.id, t2, t3],
    [second.id, t3 + 1n, Time.MAX],
    [other.id, t1, t2],
  ]);
  assert.deepEqual(await ranges({ timespan: { begin: t3 } }), [[second.id, t3 + 1n, Time.MAX]]);
  // Two ranges of one dataset leave no doubt.
  assert.deepEqual(await run(find(["calib"], t2, night(4))), second);
  await run(Collections.decertify(butler, "calib", "flat", {}));
  assert.deepEqual(await ranges(), []);
});
