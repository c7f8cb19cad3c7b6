import assert from "node:assert/strict";
import * as Formats from "../../lib/api/formats.ts";
import { formatDelimitedRow, parseDelimited } from "../../lib/formats/text_table/mod.ts";
import { attempt, run } from "../../lib/result/mod.ts";
import { encodeText } from "../../lib/text/decode.ts";
import { fc } from "../support/fast_check.ts";
import { assertFails } from "../support/outcomes.ts";
import { cellsOf, rowsOf, typesOf } from "./compare.ts";

const CLEAN = 'file,visit,seeing\n"café, 1.json",903342,0.71\nb.json,12,\n';
const ROWS = [{ file: "café, 1.json", visit: 903342, seeing: 0.71 }, { file: "b.json", visit: 12, seeing: null }];

function read(file: string | Uint8Array, parameters = {}, name = ".csv") {
  return Formats.decode(typeof file === "string" ? encodeText(file) : file, name, { parameters });
}

Deno.test("CSV reads the same however a spreadsheet saved it", async () => {
  const files = {
    clean: CLEAN,
    ...Object.fromEntries(
      ["utf-8-sig", "utf-16", "utf-16be", "windows-1252"].map((
        encoding,
      ) => [encoding, encodeText(CLEAN, { encoding })]),
    ),
    windows: CLEAN.replaceAll("\n", "\r\n") + "\x1a",
    oldMac: CLEAN.replaceAll("\n", "\r").trimEnd(),
    semicolons: "file;visit;seeing\ncafé, 1.json;903342;0,71\nb.json;12;\n",
    tabs: "file\tvisit\tseeing\ncafé, 1.json\t903342\t0.71\nb.json\t12\n",
    declared: "sep=:\r\nfile:visit:seeing\ncafé, 1.json:903342:0.71\nb.json:12:\n",
    titled: `Night report,,\n# made by hand, in haste\n\n${CLEAN}`,
    commented: `# made by hand, in haste\n${CLEAN}`,
    padded: ',,,,\n, file , visit,seeing,\n, "café, 1.json" ,"903342", 0.71,\n,,,,\n\n,b.json,12,,,\n',
  };
  for (const [name, file] of Object.entries(files)) assert.deepEqual(rowsOf(await run(read(file))), ROWS, name);
});

Deno.test("each row knows its line, past empty rows and cells of several lines", () => {
  const { names, rows } = parseDelimited('\na;b\r\n\r\n"x\r\ny";1\n;\nz\n');
  assert.deepEqual([names, rows], [["a", "b"], [{ line: 4, cells: ["x\r\ny", "1"] }, { line: 7, cells: ["z", ""] }]]);
  const ecsv = "# %ECSV 1.0\n# ---\n# datatype: [{name: a, datatype: int8}, {name: b, datatype: string}]\n" +
    'a   b\n# a remark\n 1  "x y" \n';
  assert.deepEqual(parseDelimited(ecsv).rows, [{ line: 6, cells: ["1", "x y"] }]);
});

Deno.test("CSV columns get the narrowest type that loses nothing", async () => {
  const table = await run(read(
    "int,big,huge,float,flag,code,mixed,excel\n" +
      '-1,18446744073709551615,123456789012345678901,nan,TRUE,007,1,="01"\n' +
      '9007199254740993,0,1,-inf,false,12,n/a,="02"\n',
  )) as Formats.Table;
  assert.deepEqual(Object.values(typesOf(table)).join(), "int64,uint64,string,float64,bool,string,string,string");
  assert.deepEqual(cellsOf(table), {
    int: [-1, 9007199254740993n],
    big: [2n ** 64n - 1n, 0],
    huge: ["123456789012345678901", "1"],
    float: [NaN, -Infinity],
    flag: [true, false],
    code: ["007", "12"],
    mixed: ["1", "n/a"],
    excel: ["01", "02"],
  });
});

Deno.test("a bad or ambiguous CSV file is refused, by line", async () => {
  const cyrillic = encodeText("a,b\n1,Пулково\n", { encoding: "windows-1251" });
  const refusals: [string | Uint8Array, RegExp][] = [
    ["", /empty/],
    ["a,b\n1,2\n\n1,2,3\n", /line 4 has 3 cells/],
    ['a,b\n1,"open\n2,3\n', /opens on line 2/],
    ['a,b\n1,"x"y\n', /line 2 has text after/],
    ["a,a\n1,2\n", /"a" twice/],
    ["a,b\n1,\0\n", /zero bytes/],
    ["a\tb\nx\t1,500\n", /line 2 has "1,500" in column "b"/],
    ["a;b\n903.342;0,7\n", /line 2 has "903.342"/],
    [cyrillic, /line 2, column 3 is neither UTF-8 nor Windows-1252/],
    [`${Array.from({ length: 3000 }, (_, i) => `c${i}`)}\n${"1\n".repeat(3000)}`, /far fewer/],
  ];
  for (const [file, message] of refusals) await assertFails(read(file), "CorruptData", message);
  assert.deepEqual(rowsOf(await run(read(cyrillic, { encoding: "windows-1251" }))), [{ a: 1, b: "Пулково" }]);
  const huge = { size: 2 ** 30, read: () => Promise.reject(new Error("it was read")) };
  await assertFails(Formats.decode(huge, ".csv"), "LimitExceeded", /at most 134217728 bytes/);
  await assertFails(Formats.encode({ a: new Int8Array(2_000_000) }, ".ecsv"), "LimitExceeded", /2000000 rows/);
  await assertFails(read("PK\x03\x04..."), "Unsupported", /save the sheet as CSV/);
  await assertFails(attempt(() => parseDelimited(CLEAN, { separator: '"' })), "InvalidArgument", /separator/);
});

Deno.test("a bad ECSV file is refused, by line", async () => {
  const head = "# %ECSV 1.0\n# ---\n# datatype:\n# - {name: a, datatype: int8}\n";
  const refusals: [string, RegExp][] = [
    ["a\n1\n", /must start with/],
    [`${head}b\n1\n`, /row of names/],
    [`${head}a\n1\n128\n`, /line 7 has "128" in column "a", which is not a value of type int8/],
    [`${head}a\n1 2\n`, /line 6 has 2 cells/],
    [`${head}# - {name: b\na\n`, /line \d/],
  ];
  for (const [file, message] of refusals) await assertFails(read(file, {}, ".ecsv"), "CorruptData", message);
});

Deno.test("text that looks like a formula is written so that it stays text", () => {
  const cells = ["=1+1", "+A1", "-x", "@SUM(A1)", "\t=1", "x;=1", -5, null, true];
  assert.equal(formatDelimitedRow(cells), `'=1+1,'+A1,'-x,'@SUM(A1),"'\t=1","x;=1",-5,,True`);
});

Deno.test("any text, and any float, comes back from CSV, TSV and ECSV", async () => {
  const text = fc.string({ unit: fc.constantFrom(..."a1 é😀,;|\t\r\n\"'#=-@"), minLength: 1 });
  const rows = fc.array(fc.record({ text, x: fc.double() }, { noNullPrototype: true }), { maxLength: 6 });
  await fc.assert(
    fc.asyncProperty(rows, fc.constantFrom(".csv", ".tsv", ".ecsv"), async (some, name) => {
      const all = [{ text: "word", x: 0.5 }, ...some];
      assert.deepEqual(rowsOf(await run(Formats.decode(await run(Formats.encode(all, name)), name))), all);
    }),
    { numRuns: 1500 },
  );
});
