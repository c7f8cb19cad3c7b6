import assert from "node:assert/strict";
import type { Registry } from "../../lib/registry/mod.ts";
import { raw, sql } from "../../lib/registry/sql/fragment.ts";
import { assertRejects, behaviour, BIAS, bias, datasetType, seconds, SEEING } from "./support.ts";

async function names(registry: Registry, pattern = "*") {
  return (await registry.collections([pattern])).map(({ name }) => name);
}

const COUNT_TO_12000 = raw(`
  WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 12000)
  SELECT i, 9007199254740993, NULL, c.name FROM n, collection c WHERE c.name = 'a'`);

behaviour(
  "a failure undoes its own level, tables included, and others see only what is committed",
  async ({ registry }) => {
    let escaped: Registry | undefined;
    await registry.transaction(async (tx) => {
      escaped = tx;
      await tx.registerCollection("kept", "RUN");
      await assert.rejects(
        tx.transaction(async (inner) => {
          await inner.registerCollection("undone", "RUN");
          await inner.registerDatasetType(datasetType("undone", ["tract"]));
          assert.ok(await inner.datasetType("undone"));
          throw new Error("stop");
        }),
        /stop/,
      );
      await assertRejects(tx.insertDatasets([bias(9, "kept")], "fail"), "MissingRecord");
      assert.deepEqual([await names(tx), await tx.datasetType("undone")], [["a", "b", "kept"], undefined]);
      assert.deepEqual(await names(registry), ["a", "b"]);
      assert.deepEqual([tx.inTransaction(), registry.inTransaction()], [true, false]);
    });
    assert.deepEqual(await names(registry), ["a", "b", "kept"]);
    await assertRejects(escaped!.registerCollection("late", "RUN"), "Database", /has ended/);
    assert.ok(await registry.registerDatasetType(datasetType("undone", ["tract"])));
  },
);

behaviour("concurrent transactions and savepoints never interleave", async ({ registry }) => {
  async function race(on: Registry, prefix: string) {
    const outcomes = await Promise.allSettled(Array.from({ length: 30 }, (_, index) =>
      on.transaction(async (tx) => {
        await tx.registerCollection(`${prefix}${index}`, "TAGGED");
        await new Promise((resolve) => setTimeout(resolve, index % 2));
        if (index % 3 > 0) throw new Error("stop");
      })));
    const kept = outcomes.flatMap(({ status }, index) => status === "fulfilled" ? [`${prefix}${index}`] : []);
    assert.equal(kept.length, 10);
    assert.deepEqual(await names(on, `${prefix}*`), kept.sort());
  }
  await race(registry, "top");
  await registry.transaction((tx) => race(tx, "nested"));
});

behaviour("a long-lived reader sees whatever another writer changes", async ({ registry, open }) => {
  const reader = await open({ writable: false });
  const key = { instrument: "Cam", detector: 7 };
  await registry.registerCollection("chain", "CHAINED");
  const look = async () => [
    await names(reader),
    (await reader.datasetTypes()).length,
    (await reader.fetchRecords("detector", [key]))[0]?.raft,
    (await reader.findDatasets(BIAS, [{ dataId: key }], ["chain"]))[0]?.run,
    (await reader.collections(["chain"], { summary: true }))[0].summary?.datasetTypes,
  ];
  assert.deepEqual(await look(), [["a", "b", "chain"], 2, undefined, undefined, []]);
  await registry.registerCollection("c", "RUN");
  await registry.removeDatasetTypes([SEEING.name]);
  await registry.insertRecords("detector", [{ ...key, raft: "R" }], "fail");
  await registry.insertDatasets([bias(7, "c")], "fail");
  await registry.editChain("chain", "extend", ["c"]);
  assert.deepEqual(await look(), [["a", "b", "c", "chain"], 1, "R", "c", ["bias"]]);
  await assertRejects(reader.registerCollection("d", "RUN"), "ReadOnly");
});

