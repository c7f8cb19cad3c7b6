// Each storage class through put and get, in one repository with the reference.
import assert from "node:assert/strict";
import * as Butler from "../../lib/api/butler.ts";
import * as Formats from "../../lib/api/formats.ts";
import { bytesSource, findFormat } from "../../lib/formats/mod.ts";
import { run, unwrap } from "../../lib/result/mod.ts";
import { filesBelow, temporaryFolder } from "../support/folders.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { assertFails } from "../support/outcomes.ts";
import { python } from "../support/reference.ts";
import { assertAstropyNotes, cellsOf, described, rowsOf } from "./compare.ts";

const PARQUET_CLASSES = ["ArrowTable", "ArrowAstropy", "ArrowNumpy", "ArrowNumpyDict", "DataFrame"];
const NUMBERS = { nan: NaN, low: -Infinity, big: 2n ** 70n + 1n, tiny: 1e-7, band: "y", text: "1e5" };
const DOCUMENTS = {
  StructuredDataDict: { ...NUMBERS, byNumber: new Map([[1, "one"]]) },
  JsonDict: NUMBERS,
  int: 2n ** 64n,
  Text: "two\nlines é",
  Bytes: Uint8Array.of(0, 255),
  Packages: { afw: "g1234", numpy: "2.0" },
};

