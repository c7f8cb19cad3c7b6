// Truncated and corrupt files give an error that names the file, and leave the decoders working.
import assert from "node:assert/strict";
import * as Formats from "../../lib/api/formats.ts";
import { concatBytes } from "../../lib/formats/ranges.ts";
import { readStruct, type Struct, WIRE, writeStruct } from "../../lib/formats/parquet/thrift.ts";
import { wasmMemory } from "../../lib/formats/parquet/wasm.ts";
import { checkTable } from "../../lib/formats/table/mod.ts";
import { run, unwrap } from "../../lib/result/mod.ts";
import { mutations } from "../sky/mutations.ts";
import { seeded } from "../sky/cases.ts";
import { assertFails } from "../support/outcomes.ts";
import { rowsOf } from "./compare.ts";

const ROWS = Array.from({ length: 40 }, (_, i) => ({
  id: 2n ** 60n + BigInt(i),
  flux: i % 7 === 0 ? null : i / 8 + 0.0625,
  band: ["g", "r", "é"][i % 3],
  good: i % 2 === 0,
  pair: [i, -i - 1],
  ragged: new Array(i % 3).fill(1.5),
}));
const TABLE = unwrap(Formats.table(ROWS, { fields: { flux: { unit: "nJy" } }, metadata: { survey: "wide" } }));
const KINDS = ["CorruptData", "Unsupported", "LimitExceeded"];
const CASES = Number(Deno.env.get("BUTLER_MUTATIONS") ?? 600);

/** Copies with a few bytes overwritten. Lengths stay, so that damage gets past the checks of offsets. */
function overwritten(bytes: Uint8Array) {
  const random = seeded(bytes.length);
  return Array.from({ length: CASES }, () => {
    const copy = bytes.slice();
    const end = random() < 0.5 ? bytes.length / 3 : bytes.length;
    for (let edits = random(0, 3); edits > 0; edits--) copy[Math.floor(random(0, end))] = random(0, 256);
    return copy;
  });
}

for (const name of ["t.parquet", "t.ecsv", "t.csv", "t.json", "t.yaml"]) {
  Deno.test(`${name}: seeded damage is read as a sound value or refused by name`, async () => {
    const isTable = !/json|yaml/.test(name);
    const bytes = await run(Formats.encode(isTable ? TABLE : ROWS.slice(0, 4), name));
    const before = await run(Formats.decode(bytes, name));
    const alphabet = [...new TextEncoder().encode('\0\n "#,-:;[]{}&*!09e'), 0x80, 0xff];
    const edited = mutations([[...bytes]], alphabet, CASES / 2).map((items) => Uint8Array.from(items));
    let refused = 0;
    for (const damaged of [...overwritten(bytes), ...edited]) {
      const result = await Formats.decode(damaged, name)();
      if (result._tag === "Left") {
        refused++;
        assert.ok(KINDS.includes(result.left.kind), result.left.stack + String((result.left.cause as Error).stack));
        assert.ok(result.left.message.startsWith(`Cannot read "${name}": `));
      } else if (isTable) rowsOf(checkTable(result.right as Formats.Table));
    }
    assert.ok(refused > CASES / 10, `only ${refused} were refused`);
    assert.deepEqual(await run(Formats.decode(bytes, name)), before);
    assert.ok(wasmMemory().buffer.byteLength < 64 << 20, `${wasmMemory().buffer.byteLength} bytes of heap`);
  });
}

Deno.test("a Parquet file that is cut anywhere is refused, for every component", async () => {
  const bytes = await run(Formats.encode(TABLE, ".parq"));
  for (let size = 0; size < bytes.length; size += size < 16 ? 1 : 53) {
    for (const component of [undefined, "rowcount", "schema"]) {
      await assertFails(Formats.decode(bytes.subarray(0, size), ".parq", { component }), "CorruptData", /truncated/);
    }
  }
  const shrunk = { size: bytes.length, read: (a: number, b: number) => Promise.resolve(bytes.subarray(a, b - 1)) };
  await assertFails(Formats.decode(shrunk, ".parq", { component: "columns" }), "CorruptData", /truncated/);
});

Deno.test("the Parquet decoder outlives a thousand files that make it panic", async () => {
  const bytes = await run(Formats.encode({ x: Int32Array.of(1, 2, 3, 1, 2, 3, 1, 2, 3, 1) }, ".parq"));
  const panics = async (file: Uint8Array) => {
    const result = await Formats.decode(file, ".parq")();
    return result._tag === "Left" && result.left.message.includes("(unreachable)");
  };
  let at = 4;
  while (!await panics(bytes.with(at, 0xff))) assert.ok(++at < 200, "no damage made the decoder panic");
  for (let i = 0; i < 1000; i++) assert.ok(await panics(bytes.with(at, 0xff)));
  assert.equal(rowsOf(await run(Formats.decode(bytes, ".parq"))).length, 10);
});

/** A struct in which every 64-bit number that equals `from` is `to`. */
function replaced(value: unknown, from: number, to: number): unknown {
  if (Array.isArray(value)) {
    return value[0] === WIRE.i64 && value[1] === from ? [WIRE.i64, to] : value.map((item) => replaced(item, from, to));
  }
  const list = value as { items?: unknown[] } | undefined;
  return list?.items ? { ...list, items: replaced(list.items, from, to) } : value;
}

Deno.test("Parquet headers that claim too much are refused before anything is allocated", async () => {
  const bytes = await run(Formats.encode({ x: Float64Array.from({ length: 77 }, (_, i) => i) }, ".parq"));
  const start = bytes.length - 8 - new DataView(bytes.buffer).getUint32(bytes.length - 8, true);
  const ending = (length: number) => [new Uint8Array(Uint32Array.of(length).buffer), bytes.subarray(0, 4)];
  function withRows(count: number) {
    const footer = writeStruct(replaced(readStruct(bytes, start).struct, 77, count) as Struct);
    return Formats.decode(concatBytes([bytes.subarray(0, start), footer, ...ending(footer.length)]), ".parq");
  }
  assert.equal(rowsOf(await run(withRows(77))).length, 77);
  await assertFails(withRows(100_000_000), "CorruptData", /wrong sizes/);
  await assertFails(withRows(2 ** 40), "LimitExceeded", /limit is/);
  const longFooter = concatBytes([bytes.subarray(0, -8), ...ending(2 ** 32 - 1)]);
  await assertFails(Formats.decode(longFooter, ".parq"), "CorruptData", /claims 4294967295 bytes/);
  assert.ok(wasmMemory().buffer.byteLength < 64 << 20);
});

Deno.test("ECSV shapes that claim too much are refused before anything is allocated", async () => {
  const ecsv = (shape: string, cell: string) => {
    const column = `{name: a, datatype: string, subtype: 'float64[${shape}]'}`;
    return Formats.decode(
      new TextEncoder().encode(`# %ECSV 1.0\n# ---\n# datatype: [${column}]\na\n${cell}\n`),
      ".ecsv",
    );
  };
  assert.deepEqual(rowsOf(await run(ecsv("2", "[1,2]"))), [{ a: [1, 2] }]);
  await assertFails(ecsv("100000,100000", "[1,2]"), "CorruptData", /shape/);
  await assertFails(ecsv("100000,100000", '""'), "LimitExceeded", /null cells/);
});
