import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import * as Fits from "../../lib/api/fits.ts";
import { encodeHeader } from "../../lib/formats/fits/write_header.ts";
import { findFormat, writeDataset } from "../../lib/formats/mod.ts";
import { concatBytes } from "../../lib/formats/ranges.ts";
import { ARRAY_OF, type ColumnType, toTable } from "../../lib/formats/table/mod.ts";
import { effect, run, unwrap } from "../../lib/result/mod.ts";
import { fc } from "../support/fast_check.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { assertFails } from "../support/outcomes.ts";
import { counting } from "../support/counting.ts";
import { astropySamples, get } from "./support.ts";

const IMAGE = unwrap(Fits.image(new Float32Array(40 * 30).map((_, i) => i), [40, 30]));
const PLAIN = await run(Fits.encodeFits(IMAGE));
const TILED = await run(Fits.encodeFits({ image: IMAGE }, { compression: "GZIP_2" }));
const TABLE = await run(Fits.encodeFits(toTable([{ id: 1, list: [1, 2] }, { id: 2, list: [3] }])));
const FUZZ_RUNS = Number(Deno.env.get("BUTLER_FITS_FUZZ_RUNS") ?? 40);

/** Runs the work, and gives the bytes of the largest array of pixels or cells that it asked for. */
async function largestArray(work: () => Promise<unknown>) {
  const original = { ...ARRAY_OF };
  let largest = 0;
  for (const type of Object.keys(original) as ColumnType[]) {
    const construct = (Typed: Int8ArrayConstructor, args: [number]) => {
      if (args.length === 1) largest = Math.max(largest, args[0] * Typed.BYTES_PER_ELEMENT);
      return new Typed(...args);
    };
    Object.assign(ARRAY_OF, { [type]: new Proxy(original[type] as Int8ArrayConstructor, { construct }) });
  }
  await work().finally(() => Object.assign(ARRAY_OF, original));
  return largest;
}

function cardStarts(bytes: Uint8Array, key: RegExp) {
  const starts = Array.from({ length: Math.floor(bytes.length / 80) }, (_, i) => i * 80);
  return starts.filter((at) =>
    bytes[at + 8] === 0x3d && key.test(String.fromCharCode(...bytes.subarray(at, at + 8)).trim())
  );
}

function setValue(bytes: Uint8Array, at: number, value: unknown) {
  bytes.set(new TextEncoder().encode(String(value).padEnd(70)), at + 10);
}

/** A copy in which the last card of each keyword has another value. */
function claiming(bytes: Uint8Array, values: Record<string, unknown>) {
  const copy = bytes.slice();
  for (const [key, value] of Object.entries(values)) {
    setValue(copy, cardStarts(copy, new RegExp(`^${key}$`)).at(-1)!, value);
  }
  return copy;
}

Deno.test("what a bad header claims is never allocated", async () => {
  assert.equal(await largestArray(() => run(Fits.decodeFits(TILED))), IMAGE.pixels.byteLength);
  const heapPointer = TABLE.slice();
  new DataView(heapPointer.buffer).setUint32(2 * 2880 + 8, 2 ** 27);
  const cases: [Uint8Array, RegExp][] = [
    [claiming(PLAIN, { NAXIS1: 20000, NAXIS2: 20000 }), /HDU 0: .*truncated.*claims data up to byte 1600002880/],
    [claiming(PLAIN, { NAXIS2: -1 }), /NAXIS2 is "-1"/],
    [claiming(PLAIN, { BITPIX: 12 }), /BITPIX is 12/],
    [claiming(PLAIN, { NAXIS: 3 }), /NAXIS3 is missing/],
    [claiming(TILED, { ZNAXIS2: 4e6 }), /HDU 1: .*4000000 tiles/],
    [claiming(TILED, { ZNAXIS1: 1e7, ZTILE1: 1e7 }), /cannot hold 10000000 pixels/],
    [claiming(TILED, { ZNAXIS1: 3000, ZTILE1: 3000 }), /unpacks to 120 bytes/],
    [claiming(TILED, { ZTILE2: 0 }), /tiles/],
    [claiming(TABLE, { NAXIS2: 1e8 }), /truncated/],
    [claiming(TABLE, { TFORM1: "'100000000K'" }), /the columns take/],
    [claiming(TABLE, { NAXIS1: 0, NAXIS2: 1e9, TFORM1: "'0A'", TFORM2: "'0A'" }), /rows of no bytes/],
    [heapPointer, /column "list" lies outside the heap/],
  ];
  for (const [bytes, message] of cases) {
    assert.ok(await largestArray(() => assertFails(Fits.decodeFits(bytes), "CorruptData", message)) < 100);
  }
});

