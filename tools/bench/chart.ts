/** The comparison as an SVG chart: a bar from 1x to each ratio on a logarithmic axis, and a tick at its target. */
import type { Comparison } from "./compare.ts";
import { formatRatio, isMiss, ratioOf } from "./report.ts";

const [WIDTH, LEFT, RIGHT, TOP, ROW] = [860, 290, 790, 76, 22];
const MARKS = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000];
const [MET, MISSED, INK, GRID] = ["#2a78b5", "#d9731a", "#222", "#ddd"];

function text(x: number, y: number, anchor: string, content: string): string {
  const escaped = content.replaceAll("`", "").replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  return `<text x="${x}" y="${y}" text-anchor="${anchor}">${escaped}</text>`;
}

function box(x: number, y: number, width: number, height: number, fill: string): string {
  return `<rect x="${x}" y="${y}" width="${width}" height="${height}" fill="${fill}"/>`;
}

function legend(): string[] {
  const entries = [[MET, 12, "target met, or none"], [MISSED, 12, "target missed"], [INK, 2, "target"]] as const;
  return entries.flatMap(([fill, width, label], index) => {
    const x = LEFT + 170 * index;
    return [box(x, 33, width, 12, fill), text(x + width + 6, 44, "start", label)];
  });
}

/** The chart's file. */
export function chart(comparisons: readonly Comparison[]): string {
  const values = comparisons.flatMap((each) => [ratioOf(each), each.target ?? 1, 2]);
  const low = MARKS.findLast((mark) => mark <= Math.min(1, ...values)) ?? MARKS[0];
  const high = MARKS.find((mark) => mark >= Math.max(...values)) ?? MARKS.at(-1)!;
  const xOf = (ratio: number): number =>
    Math.round(LEFT + (RIGHT - LEFT) * Math.min(1, Math.max(0, Math.log(ratio / low) / Math.log(high / low))));
  const height = TOP + ROW * comparisons.length + 12;
  const grid = MARKS.filter((mark) => mark >= low && mark <= high).flatMap((mark) => [
    box(xOf(mark), TOP - 4, 1, height - TOP - 4, mark === 1 ? INK : GRID),
    text(xOf(mark), TOP - 10, "middle", `${mark}x`),
  ]);
  const bars = comparisons.flatMap((each, index) => {
    const [y, from, to] = [TOP + ROW * index, xOf(1), xOf(ratioOf(each))];
    return [
      text(LEFT - 12, y + 15, "end", each.title),
      box(Math.min(from, to), y + 4, Math.abs(to - from), 14, isMiss(each) ? MISSED : MET),
      ...each.target === undefined ? [] : [box(xOf(each.target) - 1, y + 1, 2, 20, INK)],
      text(WIDTH - 14, y + 15, "end", formatRatio(ratioOf(each))),
    ];
  });
  const title = "How many times faster than the reference";
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" font-family="sans-serif" font-size="13">`,
    `<title>${title}</title>`,
    box(0, 0, WIDTH, height, "#fff"),
    text(LEFT, 20, "start", `${title} (logarithmic scale)`),
    ...legend(),
    ...grid,
    ...bars,
    "</svg>\n",
  ].join("\n");
}
