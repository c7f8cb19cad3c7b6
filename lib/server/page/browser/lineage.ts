/** What a dataset was made from, and what was made from it. Each step is fetched when it is opened. */
import type { Relative, Some, Step } from "../replies.ts";
import { datasetAddress } from "./address.ts";
import { askJson, type Client, datasetPath } from "./client.ts";
import { button, type Child, el, link } from "./dom.ts";

import { badge, cutNote, note, pending } from "./widgets.ts";

export function relativeItem(client: Client, direction: string, relative: Relative): Child {
  const { type, dataset, isUnused } = relative;
  if (dataset === undefined) return el("li", {}, el("span", { class: "twisty" }), type, badge("removed"));
  const toggle = button("", () => {
    const opens = toggle.ariaExpanded === "false";
    toggle.ariaExpanded = String(opens);
    if (opens) item.append(lineageBranch(client, dataset.id, direction));
    else item.lastElementChild!.remove();
  }, { class: "twisty", "aria-expanded": "false", "aria-label": `Follow ${type} ${direction}` });
  const name = [link(datasetAddress(dataset.id), type), isUnused && badge("unused")];
  const item = el("li", {}, toggle, name, el("small", {}, [dataset.label, `in ${dataset.run}`].join(" ")));
  return item;
}

export function lineageBranch(client: Client, id: string, direction: string): HTMLElement {
  return pending(async () => {
    const steps = await askJson<Some<Step>>(client, datasetPath(id, "lineage"), { direction });
    if (steps.total === 0) return note(`No recorded task ${direction === "upstream" ? "made" : "read"} it.`);
    const shown = steps.items.map(({ task, datasets }) => [
      el("p", { class: "task" }, task),
      el("ul", {}, datasets.items.map((relative) => relativeItem(client, direction, relative))),
      cutNote(datasets, "datasets"),
    ]);
    return [shown, cutNote(steps, "tasks")];
  });
}

export function lineagePanel(client: Client, id: string): HTMLElement {
  return el(
    "div",
    { class: "lineage" },
    el("h3", {}, "Made by"),
    lineageBranch(client, id, "upstream"),
    el("h3", {}, "Read by"),
    lineageBranch(client, id, "downstream"),
  );
}