behaviour("a stream goes on unchanged while this or another registry writes", async ({ registry, open }) => {
  const other = await open();
  async function readWhileWriting(reader: Registry, writer: Registry, prefix: string) {
    let seen = 0;
    for await (const rows of reader.context.connection.stream(COUNT_TO_12000)) {
      assert.ok(rows.length < 12000);
      assert.deepEqual(rows[0], [seen + 1, 9007199254740993n, null, "a"]);
      await writer.registerCollection(`${prefix}${seen += rows.length}`, "TAGGED");
    }
    assert.equal(seen, 12000);
  }
  await readWhileWriting(registry, registry, "own");
  await readWhileWriting(registry, other, "other");
  await registry.transaction((tx) => readWhileWriting(tx, tx, "inside"));
  await registry.transaction((tx) => readWhileWriting(registry, tx, "outside"));
  for await (const _ of other.context.connection.stream(COUNT_TO_12000)) break;
  await other.context.connection.stream(COUNT_TO_12000)[Symbol.asyncIterator]().next();
  await other.close();
  await assertRejects(other.datasetTypes(), "Database", /closed/);
});

behaviour("racing writers agree on one outcome", async ({ registry, open }) => {
  const writers = [registry, await open(), await open(), await open()];
  const race = <A>(action: (writer: Registry, index: number) => Promise<A>) => Promise.all(writers.map(action));
  const winners = async (action: (writer: Registry, index: number) => Promise<unknown>, kind: string) => {
    const outcomes = await race((writer, index) => action(writer, index).then(() => "won", (error) => error.kind));
    assert.deepEqual(outcomes.sort(), [kind, kind, kind, "won"]);
  };
  const once = [false, false, false, true];
  assert.deepEqual((await race((writer) => writer.registerCollection("chain", "CHAINED"))).sort(), once);
  assert.deepEqual(
    (await race((writer) => writer.registerDatasetType(datasetType("t", ["tract"], true)))).sort(),
    once,
  );
  const detector = { instrument: "Cam", id: 8, full_name: "D8" };
  assert.deepEqual((await race((writer) => writer.insertRecords("detector", [detector], "compare"))).sort(), [
    0,
    0,
    0,
    1,
  ]);
  const shared = bias(8, "a");
  assert.deepEqual((await race(async (writer) => (await writer.insertDatasets([shared], "skip")).size)).sort(), [
    0,
    0,
    0,
    1,
  ]);
  await winners((writer) => writer.insertDatasets([bias(0, "a")], "fail"), "Conflict");
  await registry.registerCollection("calib", "CALIBRATION");
  await winners((writer, index) => writer.certify("calib", [shared], seconds(index, 10)), "Conflict");

  // The last redefinition wins whole, and every prepend survives.
  const children = async () => (await registry.collections(["chain"]))[0].children;
  await race((writer, index) => writer.editChain("chain", "redefine", index % 2 ? ["a", "b"] : ["b", "calib"]));
  const base = await children();
  assert.ok(["a,b", "b,calib"].includes(String(base)));
  await race((writer, index) => writer.registerCollection(`own${index}`, "CHAINED"));
  await race((writer, index) => writer.editChain("chain", "prepend", [`own${index}`]));
  assert.deepEqual([(await children()).slice(0, 4).sort(), (await children()).slice(4)], [
    await names(registry, "own*"),
    base,
  ]);
  const ring = await race((writer, index) =>
    writer.editChain(`own${index}`, "extend", [`own${(index + 1) % 4}`]).then(() => "linked", (error) => error.kind)
  );
  assert.deepEqual(ring.sort(), ["CollectionCycle", "linked", "linked", "linked"]);
});

behaviour("a long chain is searched in order, and renumbered when its positions run out", async ({ registry }) => {
  const runs = Array.from({ length: 300 }, (_, index) => `run${299 - index}`);
  await registry.transaction(async (tx) => {
    for (const name of runs) await tx.registerCollection(name, "RUN");
    await tx.registerCollection("chain", "CHAINED");
    await tx.editChain("chain", "redefine", runs);
    await tx.context.connection.run(sql`UPDATE collection_chain SET position = position - 32767`);
  });
  await registry.editChain("chain", "prepend", ["b", "a"]);
  assert.deepEqual((await registry.collections(["chain"]))[0].children, ["b", "a", ...runs]);
  const refs = [bias(0, "run5"), bias(0, "run150"), bias(1, "run0")];
  await registry.insertDatasets(refs, "fail");
  assert.deepEqual(await registry.findDatasets(BIAS, refs, ["chain"]), [refs[1], refs[1], refs[2]]);
});