testWith([REFERENCE], "datasets of each storage class pass between the two programs", async (t) => {
  await using folder = await temporaryFolder();
  const root = folder.path;
  await python("formats.create", root);
  await using theirs = await run(Butler.open(root, { collections: ["theirs"] }));
  await using ours = await run(Butler.open(root, { run: "ours" }));
  const get = (name: string, options = {}) => Butler.get(theirs, name, {}, options);

  for (const name of [...PARQUET_CLASSES, "AstropyTable"]) {
    await t.step(name, async () => {
      const expected = await described("formats.describe", root, `a${name}`, "theirs");
      const table = await run(get(`a${name}`)) as Formats.Table;
      // pandas stores NaN as null.
      const asNull = name === "DataFrame"
        ? { float32: [Math.fround(0.1), null, -Infinity], float64: [0.1, null, -Infinity] }
        : {};
      assert.deepEqual(cellsOf(table), { ...expected.cells, ...asNull });
      assert.deepEqual(table.index, expected.index);
      if (name.includes("Astropy")) assertAstropyNotes(table);
      await run(Butler.put(ours, `a${name}`, {}, table));
      const plainText = name === "ArrowTable" ? { large_text: "string", category: "string" } : {};
      const back = await described("formats.describe", root, `a${name}`, "ours");
      assert.deepEqual(back, { ...expected, types: { ...expected.types, ...plainText } });
    });
  }

  await t.step("a table made here is got as each of the five, whichever it was put as", async () => {
    await using fresh = await run(Butler.open(root, { run: "fresh" }));
    const cells = { id: [2n ** 60n, 2], flux: [0.5, NaN], band: ["g", "é😀"], good: [true, false] };
    const table = unwrap(Formats.table(cells, { fields: { flux: { unit: "nJy", description: "Flux" } } }));
    for (const stored of PARQUET_CLASSES) {
      await run(Butler.put(fresh, `a${stored}`, {}, table));
      for (const wanted of PARQUET_CLASSES) {
        const got = await described("formats.describe", root, `a${stored}`, "fresh", wanted);
        assert.deepEqual(got.cells, cells, `${stored} as ${wanted}`);
      }
      assert.equal(await python("formats.show", root, `a${stored}.rowcount`, "fresh"), "2");
    }
    const some = await described("formats.describe", root, "aArrowAstropy", "fresh", null, { columns: ["flux"] });
    assert.deepEqual([Object.keys(some.cells), some.notes], [["flux"], { flux: ["nJy", "Flux", null] }]);
  });

  await t.step("components and the columns parameter", async () => {
    assert.equal(await run(get("aArrowNumpy.rowcount")), 3);
    assert.deepEqual((await run(get("aArrowNumpy.columns")) as string[]).slice(0, 2), ["int8", "int16"]);
    const schema = await run(get("aArrowAstropy.schema")) as Formats.Field[];
    assert.equal(schema.find((field) => field.name === "flux")?.unit, "nJy");
    assert.deepEqual(await run(get("aArrowSchema")), [{ name: "ra", type: "float64", unit: "deg" }]);
    const some = await run(get("aDataFrame", { parameters: { columns: ["flag"] } }));
    assert.deepEqual(rowsOf(some)[0], { flag: true, objectId: 2n ** 60n });
  });

  await t.step("a schema goes back as a schema", async () => {
    await run(Butler.put(ours, "aArrowSchema", {}, await run(get("aArrowSchema"))));
    assert.match(await python("formats.show", root, "aArrowSchema", "ours"), /^ra: double\n.*\n\s+unit: 'deg'/);
  });

  await t.step("documents, package lists and logs", async () => {
    const log = await run(get("aButlerLogRecords")) as Formats.Log;
    assert.deepEqual([log.records[0].message, log.records[0].levelno, log.extra], ["No flat: é", 30, { attempt: 2 }]);
    for (const [name, value] of Object.entries({ ...DOCUMENTS, ButlerLogRecords: log })) {
      assert.deepEqual(await run(get(`a${name}`)), value);
      await run(Butler.put(ours, `a${name}`, {}, value));
      const [made, original] = [
        await python("formats.show", root, `a${name}`, "ours"),
        await python("formats.show", root, `a${name}`, "theirs"),
      ];
      assert.equal(made, original);
    }
  });

  await t.step("a value that the reference could not get is refused", async () => {
    await using other = await run(Butler.open(root, { run: "other" }));
    await assertFails(Butler.put(other, "aPackages", {}, [1]), "InvalidArgument", /versions by name/);
    await assertFails(Butler.put(other, "aArrowTable", {}, "text"), "InvalidArgument", /a table is expected/);
    await assertFails(Butler.put(other, "aButlerLogRecords", {}, [{}]), "InvalidArgument", /log record 1/);
    await assertFails(Butler.put(other, "aNumpyArray", {}, [1]), "Unsupported", /only Python/);
  });

  await t.step("a pickle is not decoded, and its bytes are given", async () => {
    await assertFails(get("aNumpyArray"), "Unsupported", /aNumpyArray.*Butler\.getBytes/);
    assert.equal((await run(Butler.getBytes(theirs, "aNumpyArray", {})))[0], 0x80);
  });

  await t.step("a damaged file's error names the dataset and its URI", async () => {
    const path = `${root}/${filesBelow(root).find((file) => file.startsWith("theirs/aArrowTable/"))}`;
    const bytes = await Deno.readFile(path);
    for (const damaged of [bytes.with(-1, 0), bytes.subarray(0, 100)]) {
      await Deno.writeFile(path, damaged);
      const { message } = await assertFails(get("aArrowTable"), "CorruptData", /aArrowTable/);
      assert.ok(message.includes(path), message);
    }
  });
});

testWith([REFERENCE], "log records read in each of the reference's layouts", async () => {
  const format = findFormat("lsst.daf.butler.formatters.logs.ButlerLogRecordsFormatter");
  const read = (text: string) =>
    format.read(bytesSource(new TextEncoder().encode(text)), { storageClass: "ButlerLogRecords", extension: ".json" });
  const logs = await Promise.all((await python("formats.log_layouts") as string[]).map(read)) as Formats.Log[];
  assert.deepEqual(logs.map((log) => log.records.map((record) => record.message)), new Array(3).fill(["No flat: é"]));
  assert.deepEqual(logs.map((log) => log.extra), [{ attempt: 2 }, {}, { attempt: 2 }]);
  assert.deepEqual(await read(""), { records: [], extra: {} });
  await assert.rejects(read('{"name": "x"}\n'), /log record 1 has no valid "asctime"/);
});
