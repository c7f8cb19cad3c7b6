// Failures that meet other work: writes still under way, other writers, other users' files.
import assert from "node:assert/strict";
import { Butler, Datastore, Query, run } from "../../mod.ts";
import type { StorageAdapter } from "../../lib/resource/mod.ts";
import { fail } from "../../lib/result/mod.ts";
import { butler as command } from "../cli/run.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { assertFails } from "../support/outcomes.ts";
import { POSTGRES, postgresServer } from "../support/postgres.ts";
import { python } from "../support/reference.ts";
import { detector, sampleRepository, testEachDatabase } from "../support/repository.ts";

const items = (...ids: number[]) => ids.map((id) => ({ type: "stats", dataId: detector(id), value: { id } }));
const PURGE = { purge: true, unstore: true };

/** Refuses to remove the files whose paths match. */
function guarding(isGuarded: (path: string) => boolean) {
  return (adapter: StorageAdapter): StorageAdapter => ({
    ...adapter,
    remove: (uri) => isGuarded(uri.path) ? fail("PermissionDenied", `not ${uri.path}`) : adapter.remove!(uri),
  });
}

testEachDatabase("a transaction that fails takes back the writes that are still under way", async (database) => {
  for (const step of ["stage", "flushFolder"] as const) {
    for (const usesOuterButler of [false, true]) {
      const [reached, failed] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()];
      const wrapAdapter = (adapter: StorageAdapter): StorageAdapter => ({
        ...adapter,
        async [step](...args: unknown[]) {
          reached.resolve();
          await failed.promise;
          return Reflect.apply(adapter[step]!, adapter, args);
        },
      });
      await using repo = await sampleRepository({ database, open: { wrapAdapter } });
      let late: Promise<unknown> | undefined;
      const transaction = Butler.transaction(repo.butler, async (tx) => {
        late = Butler.putMany(usesOuterButler ? repo.butler : tx, items(0, 1))();
        await reached.promise;
        setTimeout(failed.resolve);
        fail("Aborted", "a sibling failed");
      });
      await assertFails(transaction, "Aborted");
      await late;
      assert.deepEqual([repo.files(), await run(Query.datasets(repo.butler, "stats"))], [[], []]);
    }
  }
});

testWith([POSTGRES, REFERENCE], "a writer whose locks are gone leaves the next writer's file alone", async () => {
  await using repo = await sampleRepository({ database: "postgres" });
  const theirs = [{ ...items(0)[0], value: { by: "reference" } }];
  const transaction = Butler.transaction(repo.butler, async (tx) => {
    await run(Butler.putMany(tx, items(0)));
    const open = "FROM pg_stat_activity WHERE state = 'idle in transaction'";
    assert.equal(await (await postgresServer()).psql(`SELECT pg_terminate_backend(pid) ${open}`), "t");
    await python("datasets.put", repo.root, "r1", theirs);
    fail("Aborted", "given up");
  });
  await assertFails(transaction, "Aborted");
  assert.deepEqual(await run(Butler.get(repo.butler, "stats", detector(0))), theirs[0].value);
});

Deno.test("a source that is written to before its move commits is not stored as the earlier dataset", async () => {
  await using repo = await sampleRepository();
  const path = `${repo.scratch}/next.yaml`;
  const moveEach = (...ids: number[]) =>
    Butler.transaction(repo.butler, async (tx) => {
      for (const id of ids) {
        await Deno.writeTextFile(path, `id: ${10 ** id}\n`);
        await run(Butler.ingest(tx, [{ path, type: "stats", dataId: detector(id) }], { transfer: "move" }));
      }
    });
  await assertFails(moveEach(0, 1), "Conflict", /next\.yaml": it changed before the commit/);
  assert.deepEqual([repo.files(), await Deno.readTextFile(path)], [[], "id: 10\n"]);
  await run(moveEach(2));
  assert.deepEqual(await run(Butler.get(repo.butler, "stats", detector(2))), { id: 100 });
});

testEachDatabase("a file that may not be removed stops no other removal", async (database) => {
  await using repo = await sampleRepository({
    database,
    open: { wrapAdapter: guarding((path) => /D1_r1/.test(path)) },
  });
  const { butler } = repo;
  const refs = await run(Butler.putMany(butler, items(0, 1, 2, 3)));
  await assertFails(Butler.pruneDatasets(butler, refs.slice(0, 3), PURGE), "PermissionDenied", /committed.*D1_r1/);
  await run(Butler.pruneDatasets(butler, [refs[3]], PURGE));
  await run(Butler.putMany(await run(Butler.derive(butler, { run: "r2" })), items(0, 1)));
  await run(Butler.removeRuns(butler, "r2"));
  assert.deepEqual(repo.files(), ["r1/stats/stats_Cam_D1_r1.yaml"]);
  await assertFails(Datastore.emptyTrash(butler), "PermissionDenied");
  const findings = await run(Butler.verify(butler, { repair: true, waitSeconds: 0 }));
  assert.deepEqual(findings.map(({ problem, repaired }) => [problem, repaired]), [["trash", false]]);
  assert.equal((await command(["verify", repo.root, "--repair", "--wait", "0"])).status, 0);
  assert.deepEqual(repo.files(), []);
});

Deno.test("puts that share a commit all hear that it happened, if clearing up after it fails", async () => {
  await using repo = await sampleRepository({ open: { wrapAdapter: guarding(() => true) } });
  const refs = await run(Butler.putMany(repo.butler, items(0, 1)));
  await assertFails(
    Butler.pruneDatasets(repo.butler, refs, { unstore: true, disassociate: false }),
    "PermissionDenied",
  );
  const again = refs.map((ref) =>
    assertFails(Butler.put(repo.butler, ref, { again: true }), "PermissionDenied", /committed/)
  );
  await Promise.all(again);
  assert.deepEqual(await run(Butler.getMany(repo.butler, refs)), [{ again: true }, { again: true }]);
});
