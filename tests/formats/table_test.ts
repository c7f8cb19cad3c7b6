// The table value, and formats used without a repository.
import assert from "node:assert/strict";
import * as Formats from "../../lib/api/formats.ts";
import { run, unwrap } from "../../lib/result/mod.ts";
import { assertFails } from "../support/outcomes.ts";
import { counting } from "../support/counting.ts";
import { cellsOf, rowsOf, typesOf } from "./compare.ts";

const ROWS = [
  { id: 2n ** 60n, flux_g: 1, flux_r: 0.5, name: "a", tags: ["x"], box: [[1, 2], [3, 4]], more: { n: 1 } },
  { id: 2, flux_g: null, flux_r: NaN, name: null, tags: [], box: [[5, 6], [7, 8]], more: null },
  { id: 3, flux_g: 2.5, flux_r: -0, name: "c", tags: null, box: [[0, 0], [0, null]], more: { n: null } },
];
const TABLE = unwrap(Formats.table(ROWS));

Deno.test("rows become typed columns, and come back from memory, Parquet and ECSV", async () => {
  assert.equal(Object.values(typesOf(TABLE)).join(), "int64,float64,float64,string,string,int64,object");
  assert.deepEqual(unwrap(Formats.column(TABLE, "id")).values, BigInt64Array.of(2n ** 60n, 2n, 3n));
  assert.deepEqual(rowsOf(TABLE), ROWS);
  for (const name of [".parquet", ".ecsv"]) {
    for (const [start, end] of [[0, 3], [1, 2], [-1, 9], [2, 1]]) {
      const bytes = await run(Formats.encode(unwrap(Formats.slice(TABLE, start, end)), name));
      assert.deepEqual(rowsOf(await run(Formats.decode(bytes, name))), ROWS.slice(start, end), name);
    }
  }
});

Deno.test("typed arrays are shared, and fields give types, shapes and units", () => {
  const ra = Float32Array.of(1, 2);
  const table = unwrap(Formats.table({ ra, n: [1, 2], xy: Int16Array.of(1, 2, 3, 4), at: [new Date(1), null] }, {
    fields: { ra: { unit: "deg" }, n: { type: "uint8" }, xy: { shape: [2] } },
  }));
  assert.equal(table.columns[0].values, ra);
  assert.deepEqual(table.columns[1].values, Uint8Array.of(1, 2));
  assert.deepEqual(rowsOf(table)[0], { ra: 1, n: 1, xy: [1, 2], at: "1970-01-01T00:00:00.001000" });
});

Deno.test("what cannot be a table is refused by column", async () => {
  const refusals: [Formats.TableData, Formats.TableOptions, RegExp][] = [
    [{ a: [1, "x"] }, {}, /"a" mixes/],
    [{ a: [1], b: [1, 2] }, {}, /"b" has 2 values/],
    [{ a: [300] }, { fields: { a: { type: "uint8" } } }, /cannot hold the value 300/],
    [{ a: [2n ** 64n] }, {}, /cannot hold/],
    [{ a: [0.5, 2n ** 60n + 1n] }, {}, /cannot hold/],
    [{ a: [1] }, { fields: { a: { type: "double" as "float64" } } }, /unknown type "double"/],
    [7 as never, {}, /a table is expected/],
  ];
  for (const [data, options, message] of refusals) {
    await assertFails(Formats.table(data, options), "InvalidArgument", message);
  }
  await assertFails(Formats.rows(null as never), "InvalidArgument", /a table is expected, not null/);
  await assertFails(Formats.column(TABLE, "nmae"), "MissingKey", /did you mean "name"/);
  await assertFails(Formats.encode({ a: [new Map()] }, ".parq"), "InvalidArgument", /not plain data/);
});

