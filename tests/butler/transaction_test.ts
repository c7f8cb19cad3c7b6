import assert from "node:assert/strict";
import { Butler, type Effect, type Result, run } from "../../mod.ts";
import { assertFails } from "../support/outcomes.ts";
import { detector, sampleRepository, testEachDatabase } from "../support/repository.ts";

const PURGE = { purge: true, unstore: true };

async function storedDetectors(butler: Butler.Butler) {
  const states = await run(
    Butler.existenceMany(butler, [0, 1, 2, 3].map((id) => ({ type: "stats", dataId: detector(id) }))),
  );
  return states.flatMap(({ registered, stored }, id) => registered || stored ? id : []);
}

testEachDatabase("a Left or a throw takes back rows, files and folders", async (database) => {
  await using repo = await sampleRepository({ database });
  const failing = Butler.transaction(repo.butler, async (tx) => {
    await run(Butler.put(tx, "stats", detector(0), { a: 1 }));
    assert.deepEqual(await run(Butler.get(tx, "stats", detector(0))), { a: 1 });
    throw new Error("changed my mind");
  });
  await assertFails(failing, "Unexpected", /changed my mind/);
  await assertFails(Butler.transaction(repo.butler, (tx) => Butler.put(tx, "stats", detector(9), {})), "MissingRecord");
  assert.deepEqual([await storedDetectors(repo.butler), repo.files()], [[], []]);
  assert.throws(() => Deno.statSync(`${repo.root}/r1`), Deno.errors.NotFound);
});

testEachDatabase("an inner transaction takes back only its own work, and an outer one all of it", async (database) => {
  await using repo = await sampleRepository({ database });
  const nest = (outer: number, inner: number, failing: string) =>
    Butler.transaction(repo.butler, async (tx) => {
      await run(Butler.put(tx, "stats", detector(outer), {}));
      await Butler.transaction(tx, async (nested) => {
        await run(Butler.put(nested, "stats", detector(inner), {}));
        if (failing === "inner") throw new Error("inner");
      })();
      if (failing === "outer") throw new Error("outer");
    });
  await run(nest(0, 1, "inner"));
  await assertFails(nest(2, 3, "outer"), "Unexpected");
  assert.deepEqual([await storedDetectors(repo.butler), repo.files().length], [[0], 1]);
});

testEachDatabase("the outer butler joins a transaction inside its body, and nowhere else", async (database) => {
  await using repo = await sampleRepository({ database });
  const started = Promise.withResolvers<void>();
  const outside = started.promise.then(() => run(Butler.put(repo.butler, "stats", detector(1), {})));
  await Butler.transaction(repo.butler, async () => {
    started.resolve();
    await run(Butler.put(repo.butler, "stats", detector(0), {}));
    throw new Error("undo");
  })();
  await outside;
  assert.deepEqual(await storedDetectors(repo.butler), [1]);
});

testEachDatabase("replacing a dataset in a transaction keeps the old file until the commit", async (database) => {
  await using repo = await sampleRepository({ database });
  let old = await run(Butler.put(repo.butler, "stats", detector(0), { version: 0 }));
  for (const keepsId of [false, true]) {
    const before = await run(Butler.get(repo.butler, old));
    const replace = (commits: boolean) =>
      Butler.transaction(repo.butler, async (tx) => {
        await run(Butler.pruneDatasets(tx, [old], PURGE));
        const value = { keepsId };
        const ref = await run(keepsId ? Butler.put(tx, old, value) : Butler.put(tx, "stats", detector(0), value));
        return commits ? ref : Promise.reject(new Error("undo"));
      });
    await assertFails(replace(false), "Unexpected");
    assert.deepEqual([await run(Butler.get(repo.butler, old)), repo.files().length], [before, 1]);
    old = await run(replace(true));
    assert.deepEqual([await run(Butler.get(repo.butler, old)), repo.files().length], [{ keepsId }, 1]);
  }
});

testEachDatabase("a move keeps its source until the outermost transaction commits", async (database) => {
  await using repo = await sampleRepository({ database });
  const path = `${repo.scratch}/in.yaml`;
  await Deno.writeTextFile(path, "a: 1\n");
  await Butler.transaction(repo.butler, async (tx) => {
    await run(Butler.ingest(tx, [{ path, type: "stats", dataId: detector(0) }], { transfer: "move" }));
    throw new Error("undo");
  })();
  assert.deepEqual([await Deno.readTextFile(path), repo.files()], ["a: 1\n", []]);
});

Deno.test("an async body's effect is run, and its Left takes the transaction back", async () => {
  await using repo = await sampleRepository();
  const endWith = (id: number, last: (tx: Butler.Butler) => Effect<Butler.DatasetRef> | Promise<Result<unknown>>) =>
    Butler.transaction(repo.butler, async (tx) => {
      await run(Butler.put(tx, "stats", detector(id), {}));
      return last(tx);
    });
  await assertFails(endWith(0, (tx) => Butler.put(tx, "stats", detector(9), {})), "MissingRecord");
  await assertFails(endWith(0, (tx) => Butler.put(tx, "stats", detector(9), {})()), "MissingRecord");
  assert.deepEqual([await storedDetectors(repo.butler), repo.files()], [[], []]);

  await run(endWith(0, (tx) => Butler.put(tx, "stats", detector(1), {})));
  const ref = await run(Butler.transaction(repo.butler, (tx) => Butler.put(tx, "stats", detector(2), {})()));
  assert.deepEqual([ref.dataId, await storedDetectors(repo.butler)], [detector(2), [0, 1, 2]]);
});

Deno.test("closing a butler inside its own transaction is refused, and does not wait for ever", async () => {
  await using repo = await sampleRepository();
  await assertFails(Butler.transaction(repo.butler, () => Butler.close(repo.butler)), "InvalidArgument", /its own/);
  await run(Butler.put(repo.butler, "stats", detector(0), {}));
});
