/** The results of a search: a page of datasets, their place on the sky, and their validity. */
import type { Footprints, Results, Validity } from "../replies.ts";
import { collectionAddress, datasetAddress, type Fields, searchAddress } from "./address.ts";
import { askJson, askRarely, type Client } from "./client.ts";
import { type Child, el, link, onKeys } from "./dom.ts";
import { countText, numberText } from "./format.ts";
import type { SearchForm } from "./search_form.ts";
import { skyPlot } from "./sky_plot.ts";
import { timeline } from "./timeline.ts";
import { card, chips, dataTable, failureBox, note, pending, viewHeading } from "./widgets.ts";

/** The fields that decide what is found, without those that pick a page of it. */
export function scopeFields({ type, collections, where, first }: Fields): Fields {
  return { type, collections, where, first };
}

export function sortingLink(fields: Fields, name: string): HTMLElement {
  return link(searchAddress({ ...fields, sort: fields.sort === name ? `-${name}` : name, offset: "" }), name);
}

export function sortingHead(fields: Fields, name: string): HTMLElement {
  const order = fields.sort === name ? "ascending" : fields.sort === `-${name}` && "descending";
  return el("th", { "aria-sort": order }, sortingLink(fields, name));
}

/** A value that all the rows share is said once, above them, which leaves room for those that differ. */
export function resultTable({ datasets, keys, offset, hasMore }: Results, fields: Fields): Child {
  const values = datasets.map(({ dataId, run }): Record<string, string> => ({ ...dataId, run }));
  const names = Object.keys(values[0]);
  // What is the same on one page of many would look like a fact about them all.
  const kept = [fields.sort?.replace("-", ""), ...offset > 0 || hasMore ? [...keys, "run"] : []];
  const isShared = (name: string): boolean =>
    values.length > 1 && !kept.includes(name) && values.every((row) => row[name] === values[0][name]);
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
  const shared = names.filter(isShared).map((
    name,
  ) => [el("small", {}, sortingLink(fields, name)), " ", show(name, values[0][name])]);
  return [shared.length > 0 && el("div", { class: "shared" }, el("small", {}, "Every row"), chips(shared)), table];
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

/** A condition with one more term. A circle that the plot added earlier gives way to it. */
export function narrowed(where: string, term: string): string {
  const rest = where.replace(/(^|\s+AND\s+)\w+\.region OVERLAPS REGION\('CIRCLE [^']*'\)$/, "");
  if (rest === "" || rest === term) return term;
  const isLoose = /\bOR\b/i.test(rest.replace(/'[^']*'/g, "").replace(/\([^()]*\)/g, ""));
  return isLoose ? `(${rest}) AND ${term}` : rest.endsWith(` AND ${term}`) ? rest : `${rest} AND ${term}`;
}

export function skyCard(client: Client, fields: Fields, element: string): HTMLElement {
  const narrow = (term: string): void => {
    location.hash = searchAddress({ ...fields, where: narrowed(fields.where ?? "", term), offset: "" });
  };
  const plot = pending(async () => {
    const { items, coarser, isCut } = await askRarely<Footprints>(client, "sky", scopeFields(fields));
    if (items.length === 0) return note("These datasets have no regions.");
    return [
      skyPlot(items, {
        open: ({ id, where }) => id === undefined ? narrow(where!) : location.assign(datasetAddress(id)),
        searchWithin: (circle) => narrow(`${element}.region OVERLAPS REGION('CIRCLE ${circle}')`),
      }),
      coarser && note(`Too many to draw, so each outline is a whole ${coarser}. Choose one to look inside.`),
      isCut && note("Only the first 5,000 regions are drawn."),
    ];
  });
  return card("Sky", plot);
}

export function foundView(client: Client, fields: Fields, results: Results): Child {
  const { regionElement, isCalibration, isSorted } = results;
  const table = card("Datasets", [
    !isSorted && note("Results this large come unsorted. Choose a column to sort by."),
    resultTable(results, fields),
  ], pager(results, fields));
  const plots = [
    regionElement && skyCard(client, fields, regionElement),
    isCalibration &&
    card("Validity", pending(async () => timeline(await askRarely<Validity>(client, "validity", scopeFields(fields))))),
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
    count.append(
      pending(async () => countText(total ?? await askRarely(client, "count", scopeFields(fields)), "dataset"), "span"),
    );
    if (datasets.length > 0) return foundView(client, fields, results);
    return card("Why nothing was found", el("ul", { class: "names" }, reasons.map((text) => el("li", {}, text))));
  });
  return [viewHeading(fields.type ?? "Search", count), body];
}
