/** One dataset. */
import type { DatasetDetails, StoredFile, Validity } from "../replies.ts";
import { collectionAddress, datasetAddress, searchAddress, writtenName } from "./address.ts";
import { askJson, type Client, datasetPath } from "./client.ts";
import { button, type Child, el, link } from "./dom.ts";
import { sizeText } from "./format.ts";
import { lineagePanel } from "./lineage.ts";
import { filePreview } from "./preview.ts";
import { skyPlot } from "./sky_plot.ts";
import { timeline } from "./timeline.ts";
import { card, chips, factList, folded, note, pending, viewHeading, wrappable } from "./widgets.ts";

export function snippetCard(snippets: DatasetDetails["snippets"]): HTMLElement {
  const code = el("pre", { class: "scroll" });
  const copy = button("Copy", async () => {
    // A page served over plain HTTP from another machine has no clipboard.
    const isCopied = await navigator.clipboard?.writeText(code.textContent!).then(() => true, () => false);
    if (!isCopied) getSelection()?.selectAllChildren(code);
    copy.textContent = isCopied ? "Copied" : "Selected";
  });
  const tabs = Object.keys(snippets).map((language) =>
    button(language, () => {
      for (const tab of tabs) tab.ariaPressed = String(tab.textContent === language);
      [code.textContent, copy.textContent] = [snippets[language], "Copy"];
    })
  );
  tabs[0].click();
  return card("Fetch it", code, el("span", { class: "tabs" }, tabs), copy);
}

export function previewCard(client: Client, id: string, files: readonly StoredFile[], component?: string): Child {
  const file = files.find((each) => each.component === component) ?? files[0];
  if (file === undefined) return card("Preview", note("This dataset is registered, but no datastore has its file."));
  const choices = files.map((each) =>
    el("a", { href: datasetAddress(id, each.component), "aria-current": each === file && "true" }, each.component)
  );
  const label = file.size < 0 ? "Download" : `Download ${sizeText(file.size)}`;
  return card(
    "Preview",
    [
      files.length > 1 && el("div", { class: "shared" }, chips(choices)),
      pending(() => filePreview(client, id, file.component)),
    ],
    el("a", { class: "button primary", href: file.url, download: file.name, title: file.name }, label),
  );
}

export function recordsCard(records: DatasetDetails["records"]): Child {
  const parts = Object.entries(records).map(([element, fields]) => {
    const name = el("small", {}, fields.full_name ?? fields.obs_id ?? fields.name ?? fields.id);
    return folded([element, name], () => factList(Object.entries(fields)));
  });
  // The fullest record, such as the exposure's, starts open.
  const sizes = Object.values(records).map((fields) => Object.keys(fields).length);
  parts[sizes.lastIndexOf(Math.max(...sizes))]?.toggleAttribute("open");
  return parts.length > 0 && card("Records", parts);
}

export async function datasetView(client: Client, wanted: string, component?: string): Promise<Child> {
  const details = await askJson<DatasetDetails>(client, datasetPath(wanted));
  const { id, type, run, dataId, files, footprint } = details;
  const facts = factList([
    ["UUID", el("span", { class: "code" }, id)],
    ["type", link(searchAddress({ type, collections: writtenName(run) }), type)],
    ["run", link(collectionAddress(run), wrappable(run))],
    ["storage class", details.storageClass],
    ...files.length === 1
      ? [["file", wrappable(files[0].name)] as const, ["formatter", wrappable(files[0].formatter)] as const]
      : [],
  ]);
  const validity = async (): Promise<Child> =>
    timeline(await askJson<Validity>(client, datasetPath(id, "validity")), id);
  const left = [
    previewCard(client, id, files, component),
    details.isCalibration && card("Validity", pending(validity)),
    snippetCard(details.snippets),
    card("Lineage", lineagePanel(client, id)),
  ];
  const right = [card("About", facts), recordsCard(details.records), footprint && card("Sky", skyPlot([footprint]))];
  return [
    viewHeading(type, chips(Object.entries(dataId).map(([name, value]) => [el("small", {}, name), " ", value]))),
    el("div", { class: "columns uneven dataset" }, el("div", {}, left), el("div", {}, right)),
  ];
}
