import assert from "node:assert/strict";
import { Butler, type Formats, Provenance, run, unwrap } from "../../mod.ts";
import * as Collections from "../../lib/api/collections.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { assertFails } from "../support/outcomes.ts";
import { python } from "../support/reference.ts";
import { type Database, detector, instrument, sampleRepository, testEachDatabase } from "../support/repository.ts";

/** Two raw datasets in r1; `measure` reads the first and makes two in r2; `merge` reads those and makes one in r3. */
async function pipeline(database: Database = "sqlite") {
  const repo = await sampleRepository({ database });
  const { butler } = repo;
  const pair = [0, 1].map((id) => ({ type: "stats", dataId: detector(id), value: { id } }));
  for (const name of ["r2", "r3"]) await run(Collections.register(butler, name));
  const raws = await run(Butler.putMany(butler, pair));
  const measure = await run(Provenance.addQuantum(butler, { task: "measure", run: "r2", inputs: raws }));
  await run(Provenance.markInputsUsed(butler, measure, [raws[0]]));
  const middles = await run(Butler.putMany(butler, pair, { run: "r2", producer: measure }));
  const dataId = { instrument, visit: 1 };
  const merge = await run(Provenance.addQuantum(butler, { task: "merge", run: "r3", inputs: middles, dataId }));
  await run(Provenance.markInputsUsed(butler, merge.id, middles.map(({ id }) => id)));
  const result = await run(Butler.put(butler, "seeing", dataId, { fwhm: 1 }, { run: "r3", producer: merge }));
  return { ...repo, raws, middles, result, measure, merge };
}

const idsOf = (refs: readonly { id: string }[]) => refs.map(({ id }) => id).sort();
const tree = async (butler: Butler.Butler, ref: Butler.DatasetRef, options = {}) =>
  unwrap(Provenance.formatLineage(await run(Provenance.lineage(butler, ref, options)))).replace(/ \[[-\w]{36}\]/g, "");

testEachDatabase("lineage is followed both ways, to a depth, and through used inputs only", async (database) => {
  await using repo = await pipeline(database);
  const { butler, raws, middles, result, measure, merge } = repo;
  const reached = async (ref: Butler.DatasetRef, options: Provenance.LineageOptions) =>
    idsOf((await run(Provenance.lineage(butler, ref, options))).datasets.slice(1));
  assert.deepEqual(await reached(result, {}), idsOf([...raws, ...middles]));
  assert.deepEqual(await reached(result, { usedOnly: true }), idsOf([raws[0], ...middles]));
  assert.deepEqual(await reached(result, { depth: 1 }), idsOf(middles));
  assert.deepEqual(await reached(raws[1], { direction: "downstream" }), idsOf([...middles, result]));
  assert.deepEqual(await reached(raws[1], { direction: "downstream", usedOnly: true }), []);
  assert.deepEqual(await reached(middles[0], { direction: "both" }), idsOf([...raws, result]));

  const inputs = raws.map(({ id }, index) => ({ id, type: "stats", used: index === 0 }));
  assert.deepEqual(await run(Provenance.producerOf(butler, middles[1])), {
    ...measure,
    inputs,
    outputs: idsOf(middles),
  });
  assert.equal(await run(Provenance.producerOf(butler, raws[0])), undefined);
  const [consumer] = await run(Provenance.consumersOf(butler, middles[0]));
  assert.deepEqual([consumer.id, consumer.dataId], [merge.id, { instrument, visit: 1 }]);
});

Deno.test("a lineage prints as a tree, as JSON and for Graphviz", async () => {
  await using repo = await pipeline();
  assert.deepEqual(
    (await tree(repo.butler, repo.result)).replace(/instrument: "Cam", |, band.*"Cam-g"/g, "").split("\n"),
    [
      "seeing {visit: 1} in r3",
      "└─ made by merge {visit: 1} in r3",
      "   ├─ stats {detector: 0} in r2",
      "   │  └─ made by measure in r2",
      "   │     ├─ stats {detector: 0} in r1",
      "   │     └─ stats {detector: 1} in r1 (not used)",
      "   └─ stats {detector: 1} in r2",
      "      └─ made by measure in r2 (see above)",
      "",
    ],
  );
  await run(Provenance.addQuantum(repo.butler, { task: 'a"b\\\n\x1b[2J', inputs: [repo.result] }));
  const lineage = await run(Provenance.lineage(repo.butler, repo.result, { direction: "both" }));
  assert.deepEqual(JSON.parse(unwrap(Provenance.formatLineage(lineage, "json"))), lineage);
  const dot = unwrap(Provenance.formatLineage(lineage, "dot"));
  assert.ok(dot.includes(String.raw`label="a\"b\\\\x0a\\x1b[2J\nin r1"`), dot);
  assert.ok(dot.includes(`"${repo.raws[1].id}" -> "${repo.measure.id}" [style=dashed];`));
  assert.equal(dot.match(/ -> /g)!.length, 8);
  await assertFails(Provenance.formatLineage(lineage, "svg" as never), "InvalidArgument");
});

