// Files that PyArrow and Astropy write, and ours as they read them.
import assert from "node:assert/strict";
import * as Formats from "../../lib/api/formats.ts";
import { run, unwrap } from "../../lib/result/mod.ts";
import { temporaryFolder } from "../support/folders.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { python } from "../support/reference.ts";
import { counting } from "../support/counting.ts";
import { assertAstropyNotes, cellsOf, described, readTable, rowsOf, typesOf } from "./compare.ts";

const NUMBERS = [
  "int8",
  "int16",
  "int32",
  "int64",
  "uint8",
  "uint16",
  "uint32",
  "uint64",
  "float16",
  "float32",
  "float64",
];

const PARQUET_OPTIONS = [
  ...["none", "snappy", "gzip", "brotli", "lz4", "zstd"].map((compression) => ({ compression })),
  { use_dictionary: false, data_page_size: 500, write_batch_size: 100 },
  { dictionary_pagesize_limit: 2000, data_page_size: 3000 },
  { data_page_version: "2.0", data_page_size: 3000 },
  { row_group_size: 2500, write_page_index: true, write_page_checksum: true },
  { use_dictionary: false, column_encoding: { id: "DELTA_BINARY_PACKED", noise: "BYTE_STREAM_SPLIT" } },
];

testWith([REFERENCE], "Parquet: every Arrow type reads as PyArrow wrote it, and goes back unchanged", async () => {
  await using folder = await temporaryFolder();
  const [theirs, ours] = [`${folder.path}/theirs.parquet`, `${folder.path}/ours.parq`];
  for (const [options, rows] of [[{}, 3], [{ row_group_size: 1, data_page_version: "2.0" }, 3], [{}, 0]] as const) {
    const expected = await described("tables.write_arrow", theirs, options, rows);
    const table = await readTable(theirs);
    assert.deepEqual(cellsOf(table), expected.cells);
    for (const name of NUMBERS) assert.equal(typesOf(table)[name], name);
    await run(Formats.write(ours, table));
    const back = await described("tables.read_arrow", ours);
    assert.deepEqual(back.cells, expected.cells);
    // Object columns have only their values to tell their type.
    const objects = rows === 0 ? { record: "null", nested: "list<item: null>" } : {};
    assert.deepEqual(back.types, { ...expected.types, large_text: "string", category: "string", ...objects });
  }
});

testWith([REFERENCE], "Parquet: long columns in every codec, encoding and page layout", async () => {
  await using folder = await temporaryFolder();
  const path = `${folder.path}/long.parquet`;
  for (const options of PARQUET_OPTIONS) {
    const expected = await described("tables.write_long", path, options);
    assert.deepEqual(cellsOf(await readTable(path)), expected.cells, JSON.stringify(options));
  }
});

testWith([REFERENCE], "Parquet: rarer types, and pandas's two-level names", async () => {
  await using folder = await temporaryFolder();
  const path = `${folder.path}/unusual.parquet`;
  await python("tables.write_unusual", path);
  assert.deepEqual(rowsOf(await readTable(path)), [
    {
      "('g', 'ra')": 1.5,
      "('r', 'ra')": 2.5,
      day: "1969-07-20T00:00:00.000",
      price: 12.25,
      view: "v",
      large: [1, 2],
      map: [["k", 1.5]],
      second: "1970-01-01T00:00:01.000Z",
      wait: 90,
    },
  ]);
});

testWith([REFERENCE], "Parquet: 2 columns of 200, and each component, read under 5% of the file", async () => {
  await using folder = await temporaryFolder();
  const expected = await python("tables.write_wide", `${folder.path}/wide.parquet`);
  const bytes = await Deno.readFile(`${folder.path}/wide.parquet`);
  async function partly(options: Formats.DecodeOptions, requests: number) {
    const source = counting(bytes);
    const value = await run(Formats.decode(source, ".parquet", options));
    assert.ok(source.bytesRead < 0.05 * bytes.length, `${source.bytesRead} of ${bytes.length} bytes`);
    assert.equal(source.requests, requests);
    return value;
  }
  const cells = cellsOf(await partly({ parameters: { columns: ["c150", "c3"] } }, 4) as Formats.Table);
  assert.deepEqual([Object.keys(cells), cells.c150], [["c150", "c3"], expected]);
  assert.equal(await partly({ component: "rowcount" }, 2), 5000);
  assert.equal((await partly({ component: "columns" }, 2) as string[])[199], "c199");
  assert.deepEqual((await partly({ component: "schema" }, 2) as Formats.Field[])[7], { name: "c7", type: "float64" });

  const whole = counting(bytes);
  assert.deepEqual(
    cellsOf(unwrap(Formats.select(await run(Formats.decode(whole, ".parq")) as Formats.Table, "c150"))),
    {
      c150: expected,
    },
  );
  assert.equal(whole.requests, 1);
});

testWith([REFERENCE], "ECSV: Astropy's files read as it wrote them, and go back unchanged", async () => {
  await using folder = await temporaryFolder();
  for (const [i, options] of [{}, { delimiter: "," }, { serialize_method: "data_mask" }].entries()) {
    const [theirs, ours] = [`${folder.path}/theirs${i}.ecsv`, `${folder.path}/ours${i}.ecsv`];
    const expected = await described("tables.write_ecsv", theirs, options);
    const table = await readTable(theirs);
    assert.deepEqual(cellsOf(table), expected.cells);
    assertAstropyNotes(table);
    await run(Formats.write(ours, table));
    assert.deepEqual(await described("tables.read_ecsv", ours), expected);
  }
});

testWith([REFERENCE], "ECSV: Astropy rebuilds its times and quantities, also after columns were dropped", async () => {
  await using folder = await temporaryFolder();
  const path = `${folder.path}/mixins.ecsv`;
  await python("tables.write_mixins", path);
  const table = await readTable(path);
  assert.deepEqual(rowsOf(table)[0], { length: 1.5, when: "2020-01-01 00:00:00.000", n: 1 });
  const rest = { length: "Quantity", n: "Column", edges: "[0 1 2]", radius: "3.0 arcsec" };
  await run(Formats.write(path, table));
  assert.deepEqual(await python("tables.read_mixins", path), { ...rest, when: "Time" });
  await run(Formats.write(path, unwrap(Formats.select(table, ["length", "n"]))));
  assert.deepEqual(await python("tables.read_mixins", path), rest);
});
