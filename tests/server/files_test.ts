import assert from "node:assert/strict";
import { Butler, run, unwrap, Uri } from "../../mod.ts";
import { detector, sampleRepository } from "../support/repository.ts";
import { post, startServer } from "./support.ts";

// Larger than the pieces in which a file is read.
const CONTENT = Uint8Array.from({ length: (2 << 20) + 5 }, (_, index) => index % 251);
const SIZE = CONTENT.length;

const RANGES: [header: string, start?: number, end?: number][] = [
  ["bytes=0-0", 0, 1],
  ["bytes=1048570-1048590", 1048570, 1048591],
  ["bytes=7-", 7, SIZE],
  ["bytes=-3", SIZE - 3, SIZE],
  [`bytes=-${SIZE + 9}`, 0, SIZE],
  [`bytes=${SIZE - 1}-99999999999999999999`, SIZE - 1, SIZE],
  ["bytes=5-2"],
  ["bytes=0-1,5-6"],
  ["lines=1-2"],
];

async function assertServed(url: string) {
  for (const [range, start, end] of RANGES) {
    const reply = await fetch(url, { headers: { range } });
    const wanted = start === undefined ? [200, null] : [206, `bytes ${start}-${end! - 1}/${SIZE}`];
    assert.deepEqual([reply.status, reply.headers.get("content-range")], wanted, range);
    assert.ok((await reply.bytes()).toBase64() === CONTENT.subarray(start, end).toBase64(), range);
  }
  for (const range of [`bytes=${SIZE}-`, "bytes=-0"]) {
    const reply = await fetch(url, { headers: { range } });
    await reply.body?.cancel();
    assert.deepEqual([reply.status, reply.headers.get("content-range")], [416, `bytes */${SIZE}`]);
  }
  const { status, headers } = await fetch(url, { method: "HEAD" });
  assert.deepEqual([status, headers.get("content-length"), headers.get("accept-ranges")], [200, `${SIZE}`, "bytes"]);
  assert.match(headers.get("content-disposition")!, /^attachment; filename="[\w.+-]+"$/);
}

Deno.test("files are served by dataset ID, whole or in ranges", async (t) => {
  await using repo = await sampleRepository();
  const { butler, scratch } = repo;
  const ingest = async (n: number, name: string, content: Uint8Array) => {
    await Deno.writeFile(`${scratch}/${name}`, content);
    const file = { type: "stats", dataId: detector(n), path: `${scratch}/${name}` };
    return (await run(Butler.ingest(butler, [file], { transfer: "direct" })))[0];
  };
  const plain = await ingest(0, 'a "b"; é.yaml', CONTENT);
  await using server = await startServer(repo.root);
  const address = (id: string) => `${server.url}v1/dataset/${id}/download`;

  await t.step("a file with an odd name", () => assertServed(address(plain.id)));

  await t.step("a member of an archive, without the rest of it", async () => {
    const refs = [await ingest(1, "member.yaml", CONTENT), await ingest(2, "other.yaml", new Uint8Array([65]))];
    const archive = await run(Butler.retrieveZip(butler, refs, `${scratch}/`));
    await run(Butler.pruneDatasets(butler, refs, { purge: true, unstore: true }));
    await run(Butler.ingestZip(butler, archive));
    assert.match(unwrap(Uri.format(await run(Butler.getUri(butler, refs[0])))), /#zip-path=/);
    await assertServed(address(refs[0].id));
  });

  await t.step("an empty file, and then a missing one", async () => {
    const { id } = await ingest(3, "empty.yaml", new Uint8Array());
    const reply = await fetch(address(id));
    assert.deepEqual([reply.status, await reply.text()], [200, ""]);
    await Deno.remove(`${scratch}/empty.yaml`);
    const gone = await fetch(address(id));
    assert.deepEqual([gone.status, (await gone.json()).detail], [404, 'The file "empty.yaml" is missing']);
  });

  await t.step("no path is served", async () => {
    const paths = [
      "gen3.sqlite3",
      `v1/file/key/gen3.sqlite3?dataset=${plain.id}`,
      `v1/file/..%2F/..%2Fgen3.sqlite3?dataset=${plain.id}`,
      `v1/dataset/${plain.id}/download?component=../gen3.sqlite3`,
      `v1/dataset/${crypto.randomUUID()}/download`,
      "v1/dataset/..%2Fgen3.sqlite3/download",
      "v1/dataset/%ff/download",
    ];
    const statuses = [];
    for (const path of paths) statuses.push((await post(server.url + path, "", { method: "GET", body: null })).status);
    assert.deepEqual(statuses, [404, 404, 404, 404, 404, 422, 400]);
  });

  await t.step("a client may leave in the middle", async () => {
    await (await fetch(address(plain.id))).body!.cancel();
    assert.equal((await (await fetch(address(plain.id))).bytes()).length, SIZE);
    assert.doesNotMatch((await server.stop()).log, /Error/);
  });
});
