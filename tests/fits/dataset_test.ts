import assert from "node:assert/strict";
import * as Formats from "../../lib/api/formats.ts";
import { run, unwrap } from "../../lib/result/mod.ts";
import { counting } from "../support/counting.ts";
import { get } from "./support.ts";

const IMAGE = unwrap(Formats.image(new Int16Array(600 * 500).map((_, i) => i), [600, 500], { origin: { x: 5, y: 7 } }));

Deno.test("the extension chooses the compression", async () => {
  const [plain, gzipped, tiled] = await Promise.all(
    [".fits", "a.fits.gz", "a.fits.fz"].map((name) => run(Formats.encode(IMAGE, name))),
  );
  assert.deepEqual([plain[0], gzipped[0]], [0x53, 0x1f]);
  assert.equal(unwrap(Formats.rows(await run(Formats.summarizeFits(tiled))))[1].format, "int16, GZIP_2");
  for (const bytes of [plain, gzipped, tiled]) {
    const { pixels, origin } = await run(get<Formats.Image>(bytes, { storageClass: "ImageI" }));
    assert.deepEqual([pixels, origin], [IMAGE.pixels, IMAGE.origin]);
  }
});

Deno.test("a whole dataset takes one request, and a cut-out of plain pixels only its rows", async () => {
  const bytes = await run(Formats.encodeFits({ image: IMAGE, mask: IMAGE, variance: IMAGE }));
  const [whole, part, box] = [counting(bytes), counting(bytes), counting(bytes)];
  await run(get(whole));
  const cut = await run(get<Formats.Image>(part, { component: "image", parameters: { bbox: "6,307,2,10" } }));
  assert.deepEqual([...cut.pixels.subarray(0, 3)], [150001, 150002, 150501].map((i) => IMAGE.pixels[i]));
  assert.deepEqual(await run(get(box, { component: "dimensions" })), { width: 500, height: 600 });
  assert.deepEqual([whole.requests, part.requests, box.requests], [1, 2, 1]);
  assert.equal(part.bytesRead - box.bytesRead, 9 * 1000 + 4);
});

Deno.test("a catalog answers the components and the parameter of any table", async () => {
  const table = unwrap(
    Formats.table({ id: [1, 2], flux_g: [0.5, 1.5], flux_r: [2.5, 3.5] }, { metadata: { BAND: "r" } }),
  );
  const bytes = await run(Formats.encodeFits(table));
  const ask = (request: object) => run(get(bytes, { storageClass: "SourceCatalog", ...request }));
  assert.deepEqual(await ask({}), table);
  assert.deepEqual(await ask({ parameters: { columns: "flux_*" } }), unwrap(Formats.select(table, "flux_*")));
  assert.deepEqual(await ask({ component: "columns" }), ["id", "flux_g", "flux_r"]);
  assert.deepEqual([await ask({ component: "rowcount" }), await ask({ component: "metadata" })], [2, { BAND: "r" }]);
  assert.equal((await ask({ storageClass: "Camera" }) as Formats.FitsFile).hdus.length, 2);
});

Deno.test("images of several detectors are not mistaken for one exposure", async () => {
  const header = (DETSEC: string) => ({ DATASEC: "[1:500,1:600]", DETSEC });
  const hdus = [
    { header: {} },
    ...["[1:500,1:600]", "[601:1100,1:600]"].map((at) => ({ header: header(at), data: IMAGE })),
  ];
  const bytes = await run(Formats.encodeFits({ kind: "fits", hdus }));
  assert.equal((await run(get<Formats.FitsFile>(bytes))).kind, "fits");
  await assert.rejects(run(get(bytes, { component: "image" })), /choose one with the parameter "hdu"/);
});
