import assert from "node:assert/strict";
import { Butler, Resource, run } from "../../mod.ts";
import { startServer } from "../server/support.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { detector, sampleRepository } from "../support/repository.ts";
import { startS3 } from "../support/s3.ts";

testWith([REFERENCE], "files with one key in two buckets stay two in a transfer from our server", async () => {
  await using s3 = await startS3();
  await using source = await sampleRepository({ open: s3.options });
  await using target = await sampleRepository();
  const files = [];
  for (const id of [0, 1]) {
    const path = `${await s3.makeBucket()}same.yaml`;
    await run(Resource.write(path, `id: ${id}\n`, s3.options));
    files.push({ path, type: "stats", dataId: detector(id) });
  }
  const refs = await run(Butler.ingest(source.butler, files, { transfer: "direct" }));
  await using server = await startServer(source.root, { env: s3.env });
  await using served = await run(Butler.open(server.url));
  await run(Butler.transferFrom(target.butler, served, refs));
  assert.deepEqual(await run(Butler.getMany(target.butler, refs)), [{ id: 0 }, { id: 1 }]);
});