Deno.test("every table format has the columns parameter and the three components", async () => {
  const table = unwrap(Formats.select(TABLE, ["name", "flux_*", "id"]));
  for (const name of [".parq", ".ecsv", ".csv", ".TSV"]) {
    const bytes = await run(Formats.encode(table, name));
    const get = (options: Formats.DecodeOptions) => Formats.decode(bytes, name, options);
    const some = await run(get({ parameters: { columns: ["flux_r", "flux_?"] } })) as Formats.Table;
    assert.deepEqual(Object.entries(cellsOf(some)), [["flux_r", [0.5, NaN, -0]], ["flux_g", [1, null, 2.5]]]);
    assert.equal(await run(get({ component: "rowcount" })), 3);
    assert.deepEqual(await run(get({ component: "columns" })), ["name", "flux_g", "flux_r", "id"]);
    assert.deepEqual((await run(get({ component: "schema" })) as Formats.Field[])[3], { name: "id", type: "int64" });
    await assertFails(get({ parameters: { columns: "flux" } }), "MissingKey", /no column "flux"/);
    await assertFails(get({ parameters: { colums: "id" } }), "Unsupported", /did you mean "columns"/);
    await assertFails(get({ component: "psf" }), "Unsupported", /supported: columns, rowcount, schema/);
  }
});

Deno.test("a large Parquet file is read in parts, and a failed part fails the read", async () => {
  const columns = Array.from({ length: 6 }, (_, c) => {
    const bytes = new Uint8Array(6 << 20);
    for (let at = 0; at < bytes.length; at += 65536) crypto.getRandomValues(bytes.subarray(at, at + 65536));
    return [`c${c}`, new BigInt64Array(bytes.buffer)] as const;
  });
  const source = counting(await run(Formats.encode(Object.fromEntries(columns), ".parq")));
  const table = await run(Formats.decode(source, ".parq")) as Formats.Table;
  assert.deepEqual(table.columns.map(({ name, values }) => [name, values]), columns);
  assert.equal(source.requests, 2 + 6);
  const read = (start: number, end: number) =>
    start > 4 && end - start > 1 << 20 ? Promise.reject(new Error("unplugged")) : source.read(start, end);
  await assertFails(Formats.decode({ size: source.size, read }, ".parq"), "Unexpected", /unplugged/);
});

Deno.test("files are read and written by extension, in a format of your own too", async () => {
  const lines: Formats.Format = {
    formatters: [],
    extension: ".lines",
    read: async (source) => new TextDecoder().decode(await source.read(0, source.size)).split("\n"),
    write: (value) => Promise.resolve(new TextEncoder().encode((value as string[]).join("\n"))),
  };
  await run(Formats.write("mem://formats/a.lines", ["x", "y"], { formats: [lines] }));
  assert.deepEqual(await run(Formats.read("mem://formats/a.lines", { formats: [lines] })), ["x", "y"]);
  await assertFails(Formats.read("mem://formats/a.lines"), "Unsupported", /a\.lines.*known: .*\.parquet/);
  await assertFails(Formats.read("mem://formats/none.json"), "NotFound");
  await assertFails(Formats.decode("{}" as never, ".json"), "InvalidArgument", /bytes are expected/);
});

Deno.test("what only Python can decode is refused, with the way to its bytes", async () => {
  const files = { ".pickle": "cos\nsystem\n", ".py": "config.x = 1", ".yaml": "!!python/object/apply:os.getcwd []" };
  for (const [name, text] of Object.entries(files)) {
    const decoded = Formats.decode(new TextEncoder().encode(text), name);
    await assertFails(decoded, "Unsupported", /only Python can decode.*never executed; Butler\.getBytes/);
  }
});

Deno.test("YAML with the pipelines' tags reads as plain data", async () => {
  const header = "!<lsst.daf.base.PropertyList>\n- [EXPTIME, Double, 30.5, seconds]\n- [FILTER, String, r, '']\n";
  const decoded = Formats.decode(new TextEncoder().encode(header), ".yaml");
  assert.deepEqual(await run(decoded), { EXPTIME: 30.5, FILTER: "r" });
});