testEachDatabase("a put and its producer are recorded together or not at all", async (database) => {
  await using repo = await pipeline(database);
  const { butler, measure, raws, result } = repo;
  const files = repo.files();
  await assertFails(Butler.put(butler, "stats", detector(2), {}, { producer: measure }), "InvalidArgument", /run "r2"/);
  await assertFails(Butler.put(butler, "stats", detector(2), {}, { producer: crypto.randomUUID() }), "MissingRecord");
  const undone = Butler.transaction(butler, async (tx) => {
    const producer = await run(Provenance.addQuantum(tx, { task: "undone", inputs: [result] }));
    await run(Butler.put(tx, "stats", detector(2), {}, { producer }));
    throw new Error("stop");
  });
  await assertFails(undone, "Unexpected", /stop/);
  assert.deepEqual([repo.files(), await run(Provenance.consumersOf(butler, result))], [files, []]);

  await assertFails(Provenance.markInputsUsed(butler, measure, [raws[1], result]), "InvalidArgument", /not an input/);
  assert.equal((await run(Provenance.findQuantum(butler, measure)))!.inputs[1].used, false);
  await assertFails(Provenance.addQuantum(butler, { task: "t", inputs: [crypto.randomUUID()] }), "DatasetNotFound");
  await assertFails(Provenance.addQuantum(butler, { task: "t", run: "nowhere" }), "MissingCollection");
  await assertFails(Provenance.addQuantum(butler, { task: "" }), "InvalidArgument");
});

Deno.test("reading provenance where there is none changes no byte", async () => {
  await using repo = await sampleRepository();
  const ref = await run(Butler.put(repo.butler, "stats", detector(0), {}));
  const before = await Deno.readFile(`${repo.root}/gen3.sqlite3`);
  assert.deepEqual((await run(Provenance.lineage(repo.butler, ref, { direction: "both" }))).datasets, [ref]);
  assert.equal(await run(Provenance.producerOf(repo.butler, ref)), undefined);
  await assertFails(Provenance.lineage(repo.butler, crypto.randomUUID()), "DatasetNotFound");
  assert.deepEqual(await Deno.readFile(`${repo.root}/gen3.sqlite3`), before);
});

testEachDatabase("two connections can each be the first to record a quantum", async (database) => {
  await using repo = await sampleRepository({ database });
  await using other = await run(Butler.open(repo.root, { run: "r1" }));
  const quanta = await Promise.all(
    [repo.butler, other].map((butler) => run(Provenance.addQuantum(butler, { task: "t" }))),
  );
  for (const quantum of quanta) assert.deepEqual(await run(Provenance.findQuantum(other, quantum.id)), quantum);
});

testEachDatabase("unlink frees the datasets that no other collection holds", async (database) => {
  await using repo = await pipeline(database);
  const { butler, raws, middles } = repo;
  const flat = await run(Butler.put(butler, "flat", { ...detector(0), physical_filter: "Cam-g" }, {}));
  await run(Collections.register(butler, "keep", "TAGGED"));
  await run(Collections.register(butler, "calib", "CALIBRATION"));
  await run(Collections.associate(butler, "keep", [raws[0]]));
  await run(Collections.certify(butler, "calib", flat, {}));
  const count = repo.files().length;
  const outcome = await run(Provenance.unlink(butler, [...raws, flat, middles[0]]));
  assert.deepEqual(outcome, { freed: [raws[1]], kept: [raws[0], flat, middles[0]] });
  assert.equal(repo.files().length, count - 1);
  assert.match(await tree(butler, middles[0]), /└─ stats \(removed\) \(not used\)\n$/);

  await assertFails(Provenance.unlink(butler, raws.slice(0, 1), { collections: ["calib"] }), "WrongCollectionType");
  assert.deepEqual((await run(Provenance.unlink(butler, [raws[0]], { collections: ["keep"] }))).kept, [raws[0]]);
  assert.deepEqual((await run(Provenance.unlink(butler, [raws[0]]))).freed, [raws[0]]);
  assert.equal(await run(Butler.exists(butler, raws[0])), false);
});

testEachDatabase("the reference reads, writes and deletes in a repository with provenance", async (database) => {
  await using repo = await pipeline(database);
  const { butler, root, raws, middles, result, measure, merge } = repo;
  assert.deepEqual((await python("exchange.values", root))[result.id], { fwhm: 1 });
  await python("exchange.put_and_remove", root, { ...detector(3) }, raws[0].id, "r2");
  assert.deepEqual(await run(Butler.get(butler, "stats", detector(3))), { by: "reference" });
  assert.equal(await run(Butler.exists(butler, middles[0])), false);
  assert.equal(await run(Provenance.findQuantum(butler, measure)), undefined);
  const removed = { id: undefined, type: "stats", used: true };
  assert.deepEqual(await run(Provenance.findQuantum(butler, merge)), {
    ...merge,
    inputs: [removed, removed],
    outputs: [result.id],
  });
  assert.deepEqual(await run(Provenance.consumersOf(butler, raws[1])), []);
}, [REFERENCE]);

testWith([REFERENCE], "the reference's own provenance is in a table's metadata, and not in the registry", async () => {
  await using repo = await sampleRepository();
  const input = await run(Butler.put(repo.butler, "stats", detector(0), {}));
  const id = await python("exchange.put_with_provenance", repo.root, input.id);
  const { metadata } = await run(Butler.get<Formats.Table>(repo.butler, id));
  assert.equal(metadata["LSST.BUTLER.INPUT.0.ID"], input.id);
  assert.equal(await run(Provenance.producerOf(repo.butler, id)), undefined);
});
