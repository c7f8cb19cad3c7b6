import assert from "node:assert/strict";
import { chart } from "../../tools/bench/chart.ts";
import type { Comparison } from "../../tools/bench/compare.ts";
import { comparisonTable, withSection } from "../../tools/bench/report.ts";

function comparison(title: string, ours: number, reference: number, target?: number): Comparison {
  const rest = { cpuSeconds: 1, firstSeconds: 1, peakBytes: 5e7, rounds: 1, answer: { rows: 1, checksum: 1 } };
  return { name: title, title, target, ours: { ...rest, seconds: ours }, reference: { ...rest, seconds: reference } };
}

const RESULTS = [comparison("near", 0.001, 0.00499, 5), comparison("a < b", 0.5, 10, 20), comparison("lost", 4, 1)];

Deno.test("the table calls a near miss a miss, and does not round it up", () => {
  const rows = comparisonTable(RESULTS).split("\n").slice(2).map((row) => row.split(/ *\| */).slice(1, 6));
  assert.deepEqual(rows, [
    ["near", "5 ms", "1 ms", "4.9x", "5x, **missed**"],
    ["a < b", "10 s", "500 ms", "20x", "20x, met"],
    ["lost", "1 s", "4 s", "0.25x", ""],
  ]);
});

Deno.test("the chart's bars start at 1x, and that of a loss points left", () => {
  const svg = chart(RESULTS);
  const [near, met, lost] = [...svg.matchAll(/x="(\d+)" y="\d+" width="(\d+)" height="14" fill="(.*?)"/g)]
    .map(([, x, width, fill]) => ({ from: Number(x), to: Number(x) + Number(width), fill }));
  assert.deepEqual([near.from, lost.to], [met.from, met.from]);
  assert.ok(lost.from < lost.to && near.to < met.to);
  assert.notEqual(near.fill, met.fill);
  assert.ok(svg.includes(">a &lt; b<"));
});

Deno.test("a table replaces only its own section of the page", () => {
  const page = "<!-- a -->\nold\n<!-- end -->\ntext\n<!-- b -->\nkept\n<!-- end -->";
  assert.equal(withSection(page, "a", "$1"), page.replace("\nold\n", () => "\n\n$1\n\n"));
  assert.throws(() => withSection(page, "c", ""), /no section marked "c"/);
});
