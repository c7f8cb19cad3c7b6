/** A plot of regions that can be moved and zoomed, by pointer or by keys. */
import type { Footprint } from "../replies.ts";

import { button, el, onKeys, styled } from "./dom.ts";
import { countText } from "./format.ts";
import { bandColour, drawFootprint, drawGrid, drawLabels, footprintPath } from "./sky_drawing.ts";
import { angleAt, fittingView, inDegrees, type PlotPoint, type SkyView, toSky } from "./sky_projection.ts";

/** What a plot of search results can do besides show them. */
export interface SkyActions {
  open(footprint: Footprint): void;
  searchWithin(circle: string): void;
}

export interface SkyCanvas {
  /** Moves the sky by some pixels. */
  pan(x: number, y: number): void;
  zoom(factor: number, about?: PlotPoint): void;
  fit(): void;
  /** Picks out the region at a point, and says in the caption what is there. */
  pick(at: PlotPoint | undefined): Footprint | undefined;
  /** The RA, Dec and radius of the largest circle in view. */
  circle(): string;
}

export function skyCanvas(canvas: HTMLCanvasElement, caption: HTMLElement, items: readonly Footprint[]): SkyCanvas {
  const context = canvas.getContext("2d")!;
  let [view, picked, frame]: [SkyView | undefined, number, number] = [undefined, -1, 0];
  let paths: Path2D[] | undefined;
  const shown = (): SkyView =>
    view ??= fittingView(items.flatMap(({ rings }) => rings.flat()), canvas.clientWidth, canvas.clientHeight);
  const traced = (): Path2D[] => paths ??= items.map((item) => footprintPath(shown(), item));
  const side = (): number => Math.min(canvas.clientWidth, canvas.clientHeight);
  function draw(): void {
    const { clientWidth: width, clientHeight: height } = canvas;
    if (side() === 0) return;
    [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, canvas.width / 2, canvas.height / 2);
    const labels = drawGrid(context, shown(), width, height);
    traced().forEach((path, index) => drawFootprint(context, path, bandColour(items[index].band), 0.13));
    if (picked >= 0) drawFootprint(context, traced()[picked], "white", 0.45);
    drawLabels(context, labels);
  }
  function redraw(): void {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(draw);
  }
  function look(at: SkyView | undefined): void {
    [view, paths] = [at, undefined];
    redraw();
  }
  new ResizeObserver(draw).observe(canvas);
  const pan = (x: number, y: number): void => look({ ...shown(), centre: toSky(shown(), [-x, -y]) });
  return {
    pan,
    zoom(factor, [x, y] = [0, 0]) {
      const scale = Math.min(1e8, Math.max(side() / 4.4, shown().scale * factor));
      const kept = shown().scale / scale - 1;
      pan(x * kept, y * kept);
      look({ ...shown(), scale });
    },
    fit: () => look(undefined),
    pick(at) {
      const [before, { x, y }] = [picked, context.getTransform().transformPoint({ x: at?.[0], y: at?.[1] })];
      picked = at ? traced().findLastIndex((path) => context.isPointInPath(path, x, y)) : -1;
      const [ra, dec] = toSky(shown(), at ?? [0, 0]).map((angle) => angle.toFixed(3));
      caption.textContent = !at ? countText(items.length, "region") : items[picked]?.label ?? `RA ${ra}°, Dec ${dec}°`;
      if (picked !== before) redraw();
      canvas.classList.toggle("picked", picked >= 0);
      return items[picked];
    },
    circle() {
      const radius = inDegrees(angleAt(shown(), side() / 2));
      return [...shown().centre.map((angle) => angle.toFixed(5)), radius.toPrecision(3)].map(Number).join(" ");
    },
  };
}

export function steerSky(canvas: HTMLCanvasElement, sky: SkyCanvas, actions?: SkyActions): void {
  const place = (event: MouseEvent): PlotPoint => [
    event.offsetX - canvas.clientWidth / 2,
    event.offsetY - canvas.clientHeight / 2,
  ];
  function openAt(at: PlotPoint): void {
    const found = sky.pick(at);
    if (found) actions?.open(found);
  }
  let [held, dragged]: [PlotPoint | undefined, number] = [undefined, 0];
  canvas.addEventListener("pointerdown", (event) => {
    [held, dragged] = [place(event), 0];
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    const at = place(event);
    if (held === undefined) return void sky.pick(at);
    dragged += Math.hypot(at[0] - held[0], at[1] - held[1]);
    sky.pan(at[0] - held[0], at[1] - held[1]);
    held = at;
  });
  canvas.addEventListener("lostpointercapture", () => held = undefined);
  canvas.addEventListener("pointerleave", () => sky.pick(undefined));
  canvas.addEventListener("click", (event) => dragged < 4 && openAt(place(event)));
  canvas.addEventListener("wheel", (event) => {
    // The small plot of one dataset lies in the way of scrolling its view.
    if (actions === undefined && document.activeElement !== canvas) return;
    event.preventDefault();
    sky.zoom(2 ** (-Math.max(-100, Math.min(100, event.deltaY)) / 200), place(event));
  }, { passive: false });
  const then = (move: () => void) => (): void => {
    move();
    sky.pick([0, 0]);
  };
  onKeys(canvas, {
    ArrowLeft: then(() => sky.pan(30, 0)),
    ArrowRight: then(() => sky.pan(-30, 0)),
    ArrowUp: then(() => sky.pan(0, 30)),
    ArrowDown: then(() => sky.pan(0, -30)),
    "+": then(() => sky.zoom(1.5)),
    "=": then(() => sky.zoom(1.5)),
    "-": then(() => sky.zoom(1 / 1.5)),
    "0": then(sky.fit),
    Enter: () => openAt([0, 0]),
  });
}

export function skyPlot(items: readonly Footprint[], actions?: SkyActions): HTMLElement {
  const help = "Sky plot. Arrow keys move, plus and minus zoom, 0 fits, and Enter opens what is in the middle.";
  const canvas = el("canvas", { tabindex: 0, role: "application", "aria-label": help });
  const caption = el("span", { "aria-live": "polite" }, countText(items.length, "region"));
  const sky = skyCanvas(canvas, caption, items);
  steerSky(canvas, sky, actions);
  const rank = (band: string): number => "ugrizy".indexOf(band) >>> 0;
  const bands = [...new Set(items.flatMap(({ band }) => band ?? []))].sort((a, b) => rank(a) - rank(b));
  const legend = bands.map((band) => styled(el("span", { class: "band" }, band), { "--colour": bandColour(band) }));
  const tools = el(
    "div",
    { class: "tools" },
    actions && button("Search this area", () => actions.searchWithin(sky.circle())),
    button("Fit", sky.fit),
    button("−", () => sky.zoom(1 / 1.5), { "aria-label": "Zoom out" }),
    button("+", () => sky.zoom(1.5), { "aria-label": "Zoom in" }),
  );
  return el(
    "figure",
    { class: "sky" },
    el("div", { class: "view" }, canvas, tools),
    el("figcaption", {}, caption, legend),
  );
}