Deno.test("rows that all point at one large array are refused", async () => {
  const cells = Array.from({ length: 200 }, (_, row) => ({ list: new Float64Array(row === 0 ? 5000 : 0) }));
  const bytes = await run(Fits.encodeFits(toTable(cells)));
  for (let row = 1; row < 200; row++) bytes.copyWithin(2 * 2880 + row * 8, 2 * 2880, 2 * 2880 + 8);
  await assertFails(Fits.decodeFits(bytes), "LimitExceeded", /over 64 times/);
});

Deno.test("truncated, empty and foreign files are refused", async () => {
  for (const whole of [PLAIN, TILED, TABLE, gzipSync(PLAIN)]) {
    for (const length of [1, 79, 2879, 2881, 5761].filter((length) => length < whole.length)) {
      await assertFails(Fits.decodeFits(whole.subarray(0, length)), "CorruptData", /truncated|not a FITS file/);
    }
  }
  await assertFails(Fits.decodeFits(new Uint8Array(0)), "CorruptData", /empty/);
  await assertFails(Fits.summarizeFits(new TextEncoder().encode("a,b\n")), "CorruptData", /not a FITS file/);
  await assertFails(Fits.decodeFits(claiming(TILED, { ZCMPTYPE: "'HCOMPRESS_1'" })), "Unsupported", /HCOMPRESS_1/);
});

Deno.test("a header without an end is refused from its first bytes", async () => {
  const source = counting(concatBytes([PLAIN.subarray(0, 400), new Uint8Array(1 << 24)]));
  await assertFails(Fits.summarizeFits(source), "CorruptData", /no END/);
  assert.equal(source.requests, 1);
});

Deno.test("missing or extra padding at the end is no fault", async () => {
  for (const bytes of [PLAIN.subarray(0, 2880 + 4800), concatBytes([PLAIN, new Uint8Array(3000)])]) {
    assert.deepEqual(await run(Fits.decodeFits(bytes)), await run(Fits.decodeFits(PLAIN)));
  }
});

Deno.test("random groups are listed, and not decoded", async () => {
  const keywords = { SIMPLE: true, BITPIX: 8, NAXIS: 2, NAXIS1: 0, NAXIS2: 3, GROUPS: true, PCOUNT: 1, GCOUNT: 720 };
  const bytes = concatBytes([
    encodeHeader(Object.entries(keywords)),
    new Uint8Array(2880).fill(1),
    TABLE.subarray(2880),
  ]);
  assert.deepEqual((await run(Fits.summarizeFits(bytes))).columns[2].values, ["other", "table"]);
  await assertFails(Fits.decodeFits(bytes), "Unsupported", /random groups/);
});

Deno.test("requests that cannot be met say why", async () => {
  const bbox = { x: 25, y: 0, width: 10, height: 10 };
  await assertFails(get(TILED, { component: "psf" }), "Unsupported", /"psf" is a serialised C\+\+ object/);
  await assertFails(get(TILED, { component: "wcs" }), "Unsupported", /WCS keywords are in the component "metadata"/);
  await assertFails(get(TILED, { component: "imag" }), "Unsupported", /supported: image, mask/);
  await assertFails(get(TILED, { component: "variance" }), "MissingKey", /no variance/);
  await assertFails(get(TILED, { parameters: { bbox } }), "InvalidArgument", /10x10 at \(25, 0\).*30x40 at \(0, 0\)/);
  for (const bad of [null, "1,2,3", [0, 0, 0, 1], { ...bbox, x: 0.5 }]) {
    await assertFails(get(TILED, { parameters: { bbox: bad } }), "InvalidArgument", /"bbox" must be/);
  }
  await assertFails(get(TILED, { parameters: { origin: "parent" } }), "InvalidArgument", /"PARENT" or "LOCAL"/);
  await assertFails(get(TILED, { parameters: { hdu: 9 } }), "MissingKey", /no HDU "9"/);
  await assertFails(get(TABLE, { storageClass: "Catalog", parameters: { bbox } }), "InvalidArgument", /to a table/);
  await assertFails(get(TABLE), "MissingKey", /no image/);
  await assertFails(get(PLAIN, { storageClass: "Catalog" }), "MissingKey", /no table/);
});

