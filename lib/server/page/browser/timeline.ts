/** Validity ranges on a time axis, one lane for each data ID. */
import type { Lane, Validity } from "../replies.ts";
import { collectionAddress, datasetAddress } from "./address.ts";
import { type Child, el, link, styled } from "./dom.ts";
import { note } from "./widgets.ts";

export interface Tick {
  readonly at: number;
  readonly text: string;
}

/** At most four round times between two others, in milliseconds. */
export function timeTicks(from: number, to: number): Tick[] {
  const [least, day] = [(to - from) / 4, 86_400_000];
  const minutes = [
    1 / 60,
    1 / 30,
    1 / 12,
    1 / 4,
    1 / 2,
    1,
    2,
    5,
    15,
    30,
    60,
    180,
    360,
    720,
    1440,
    2880,
    7200,
    14_400,
    21_600,
  ];
  const step = minutes.map((count) => Math.round(count * 60_000)).find((length) => length > least);
  const months = [1, 2, 3, 6, 12, 24, 60, 120, 240].find((count) => count * 30 * day > least) ?? 600;
  const [begin, end] = step === undefined
    ? [0, months < 12 ? 7 : 4]
    : step < day
    ? [5, step < 60_000 ? 19 : 16]
    : [0, 10];
  const firstMonth = Math.floor(new Date(from).getUTCFullYear() * 12 / months) * months;
  return Array.from(
    { length: 20 },
    (_, index) =>
      step === undefined
        ? Date.UTC(0, firstMonth - 1900 * 12 + index * months)
        : (Math.floor(from / step) + index) * step,
  )
    .filter((at) => at >= from && at <= to)
    .map((at) => ({ at, text: new Date(at).toISOString().slice(begin, end).replace("T", " ") }));
}

/** The times to show: every finite end, with a margin into which the open ends run. */
export function timeExtent(lanes: readonly Lane[]): [number, number] | undefined {
  const ends = lanes.flatMap(({ ranges }) => ranges.flatMap(({ begin, end }) => [begin ?? [], end ?? []].flat()));
  if (ends.length === 0) return undefined;
  const [first, last] = [Math.min(...ends), Math.max(...ends)];
  const margin = (last - first) / 8 || 30 * 86_400_000;
  return [first - margin, last + margin];
}

/** `current` is the UUID of a dataset to pick out. */
export function timeline({ lanes, isCut }: Validity, current?: string): Child {
  if (lanes.length === 0) return note("Not certified in any calibration collection that was searched.");
  const extent = timeExtent(lanes);
  const [from, to] = extent ?? [0, 1];
  const share = (length: number): string => `${100 * length / (to - from)}%`;
  const runs = [...new Set(lanes.flatMap(({ ranges }) => ranges.map(({ run }) => run)))];
  const hint = "Each run has a colour, and a range that fades has no end.";
  const caption = note(hint);
  const bar = ({ id, run, text, begin = from, end = to }: Lane["ranges"][number]): HTMLElement => {
    const title = `${text} TAI, from ${run}`;
    const open = `${begin === from ? " open-begin" : ""}${end === to ? " open-end" : ""}`;
    const element = el("a", { href: datasetAddress(id), class: `range${open}`, title, "aria-label": title });
    element.onfocus = element.onpointerenter = () => caption.textContent = title;
    element.onblur = element.onpointerleave = () => caption.textContent = hint;
    if (current !== undefined) element.ariaCurrent = String(id === current);
    return styled(element, {
      left: share(begin - from),
      width: share(end - begin),
      "--hue": `${175 + runs.indexOf(run) * 47}`,
    });
  };
  const ticks = (extent ? timeTicks(from, to) : []).map(({ at, text }) =>
    styled(el("span", {}, text), { left: share(at - from) })
  );
  const rows = lanes.map(({ collection, label, ranges }, index) => [
    collection !== lanes[index - 1]?.collection && el("h3", {}, link(collectionAddress(collection), collection)),
    el("div", { class: "lane", title: label }, label),
    el("div", { class: "track" }, ranges.map(bar)),
  ]);
  return [
    el(
      "div",
      { class: "timeline scroll" },
      el("div", { class: "lane axis" }, "TAI"),
      el("div", { class: "axis ticks" }, ticks),
      rows,
    ),
    caption,
    isCut && note("Only the first 1,000 ranges are shown."),
  ];
}
