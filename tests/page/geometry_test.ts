// The browser's arithmetic, which needs no browser.
import assert from "node:assert/strict";
import { sizeText } from "../../lib/server/page/browser/format.ts";
import { narrowed } from "../../lib/server/page/browser/results.ts";
import { fittingView, toPlot, toSky } from "../../lib/server/page/browser/sky_projection.ts";
import { timeTicks } from "../../lib/server/page/browser/timeline.ts";
import { formatBytes } from "../../lib/cli/output/text.ts";
import { angleBetween, DEGREE, fromRadians } from "../../lib/sky/vector.ts";

const PLACES = [0, 0.01, 123, 359.9].flatMap((ra) => [-90, -89, -30, 0, 45, 90].map((dec) => [ra, dec] as const));
const apart = (a: readonly number[], b: readonly number[]) =>
  angleBetween(fromRadians(a[0] * DEGREE, a[1] * DEGREE), fromRadians(b[0] * DEGREE, b[1] * DEGREE));

Deno.test("the projection keeps areas and can be undone, at the poles and across RA 0 too", () => {
  for (const centre of PLACES) {
    for (const point of PLACES.filter((each) => apart(centre, each) < 3)) {
      const view = { centre, scale: 100 };
      const plotted = toPlot(view, point);
      const capArea = 2 * Math.PI * (1 - Math.cos(apart(centre, point)));
      assert.ok(Math.abs(Math.PI * (Math.hypot(...plotted) / 100) ** 2 - capArea) < 1e-9);
      assert.ok(apart(toSky(view, plotted), point) < 1e-9, `${point} about ${centre}`);
    }
  }
  assert.deepEqual(toPlot({ centre: [359.5, -30], scale: 100 }, [0.5, -29]).map(Math.sign), [-1, -1]);
});

Deno.test("a fitted view holds every point", () => {
  for (let count = 1; count <= PLACES.length; count++) {
    const points = PLACES.slice(-count);
    const view = fittingView(points, 500, 300);
    for (const [x, y] of points.map((point) => toPlot(view, point))) assert.ok(Math.abs(x) < 250 && Math.abs(y) < 150);
  }
});

Deno.test("a time axis from seconds to a century has a few different labels, each true", () => {
  const from = Date.UTC(1971, 6, 13, 5, 7, 11);
  for (let length = 3000; length < 130 * 365 * 86_400_000; length *= 1.3) {
    const ticks = timeTicks(from, from + length);
    assert.ok(ticks.length >= 1 && ticks.length <= 4, `${ticks.length} ticks in ${length} ms`);
    assert.equal(new Set(ticks.map(({ text }) => text)).size, ticks.length);
    for (const { at, text } of ticks) assert.equal(Date.parse(text.includes(" ") ? `1971-${text}Z` : text), at);
  }
});

Deno.test("a term from the plot binds to the whole condition, and replaces an earlier circle", () => {
  const circle = "visit.region OVERLAPS REGION('CIRCLE 1 2 3')";
  assert.equal(narrowed("(a = 1) or (b = 2)", "c = 3"), "((a = 1) or (b = 2)) AND c = 3");
  assert.equal(narrowed("a = 1 OR c = 3", "c = 3"), "(a = 1 OR c = 3) AND c = 3");
  assert.equal(narrowed(`(a = 1 OR b = 2) AND ${circle}`, "c = 3"), "(a = 1 OR b = 2) AND c = 3");
  assert.equal(narrowed(circle, "c = 3"), "c = 3");
  assert.equal(narrowed("c = 3", "c = 3"), "c = 3");
});

Deno.test("sizes read as the command prints them", () => {
  for (const bytes of [0, 1, 999, 1000, 999_949, 999_951, 1e9, 2e18]) assert.equal(sizeText(bytes), formatBytes(bytes));
});
