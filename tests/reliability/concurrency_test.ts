import assert from "node:assert/strict";
import { Butler, Collections, Query, run } from "../../mod.ts";
import { REFERENCE } from "../support/needs.ts";
import { python, startPython } from "../support/reference.ts";
import { detector, instrument, sampleRepository, testEachDatabase } from "../support/repository.ts";
import type { Plan } from "./contender.ts";

type Contender = (root: string, me: number, plan: Plan) => Promise<{ won: number[]; certified: boolean }>;

const range = (count: number, start = 0) => Array.from({ length: count }, (_, index) => start + index);

async function ourContender(): Promise<Contender> {
  const args = ["run", "-A", "--no-check", "-q", import.meta.resolve("./contender.ts")];
  const child = new Deno.Command(Deno.execPath(), { args, stdin: "piped", stdout: "piped" }).spawn();
  const output = child.stdout.getReader();
  await output.read();
  output.releaseLock();
  return async (...request) => {
    await new Blob([JSON.stringify(request)]).stream().pipeTo(child.stdin);
    const reply = await Array.fromAsync(child.stdout.pipeThrough(new TextDecoderStream()));
    assert.equal((await child.status).code, 0);
    return JSON.parse(reply.join(""));
  };
}

async function theirContender(call: typeof python): Promise<Contender> {
  await call("reliability.load");
  return (...request) => call("reliability.contend", ...request);
}

// Starting the reference is slow, so its processes serve both databases.
let others: ReturnType<typeof startPython>[] | undefined;
Deno.test.afterAll(async () => void await Promise.all(others?.map((other) => other[Symbol.asyncDispose]()) ?? []));

testEachDatabase("8 processes, 3 of them the reference, register, chain, put and certify at once", async (database) => {
  await using repo = await sampleRepository({ database, detectors: 60 });
  const { butler, root } = repo;
  others ??= [startPython(), startPython()];
  const contenders = await Promise.all([
    ...[python, ...others.map(({ call }) => call)].map(theirContender),
    ...range(5).map(ourContender),
  ]);
  const contested = range(24, 1);
  // Half of them go backwards, so that the slower program gets to each data ID first or at the same time as well.
  const plans = range(8).map((me) => ({
    contested: me % 2 ? contested : contested.toReversed(),
    own: range(4, 25 + 4 * me),
  }));
  const results = await Promise.all(contenders.map((contend, me) => contend(root, me, plans[me])));

  const owned = results.flatMap(({ won }, by) => [...won, ...plans[by].own].map((id) => ({ id, by })));
  assert.deepEqual(owned.map(({ id }) => id).sort((a, b) => a - b), range(56, 1));
  const wanted = owned.map(({ id }) => ({ type: "bias", dataId: detector(id) }));
  const values = owned.map(({ by }) => ({ by }));
  assert.deepEqual(await run(Butler.getMany(butler, wanted, { collections: "shared" })), values);
  const seen: { value: unknown }[] = await python("datasets.get", root, ["shared"], wanted);
  assert.deepEqual(seen.map(({ value }) => value), values);
  const { children } = await run(Collections.get(butler, "chain"));
  assert.deepEqual(children!.toSorted(), range(8).map((me) => `own${me}`));
  const certified = await run(Collections.associations(butler, "bias", { collections: "calib" }));
  assert.deepEqual(
    certified.map(({ ref }) => ref.run).sort(),
    [...results.flatMap((result, me) => result.certified ? `own${me}` : []), ...range(32).map(() => "shared")],
  );
  assert.equal(certified.length, 33);
  assert.deepEqual(await run(Butler.verify(butler)), []);
}, [REFERENCE]);

