/** The parts that several views are made of. */
import type { Some } from "../replies.ts";
import { button, type Child, el, setChildren } from "./dom.ts";
import { numberText } from "./format.ts";

/** Names the view, on the page and in the browser's history. */
export function viewHeading(title: string, ...beside: Child[]): HTMLElement {
  document.title = `${title} · Butler`;
  return el("div", { class: "heading" }, el("h1", {}, wrappable(title)), beside);
}

export function card(title: string, body: Child, ...beside: Child[]): HTMLElement {
  return el("section", { class: "card", "aria-label": title }, el("header", {}, el("h2", {}, title), beside), body);
}

/** A long name, which may wrap between its parts. */
export function wrappable(name: string): Child {
  return name.split(/(?<=[/_.])/).map((part) => [part, el("wbr")]);
}

export function note(...text: Child[]): HTMLElement {
  return el("p", { class: "note" }, text);
}

export function badge(text: string): HTMLElement {
  return el("span", { class: "badge", "data-kind": text.toLowerCase() }, text.toLowerCase());
}

export function chips(items: readonly Child[], total: number = items.length): HTMLElement {
  const more = total > items.length && el("li", { class: "more" }, `and ${numberText(total - items.length)} more`);
  return el("ul", { class: "chips" }, items.map((item) => el("li", {}, item)), more);
}

/** Says so if a list is cut short. */
export function cutNote({ items, total }: Some<unknown>, nouns: string): Child {
  return total > items.length && note(`The first ${numberText(items.length)} of ${numberText(total)} ${nouns}.`);
}

export function factList(facts: readonly (readonly [string, Child])[]): HTMLElement {
  return el("dl", { class: "facts" }, facts.map(([name, value]) => [el("dt", {}, name), el("dd", {}, value)]));
}

/** A table in a box that scrolls. A head or a cell is content, or else a finished `th` or `td`. */
export function dataTable(heads: readonly Child[], rows: readonly (readonly Child[])[]): HTMLElement {
  const row = (tag: "th" | "td", cells: readonly Child[]): HTMLElement =>
    el("tr", {}, cells.map((cell) => cell instanceof HTMLTableCellElement ? cell : el(tag, {}, cell)));
  const body = el("tbody", {}, rows.map((cells) => row("td", cells)));
  return el("div", { class: "scroll" }, el("table", {}, el("thead", {}, row("th", heads)), body));
}

/** A failure's first line is prose. Any others point at a place in an expression. */
export function failureBox(thrown: unknown, retry?: () => void): HTMLElement {
  const [first, ...rest] = (thrown instanceof Error ? thrown.message : String(thrown)).split("\n");
  const pointer = rest.length > 0 && el("pre", {}, rest.join("\n"));
  return el(
    "div",
    { class: "failure", role: "alert" },
    el("p", {}, first),
    pointer,
    retry && button("Try again", retry),
  );
}

/** A place for content that takes time, so that the rest of the view need not wait for it. */
export function pending(load: () => Promise<Child>, tag: "div" | "span" = "div"): HTMLElement {
  const holder = el(tag, { class: "pending" });
  async function attempt(): Promise<void> {
    holder.setAttribute("aria-busy", "true");
    setChildren(holder);
    setChildren(holder, await load().catch((thrown) => failureBox(thrown, attempt)));
    holder.removeAttribute("aria-busy");
  }
  attempt();
  return holder;
}

/** A part that is built when it is first opened. */
export function folded(summary: Child, build: () => Child): HTMLDetailsElement {
  const details = el("details", {}, el("summary", {}, summary));
  details.addEventListener("toggle", () => details.append(el("div", {}, build())), { once: true });
  return details;
}
