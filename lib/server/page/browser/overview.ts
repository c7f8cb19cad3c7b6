/** The repository at a glance. It shows at once, and the counts fill in when they come. */
import type { Overview, Tally, Totals } from "../replies.ts";
import { collectionAddress, searchAddress } from "./address.ts";
import { askRarely, type Client } from "./client.ts";
import { type Child, el, link, setChildren, styled } from "./dom.ts";
import { countText, numberText, sizeText } from "./format.ts";
import { badge, card, chips, cutNote, dataTable, factList, note, pending, viewHeading, wrappable } from "./widgets.ts";

export function statTile(label: string, value: Child): HTMLElement {
  return el("div", { class: "card" }, el("dt", {}, label), el("dd", {}, value));
}

export function tallyHeads(): HTMLElement[] {
  return ["Datasets", "Size"].map((name) => el("th", { class: "number" }, name));
}

export function tallyCells(tally: Tally | undefined, most: number): HTMLElement[] {
  const bar = tally && styled(el("span", { class: "bar" }), { "--share": `${100 * tally.datasets / most}%` });
  return [
    el("td", { class: "number" }, tally && numberText(tally.datasets), bar),
    el("td", { class: "number" }, tally && sizeText(tally.bytes)),
  ];
}

/** Those with the most datasets come first, once that is known. */
export function typeTable(types: Overview["types"], tallies: readonly Tally[]): Child {
  if (types.length === 0) return note("None is registered yet.");
  const byName = new Map(tallies.map((tally) => [tally.name, tally]));
  const countOf = (name: string): number => byName.get(name)?.datasets ?? 0;
  const items = types.toSorted((a, b) => countOf(b.name) - countOf(a.name)).slice(0, 500);
  const rows = items.map(({ name, dimensions, storageClass, isCalibration }) => [
    [link(searchAddress({ type: name }), name), isCalibration && badge("calibration")],
    ...tallyCells(byName.get(name), countOf(items[0].name)),
    storageClass,
    el("td", { class: "prose" }, dimensions.join(", ")),
  ]);
  return [
    dataTable(["Name", ...tallyHeads(), "Storage class", "Dimensions"], rows),
    cutNote({ items, total: types.length }, "types; the search form offers them all"),
  ];
}

export function runTable(runs: readonly Tally[]): Child {
  const name = (run: Tally): Child =>
    el("td", { class: "name" }, link(collectionAddress(run.name), wrappable(run.name)));
  const rows = runs.map((run) => [name(run), ...tallyCells(run, runs[0].datasets)]);
  return runs.length === 0 ? note("No run holds a dataset yet.") : dataTable(["Name", ...tallyHeads()], rows);
}

export function overviewView(client: Client, { name, universe, types, collections, governors }: Overview): Child {
  const [datasets, size] = [el("span", {}, "…"), el("span", {}, "…")];
  const table = el("div", {}, typeTable(types, []));
  const runs = pending(async () => {
    const totals = await askRarely<Totals>(client, "totals");
    datasets.textContent = numberText(totals.types.reduce((sum, tally) => sum + tally.datasets, 0));
    size.textContent = sizeText(totals.types.reduce((sum, tally) => sum + tally.bytes, 0));
    const focused = table.querySelector<HTMLAnchorElement>("a:focus")?.href;
    setChildren(table, typeTable(types, totals.types));
    [...table.querySelectorAll("a")].find(({ href }) => href === focused)?.focus();
    return runTable(totals.runs);
  });
  const kinds = Object.entries(collections).filter(([, count]) => count > 0);
  const kindText = ([kind, count]: [string, number]): string =>
    kind === "RUN" ? countText(count, "run") : `${numberText(count)} ${kind.toLowerCase()}`;
  const facts = factList([
    ...Object.entries(governors).map(([name, { items, total }]) => [name, chips(items, total)] as const),
    ["collections", kinds.map(kindText).join(", ") || "none"],
    ["dimensions", universe],
  ]);
  return [
    viewHeading(name),
    el(
      "dl",
      { class: "stats" },
      statTile("Datasets", datasets),
      statTile("Stored", size),
      statTile("Dataset types", numberText(types.length)),
      statTile("Collections", numberText(kinds.reduce((sum, [, count]) => sum + count, 0))),
    ),
    card("Dataset types", table),
    el("div", { class: "columns uneven" }, card("Largest runs", runs), card("About", facts)),
  ];
}
