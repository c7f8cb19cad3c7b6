/** The results of a search: a page of datasets, their place on the sky, and their validity. */
import type { Footprints, Results, Validity } from "../replies.ts";
import { collectionAddress, datasetAddress, type Fields, searchAddress } from "./address.ts";
import { askJson, type Client } from "./client.ts";
import { type Child, el, link, onKeys } from "./dom.ts";
import { countText, numberText } from "./format.ts";
import type { SearchForm } from "./search_form.ts";
import { skyPlot } from "./sky_plot.ts";
import { timeline } from "./timeline.ts";
import { card, chips, dataTable, failureBox, note, pending, viewHeading } from "./widgets.ts";

export function sortingHead(fields: Fields, name: string): HTMLElement {
  const order = fields.sort === name ? "ascending" : fields.sort === `-${name}` && "descending";
  const sort = order === "ascending" ? `-${name}` : name;
  return el("th", { "aria-sort": order }, link(searchAddress({ ...fields, sort, offset: "" }), name));
}

/** A value that all the rows share is said once, above them, which leaves room for those that differ. */
export function resultTable({ datasets }: Results, fields: Fields): Child {
  const values = datasets.map(({ dataId, run }): Record<string, string> => ({ ...dataId, run }));
  const names = Object.keys(values[0]);
  const isShared = (name: string): boolean => values.length > 1 && values.every((row) => row[name] === values[0][name]);
  const show = (name: string, value: string): Child => name === "run" ? link(collectionAddress(value), value) : value;
  const columns = names.filter((name) => !isShared(name));
  const rows = datasets.map(({ id }, index) => [
    el("a", { href: datasetAddress(id), class: "code", title: id }, id.slice(-8)),
    ...columns.map((name) => show(name, values[index][name])),
  ]);
  const table = dataTable(["dataset", ...columns.map((name) => sortingHead(fields, name))], rows);
  const links = [...table.querySelectorAll<HTMLElement>("td:first-child a")];
  const step = (by: number) => ({ target }: Event): void => {
    links[links.findIndex((each) => each.closest("tr")!.contains(target as Node)) + by]?.focus();
  };
  onKeys(table, { ArrowDown: step(1), ArrowUp: step(-1) });
  const shared = names.filter(isShared).map((name) => [el("small", {}, name), " ", show(name, values[0][name])]);
  return [shared.length > 0 && el("div", { class: "shared", title: "The same in every row" }, chips(shared)), table];
}

export function pager({ datasets, offset, pageSize, hasMore }: Results, fields: Fields): Child {
  const turn = (label: string, to: number, isPossible: boolean): HTMLElement =>
    el(
      "a",
      { class: "button", href: isPossible && searchAddress({ ...fields, offset: to > 0 ? `${to}` : "" }) },
      label,
    );
  return (offset > 0 || hasMore) && [
    el("small", {}, `${numberText(offset + 1)}–${numberText(offset + datasets.length)}`),
    turn("Previous", offset - pageSize, offset > 0),
    turn("Next", offset + pageSize, hasMore),
  ];
}

export function skyCard(client: Client, fields: Fields, element: string): HTMLElement {
  function searchWithin(circle: string): void {
    const term = `${element}.region OVERLAPS REGION('CIRCLE ${circle}')`;
    // A circle from an earlier use gives way to this one.
    const rest = (fields.where ?? "").replace(/(^|\s+AND\s+)\w+\.region OVERLAPS REGION\('CIRCLE [^']*'\)$/, "");
    const isLoose = /\bOR\b/i.test(rest) && !/^\([^()]*\)$/.test(rest);
    const where = rest === "" ? term : `${isLoose ? `(${rest})` : rest} AND ${term}`;
    location.hash = searchAddress({ ...fields, where, offset: "" });
  }
  return card(
    "Sky",
    pending(async () => {
      const { items, isCut } = await askJson<Footprints>(client, "sky", fields);
      if (items.length === 0) return note("These datasets have no regions.");
      return [skyPlot(items, searchWithin), isCut && note("Only the first 5,000 datasets are plotted.")];
    }),
  );
}

export function foundView(client: Client, fields: Fields, results: Results): Child {
  const { regionElement, isCalibration, isSorted } = results;
  const table = card("Datasets", [
    !isSorted && note("So many are in no set order. Choose a column to sort by."),
    resultTable(results, fields),
  ], pager(results, fields));
  const plots = [
    regionElement && skyCard(client, fields, regionElement),
    isCalibration &&
    card("Validity", pending(async () => timeline(await askJson<Validity>(client, "validity", fields)))),
  ].filter(Boolean);
  return plots.length === 0 ? table : el("div", { class: "columns" }, table, el("div", { class: "plots" }, plots));
}

export function resultsView(client: Client, fields: Fields, form: SearchForm): Child {
  const count = el("span", { class: "count", role: "status" });
  const body = pending(async () => {
    let results: Results;
    try {
      results = await askJson<Results>(client, "search", fields);
    } catch (thrown) {
      if (!client.signal?.aborted) form.pointAt((thrown as Error).message);
      return failureBox(thrown);
    }
    const { total, datasets, reasons } = results;
    count.append(pending(async () => countText(total ?? await askJson(client, "count", fields), "dataset"), "span"));
    if (datasets.length > 0) return foundView(client, fields, results);
    return card("Why nothing was found", el("ul", { class: "names" }, reasons.map((text) => el("li", {}, text))));
  });
  return [viewHeading(fields.type ?? "Search", count), body];
}
