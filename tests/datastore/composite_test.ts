import assert from "node:assert/strict";
import { Butler, type Formats, run } from "../../mod.ts";
import { assertFails } from "../support/outcomes.ts";
import { detector, sampleRepository } from "../support/repository.ts";

type Series = { info: Record<string, unknown>; points: number[] };

const storageClasses: Record<string, Butler.StorageClassDefinition> = {
  Series: {
    formatter: "lsst.daf.butler.formatters.json.JsonFormatter",
    components: { info: "StructuredDataDict", points: "Points" },
    derivedComponents: { count: "int" },
    parameters: ["first"],
    component: (value, name) => name === "count" ? (value as Series).points.length : (value as Series)[name as "info"],
    applyParameters: (value, { first }) => ({
      ...value as Series,
      points: (value as Series).points.slice(0, first as number),
    }),
  },
  Points: { formatter: "lines" },
  Total: { convertFrom: { Points: (points) => (points as number[]).reduce((a, b) => a + b) } },
};

const lines: Formats.Format = {
  formatters: ["lines"],
  extension: ".lines",
  read: async (source) => new TextDecoder().decode(await source.read(0, source.size)).split("\n").map(Number),
  write: (value) => Promise.resolve(new TextEncoder().encode((value as number[]).join("\n"))),
};

for (const apart of [false, true]) {
  Deno.test(`a composite stored ${apart ? "apart" : "whole"} gives components, parameters and conversions`, async () => {
    const config = { datastore: { composites: { disassembled: { Series: apart } } } };
    await using repo = await sampleRepository({ config, open: { storageClasses, formats: [lines] } });
    const { butler } = repo;
    await run(Butler.registerDatasetType(butler, { name: "series", dimensions: ["detector"], storageClass: "Series" }));
    const value = { info: { unit: "K" }, points: [1, 2, 3] };
    const ref = await run(Butler.put(butler, "series", detector(0), value));
    const get = (type: string, options?: Butler.GetOptions) => Butler.get(butler, type, detector(0), options);
    assert.deepEqual(await run(get("series")), value);
    assert.deepEqual(await run(get("series.info")), value.info);
    assert.deepEqual(await run(Butler.get(butler, ref, { component: "points" })), [1, 2, 3]);
    assert.equal(await run(get("series.count")), 3);
    assert.equal(await run(get("series.count", { parameters: { first: 2 } })), 2);
    assert.deepEqual(await run(get("series.points", { parameters: { first: 1 } })), [1]);
    assert.equal(await run(get("series.points", { storageClass: "Total" })), 6);
    await assertFails(get("series.infos"), "MissingDatasetType", /"info"/);
    await assertFails(get("series", { storageClass: "Total" }), "InvalidArgument", /cannot be converted/);
    await assertFails(get("series", { parameters: { last: 1 } }), "Unsupported", /"last"/);
    await assertFails(Butler.put(butler, "series.info", detector(1), {}), "InvalidArgument", /component/);
    const uris = await run(Butler.getUris(butler, ref));
    assert.deepEqual([uris.primary === undefined, Object.keys(uris.components).sort()], [
      apart,
      apart ? ["info", "points"] : [],
    ]);
    const parts = ["r1/series.info/series_info_Cam_D0_r1.yaml", "r1/series.points/series_points_Cam_D0_r1.lines"];
    assert.deepEqual(repo.files(), apart ? parts : ["r1/series/series_Cam_D0_r1.json"]);
    if (apart) await assertFails(Butler.getUri(butler, ref), "InvalidArgument", /getUris/);
    await run(Butler.pruneDatasets(butler, [ref], { purge: true, unstore: true }));
    assert.deepEqual(repo.files(), []);
  });
}

Deno.test("a composite that the configuration declares needs no code, and loses no key", async () => {
  const config = {
    storageClasses: { Pair: { pytype: "dict", components: { a: "StructuredDataDict", b: "int" } } },
    datastore: { composites: { default: true } },
  };
  await using repo = await sampleRepository({ config });
  await run(Butler.registerDatasetType(repo.butler, { name: "pair", dimensions: [], storageClass: "Pair" }));
  await assertFails(Butler.put(repo.butler, "pair", {}, { a: {}, c: 1 }), "InvalidArgument", /"c" would be lost/);
  const ref = await run(Butler.put(repo.butler, "pair", {}, { a: { x: 1 } }));
  assert.deepEqual(await run(Butler.get(repo.butler, ref)), { a: { x: 1 } });
  await assertFails(Butler.get(repo.butler, "pair.b", {}), "MissingKey", /"b"/);
});
