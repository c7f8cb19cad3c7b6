import assert from "node:assert/strict";
import { Butler, run } from "../../mod.ts";
import { filesBelow, temporaryFolder } from "../support/folders.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { assertFails } from "../support/outcomes.ts";
import { detector, sampleRepository } from "../support/repository.ts";
import { s3Environment, startS3 } from "../support/s3.ts";
import { startFront } from "../support/servers.ts";

testWith([REFERENCE], "a datastore on S3", async (t) => {
  await using s3 = await startS3();
  await using front = await startFront(s3.endpoint);
  await using folder = await temporaryFolder();
  const env = s3Environment(front.url);
  const config = { datastore: { root: await s3.makeBucket() } };
  await using repo = await sampleRepository({ config, open: { env } });
  const methods = () => front.requests.splice(0).map(({ method }) => method);
  const items = [0, 1, 2, 3].map((id) => ({ type: "stats", dataId: detector(id), value: { id } }));
  const refs = await run(Butler.putMany(repo.butler, items.slice(1)));
  const openCached = (name: string, mode: string) =>
    run(Butler.open(repo.root, {
      env: { ...env, DAF_BUTLER_CACHE_DIRECTORY: `${folder.path}/${name}`, DAF_BUTLER_CACHE_EXPIRATION_MODE: mode },
    }));

  await t.step("takes one request for a put and one for a get", async () => {
    methods();
    refs.unshift(await run(Butler.put(repo.butler, "stats", detector(0), { id: 0 })));
    assert.deepEqual([await run(Butler.get(repo.butler, "stats", detector(0))), methods()], [{ id: 0 }, [
      "PUT",
      "GET",
    ]]);
  });

  await t.step("keeps its cache within each kind of bound, and leaves other files alone", async () => {
    for (
      const [mode, kept] of [["files=2", 2], ["datasets=3", 3], ["size=13", 2], ["age=600", 4], [
        "disabled",
        0,
      ]] as const
    ) {
      await Deno.mkdir(`${folder.path}/${mode}`);
      await Deno.writeTextFile(`${folder.path}/${mode}/mine.txt`, "not a copy");
      await using butler = await openCached(mode, mode);
      for (const [id, ref] of refs.entries()) assert.deepEqual(await run(Butler.get(butler, ref)), { id });
      assert.equal(filesBelow(`${folder.path}/${mode}`).length, kept + 1, mode);
    }
    await using butler = await openCached("bad", "lots");
    await assertFails(Butler.get(butler, refs[0]), "InvalidConfig", /lots/);
  });

  await t.step("does not fetch a cached file again, unless another writer has replaced it", async () => {
    await using butler = await openCached("fresh", "files=9");
    await run(Butler.get(butler, refs[0]));
    methods();
    assert.deepEqual([await run(Butler.get(butler, refs[0])), methods()], [{ id: 0 }, ["HEAD"]]);
    await run(Butler.pruneDatasets(repo.butler, [refs[0]], { unstore: true, disassociate: false }));
    await run(Butler.put(repo.butler, refs[0], { id: 9 }));
    assert.deepEqual(await run(Butler.get(butler, refs[0])), { id: 9 });
  });
});