testEachDatabase("1,000 effects on one butler lose nothing, and each race has one winner", async (database) => {
  await using repo = await sampleRepository({ database, detectors: 500 });
  const { butler } = repo;
  const flat = (id: number) => ({ type: "flat", dataId: { ...detector(id), physical_filter: "Cam-g" } });
  const rivals = await run(
    Butler.transaction(butler, async (tx) => {
      await run(Collections.register(tx, "chain", "CHAINED"));
      await run(Collections.register(tx, "calib", "CALIBRATION"));
      for (const index of range(25)) await run(Collections.register(tx, `run${index}`));
      return await run(
        Butler.putMany(tx, range(50).map((at) => ({ ...flat(at % 2), run: `run${at >> 1}`, value: {} }))),
      );
    }),
  );
  const put = (id: number, by: number, into = butler) => Butler.put(into, "stats", detector(id), { by });
  const bias = { name: "bias", dimensions: ["exposure"], storageClass: "StructuredDataDict" };
  const groups = {
    own: range(400, 100).map((id) => put(id, id)),
    // The second half cannot share a commit, so it races in the database.
    racing: range(200).map((by) =>
      by < 100 ? put(by % 20, by) : Butler.transaction(butler, (tx) => put(by % 20, by, tx))
    ),
    undone: range(50, 20).map((id) =>
      Butler.transaction(butler, (tx) => run(put(id, id, tx)).then(() => Promise.reject(new Error("taken back"))))
    ),
    runs: range(50).map(() => Collections.register(butler, "shared")),
    types: range(50).map(() => Butler.registerDatasetType(butler, bias)),
    chain: range(50).map((at) => Collections.prependChain(butler, "chain", `run${at % 25}`)),
    certify: rivals.map((ref) => Collections.certify(butler, "calib", ref, {})),
    gets: range(100).map((at) => Butler.get(butler, rivals[at % 50])),
    queries: range(50).map(() => Query.datasets(butler, "stats")),
  };
  // Each group is spread evenly among the others.
  const effects = Object.entries(groups)
    .flatMap(([group, some]) => some.map((effect, at) => ({ group, at, effect, turn: at / some.length })))
    .sort((a, b) => a.turn - b.turn);
  assert.equal(effects.length, 1000);
  const outcomes = await Promise.all(effects.map(async (one) => ({ ...one, result: await one.effect() })));

  const counts: Record<string, number> = {};
  for (const { group, result } of outcomes) {
    const key = `${group} ${result._tag === "Left" ? result.left.kind : result.right === true ? "new" : "ok"}`;
    counts[key] = (counts[key] ?? 0) + 1;
  }
  assert.deepEqual(counts, {
    ...{ "own ok": 400, "racing ok": 20, "racing Conflict": 180, "undone Unexpected": 50 },
    ...{ "runs new": 1, "runs ok": 49, "types new": 1, "types ok": 49, "chain ok": 50 },
    ...{ "certify ok": 2, "certify Conflict": 48, "gets ok": 100, "queries ok": 50 },
  });
  const winners = outcomes.filter(({ group, result }) => group === "racing" && result._tag === "Right");
  const expected = [...winners.map(({ at }) => [at % 20, at]), ...range(400, 100).map((id) => [id, id])];
  const stored = await run(Butler.getMany(butler, expected.map(([id]) => ({ type: "stats", dataId: detector(id) }))));
  assert.deepEqual(stored, expected.map(([, by]) => ({ by })));
  assert.equal((await run(Collections.get(butler, "chain"))).children!.length, 25);
  assert.deepEqual([repo.files().length, await run(Butler.verify(butler))], [470, []]);
});

testEachDatabase("a long-lived butler sees the collections and types that others add", async (database) => {
  await using repo = await sampleRepository({ database });
  await run(Collections.register(repo.butler, "chain", "CHAINED"));
  await using reader = await run(Butler.open(repo.root, { collections: ["chain"] }));
  for (const name of ["first", "second"]) {
    const get = Butler.get(reader, name, { instrument, physical_filter: "Cam-g" });
    assert.equal((await get())._tag, "Left");
    assert.deepEqual(await run(Collections.query(reader, `${name}*`)), []);
    await python("reliability.add_definitions", repo.root, `${name}/run`, name);
    assert.deepEqual(await run(get), { by: "reference" });
    assert.deepEqual((await run(Query.datasets(reader, name))).map(({ run }) => run), [`${name}/run`]);
  }
}, [REFERENCE]);

testEachDatabase("batches that name the same runs and types in opposite orders both succeed", async (database) => {
  await using repo = await sampleRepository({ database });
  await using other = await run(Butler.open(repo.root, { writable: true }));
  for (const round of range(4)) {
    const runs = [`a${round}`, `b${round}`];
    for (const name of runs) await run(Collections.register(repo.butler, name));
    const batch = (id: number) =>
      runs.flatMap((run) => [
        { type: "stats", dataId: detector(id), run, value: {} },
        { type: "seeing", dataId: { instrument, visit: id }, run, value: {} },
      ]);
    // Each waits inside its transaction until the other has begun too, where the database allows that.
    const begun = [Promise.withResolvers<void>(), Promise.withResolvers<void>()];
    await Promise.all([repo.butler, other].map((butler, me) =>
      run(Butler.transaction(butler, async (tx) => {
        begun[me].resolve();
        if (database === "postgres") await begun[1 - me].promise;
        await run(Butler.putMany(tx, me === 0 ? batch(1) : batch(2).reverse()));
      }))
    ));
  }
  assert.equal(repo.files().length, 32);
});