Deno.test("values that FITS cannot hold are refused by name", async () => {
  const withHeader = (header: object) => Fits.encodeFits({ ...IMAGE, header: header as Fits.Header });
  await assertFails(withHeader({ SEEING: NaN }), "InvalidArgument", /"SEEING" cannot hold NaN/);
  await assertFails(withHeader({ SITE: "Pachón" }), "InvalidArgument", /"SITE".*ASCII/);
  await assertFails(withHeader({ "A=B": 1 }), "InvalidArgument", /cannot be a keyword/);
  await assertFails(withHeader({ ["K".repeat(75)]: 1 }), "InvalidArgument", /too long/);
  await assertFails(Fits.encodeFits(toTable([{ at: new Date(0) }])), "Unsupported", /column "at"/);
  await assertFails(Fits.image(new Int16Array(5), [2, 3]), "InvalidArgument", /needs 6 pixels, not 5/);
  await assertFails(Fits.encodeFits({ image: IMAGE, mask: { ...IMAGE, shape: [30, 40] } }), "InvalidArgument", /mask/);
  const put = (value: unknown) =>
    effect(() => writeDataset(findFormat("", ".fits"), value, { storageClass: "ExposureF" }));
  await assertFails(put([{ id: 1 }]), "InvalidArgument", /needs an image/);
  await assertFails(put(PLAIN.subarray(0, 4000)), "CorruptData", /truncated/);
});

Deno.test("a caller's keywords cannot change the layout", async () => {
  const header = { NAXIS1: 7, bzero: 5, END: 1, NOTE: "x".repeat(69) + "END", QUOTE: "a'/ b" };
  const { hdus } = await run(Fits.decodeFits(await run(Fits.encodeFits({ ...IMAGE, header }))));
  assert.deepEqual(hdus[0].data, { ...IMAGE, header: { NOTE: header.NOTE, QUOTE: header.QUOTE } });
});

testWith([REFERENCE], "mutated files decode or fail with a known kind, in bounded memory", async () => {
  const samples = await astropySamples();
  const value = fc.oneof(
    fc.integer({ min: -2, max: 70 }),
    fc.constantFrom(
      1e5,
      1e8,
      2 ** 31,
      2 ** 53,
      "1E400",
      "1.5",
      "T",
      "",
      "''",
      "'0A'",
      "'1PJ'",
      "'9QD'",
      "'99X'",
      "'(0,99999999)'",
    ),
  );
  const mutation = fc.record({ how: fc.nat(9), where: fc.nat(), byte: fc.nat(255), value });
  let [decoded, refused] = [0, 0];
  for (
    const name of [
      "scaled.fits",
      "tables.fits",
      "exposure.fits.fz",
      "exposure.fits.gz",
      "raw.fits",
      "RICE_1.fits",
      "GZIP_2.fits",
    ]
  ) {
    const original = samples.bytes(name);
    const cards = cardStarts(original, /^(Z|[NT]|B|[PG]COUNT|D...?SEC|CR)/);
    const property = fc.asyncProperty(fc.array(mutation, { minLength: 1, maxLength: 4 }), async (mutations) => {
      const bytes = original.slice();
      let length = bytes.length;
      for (const { how, where, byte, value } of mutations) {
        if (how === 0) length = where % length;
        else if (how < 6 && cards.length > 0) setValue(bytes, cards[where % cards.length], value);
        // Descriptors and the starts of tiles lie early in a block.
        else bytes[(how < 8 ? where - where % 2880 + where % 200 : where) % bytes.length] = byte;
      }
      const file = bytes.subarray(0, length);
      const cutOut = get(file, { parameters: { bbox: [1, 1, 5, 5], origin: "LOCAL" } });
      for (const action of [Fits.decodeFits(file), Fits.summarizeFits(file), cutOut, Fits.previewPng(file)]) {
        const largest = await largestArray(async () => {
          const result = await action();
          if (result._tag === "Right") return decoded++;
          assert.notEqual(
            result.left.kind,
            "Unexpected",
            result.left.stack + String((result.left.cause as Error)?.stack),
          );
          return refused++;
        });
        assert.ok(largest < 4 << 20, `${largest} bytes were allocated`);
      }
    });
    await fc.assert(property, { numRuns: FUZZ_RUNS });
  }
  assert.ok(decoded > FUZZ_RUNS && refused > FUZZ_RUNS, `${decoded} decoded, ${refused} refused`);
});
