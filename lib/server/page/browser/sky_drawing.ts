/** Paints the grid and the regions of a sky plot. The canvas has its origin in the middle. */
import type { Footprint, SkyPoint } from "../replies.ts";
import { angleAt, inDegrees, inRadians, type PlotPoint, type SkyView, toPlot } from "./sky_projection.ts";

export type GridLabel = readonly [text: string, x: number, y: number];

/** Rubin's bands run from blue to red. Any other takes a hue from its name. */
export function bandColour(band = ""): string {
  const known = ["", "u", "g", "r", "i", "z", "y"].indexOf(band);
  const hue = [172, 220, 150, 8, 42, 325, 270][known] ??
    [...band].reduce((sum, c) => sum * 7 + c.charCodeAt(0), 0) % 360;
  return `hsl(${hue} 85% 68%)`;
}

/** Adds a line to a path. One that jumps across the far side of the sky goes in pieces, which cannot be filled. */
export function traceLine(path: Path2D, view: SkyView, points: readonly PlotPoint[]): void {
  const jumps = points.slice(1).map(([x, y], at) => Math.hypot(x - points[at][0], y - points[at][1]) > view.scale / 2);
  const isWhole = !jumps.includes(true);
  jumps.forEach((isJump, at) => {
    if (at === 0 || !isWhole) path.moveTo(...points[at]);
    if (!isJump) path.lineTo(...points[at + 1]);
  });
}

/** A region too small to see becomes a dot. */
export function footprintPath(view: SkyView, { rings }: Footprint): Path2D {
  const path = new Path2D();
  for (const ring of rings) {
    const points = ring.map((point) => toPlot(view, point));
    const [x0, y0] = points[0];
    if (points.every(([x, y]) => Math.hypot(x - x0, y - y0) < 3)) path.rect(x0 - 1.5, y0 - 1.5, 3, 3);
    else traceLine(path, view, [...points, points[0]]);
  }
  return path;
}

/** Round multiples, about `count` of them, from one angle to another. */
export function gridValues(from: number, to: number, count: number): number[] {
  const least = (to - from) / count;
  const power = 10 ** Math.floor(Math.log10(least));
  const step = least > 10 ? (least > 15 ? 30 : 15) : [1, 2, 5, 10].find((digit) => digit * power >= least)! * power;
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.ceil(to / step) - first }, (_, index) => (first + index) * step);
}

/** Gives the labels, which go on top of everything. */
export function drawGrid(context: CanvasRenderingContext2D, view: SkyView, width: number, height: number): GridLabel[] {
  const [ra0, dec0] = view.centre;
  const reach = inDegrees(angleAt(view, Math.hypot(width, height) / 2));
  const [south, north] = [Math.max(-90, dec0 - reach), Math.min(90, dec0 + reach)];
  const showsPole = Math.abs(dec0) + reach >= 90;
  const half = showsPole ? 180 : inDegrees(Math.asin(Math.sin(inRadians(reach)) / Math.cos(inRadians(dec0))));
  const grid = new Path2D();
  const labels: GridLabel[] = [];
  function addLine(value: number, pointAt: (share: number) => SkyPoint, isMeridian: boolean): void {
    const points = Array.from({ length: 241 }, (_, index) => toPlot(view, pointAt(index / 240)));
    traceLine(grid, view, points);
    // The label goes where the line meets the bottom or the left edge; on the whole sky, where it meets an axis.
    const inside = points.filter(([x, y]) => Math.abs(x) < width / 2 - 24 && Math.abs(y) < height / 2 - 10);
    const [axis, edge] = isMeridian ? [1, height / 2 - 10] : [0, 24 - width / 2];
    const gap = (point: PlotPoint): number => Math.abs(point[axis] - edge);
    const end = reach > 120
      ? toPlot(view, isMeridian ? [value, 0] : [ra0, value])
      : inside.sort((a, b) => gap(a) - gap(b))[0];
    if (end === undefined || (reach <= 120 && gap(end) > 16)) return;
    const [x, y] = reach > 120 ? end : isMeridian ? [end[0], edge] : [edge, end[1]];
    if (labels.some(([, u, v]) => Math.abs(u - x) < 40 && Math.abs(v - y) < 14)) return;
    labels.push([`${Number((isMeridian ? (value + 360) % 360 : value).toFixed(6))}°`.replace("-", "−"), x, y]);
  }
  for (const ra of gridValues(ra0 - half, ra0 + half, 10)) {
    addLine(ra, (share) => [ra, south + share * (north - south)], true);
  }
  for (const dec of gridValues(south, north, 10)) addLine(dec, (share) => [ra0 + (2 * share - 1) * half, dec], false);
  context.strokeStyle = "#ffffff1c";
  context.stroke(grid);
  return labels;
}

export function drawLabels(context: CanvasRenderingContext2D, labels: readonly GridLabel[]): void {
  Object.assign(context, {
    strokeStyle: "#0a1222",
    fillStyle: "#b4c2d6",
    lineWidth: 3,
    lineJoin: "round",
    globalAlpha: 1,
  });
  Object.assign(context, { font: "11px Arial, sans-serif", textAlign: "center", textBaseline: "middle" });
  for (const label of labels) {
    context.strokeText(...label);
    context.fillText(...label);
  }
}

export function drawFootprint(context: CanvasRenderingContext2D, path: Path2D, colour: string, fill: number): void {
  context.fillStyle = context.strokeStyle = colour;
  context.globalAlpha = fill;
  context.fill(path);
  context.globalAlpha = 0.8;
  context.stroke(path);
}
