import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { Butler, Collections, Query, run, unwrap, Uri } from "../../mod.ts";
import { copyFolder, filesBelow, temporaryFolder } from "../support/folders.ts";
import { REFERENCE, SAMPLE_DATA, SAMPLES, testWith } from "../support/needs.ts";
import { python } from "../support/reference.ts";

const digestOf = (folder: string) =>
  filesBelow(folder).map((path) =>
    `${path} ${createHash("md5").update(Deno.readFileSync(`${folder}/${path}`)).digest("hex")}`
  );

for (const name of ["imsim", "latiss", "lsstCamSim", "prompt"]) {
  testWith([SAMPLES, REFERENCE], `${name} lists what the reference lists, and is not changed by reading`, async () => {
    await using folder = await temporaryFolder();
    await copyFolder(`${SAMPLE_DATA}/repos/${name}`, folder.path);
    const before = digestOf(folder.path);
    await using butler = await run(Butler.open(folder.path));
    const refs = await run(Query.datasets(butler, "*", { collections: ["*"], findFirst: false }));
    const states = await run(Butler.existenceMany(butler, refs));
    const recorded = refs.filter((_, index) => states[index].recorded);
    const paths = (await run(Butler.getManyUris(butler, recorded))).map(({ primary }) => unwrap(Uri.osPath(primary!)));
    let fetched = 0;
    for (const [index, ref] of recorded.entries()) {
      const bytes = await Butler.getBytes(butler, ref)();
      if (bytes._tag === "Left") assert.match(bytes.left.kind, /^(NotFound|CorruptData)$/);
      else assert.equal(Buffer.compare(bytes.right, Deno.readFileSync(paths[index])), 0, `file ${++fetched}`);
    }
    assert.ok(fetched > 0);
    assert.deepEqual(digestOf(folder.path), before);
    assert.deepEqual({
      collections: (await run(Collections.query(butler))).map(({ name }) => name).sort(),
      types: (await run(Butler.datasetTypes(butler))).map(({ name }) => name),
      files: Object.fromEntries(recorded.map(({ id }, index) => [id, paths[index]])),
    }, await python("datasets.contents", folder.path));
  });
}
