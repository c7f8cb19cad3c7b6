/** Lays out the page, and shows the view that its address names. */
import type { Overview } from "../replies.ts";
import { currentPlace, type Place } from "./address.ts";
import { askJson, type Client, keptToken } from "./client.ts";
import { collectionView } from "./collection.ts";
import { datasetView } from "./dataset.ts";
import { button, type Child, el, link, setChildren } from "./dom.ts";
import { overviewView } from "./overview.ts";
import { resultsView } from "./results.ts";
import { type SearchForm, searchForm } from "./search_form.ts";
import { collectionTree, markCurrent } from "./tree.ts";
import { note, pending, viewHeading } from "./widgets.ts";

export function askForToken(wasRefused: boolean): void {
  const input = el("input", { type: "password", required: true, pattern: "\\s*[ -~]+\\s*", autocomplete: "off" });
  const form = el(
    "form",
    { class: "card gate" },
    viewHeading("This repository needs a token"),
    wasRefused && el("p", { class: "failure", role: "alert" }, "The server refused that token."),
    el("label", {}, "Access token", input),
    el("button", { class: "primary" }, "Open"),
    note("It is kept until you close this tab, and goes to this server alone."),
  );
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    startPage(keptToken(input.value.trim()));
  });
  setChildren(document.body, el("main", {}, form));
  input.focus();
}

export function viewAt({ view, fields }: Place, client: Client, overview: Overview, form: SearchForm): Child {
  if (view === "") return overviewView(client, overview);
  if (view === "search") return resultsView(client, fields, form);
  if (view === "collection") return pending(() => collectionView(client, fields.name ?? ""));
  if (view === "dataset" && fields.id) return pending(() => datasetView(client, fields.id!, fields.component));
  return [viewHeading("No such view"), note("Check the address, or go to ", link("#", "the overview"), ".")];
}

export function layOut(client: Client, overview: Overview): Child {
  const form = searchForm(overview.types, (address) => {
    const before = location.hash;
    client.recent.clear();
    location.hash = address;
    if (location.hash === before) show();
  });
  const tree = collectionTree(client);
  const stage = el("div", { class: "stage", tabindex: -1 });
  let leaving = new AbortController();
  function show(): void {
    leaving.abort();
    leaving = new AbortController();
    const place = currentPlace();
    const hadFocus = stage.contains(document.activeElement);
    const signal = AbortSignal.any([client.signal!, leaving.signal]);
    form.show(place.view === "search" ? place.fields : undefined);
    setChildren(stage, viewAt(place, { ...client, signal }, overview, form));
    markCurrent(tree);
    if (hadFocus) stage.focus({ preventScroll: true });
    scrollTo(0, 0);
  }
  addEventListener("hashchange", show, { signal: client.signal });
  addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.target instanceof HTMLInputElement) return;
    event.preventDefault();
    form.focus();
  }, { signal: client.signal });
  show();
  const home = el("a", { class: "brand", href: "#" }, el("small", {}, "Butler"), el("bdi", {}, overview.name));
  const skip = button("Skip to the content", () => stage.focus(), { class: "skip" });
  return el("div", { class: "frame" }, skip, el("nav", {}, home, tree), el("main", {}, form.element, stage));
}

export function startPage(token: string = keptToken()): void {
  const ending = new AbortController();
  function onRefusal(): void {
    if (ending.signal.aborted) return;
    ending.abort();
    keptToken("");
    askForToken(token !== "");
  }
  const client = { token, signal: ending.signal, recent: new Map(), onRefusal };
  setChildren(document.body, pending(async () => layOut(client, await askJson<Overview>(client, "overview"))));
}
