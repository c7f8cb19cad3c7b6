/** The tree of collections. It is one stop of the Tab key, and the arrow keys move within it. */
import type { Some, TreeEntry } from "../replies.ts";
import { collectionAddress, currentPlace, type Fields } from "./address.ts";
import { askJson, type Client } from "./client.ts";
import { el, onKeys, setChildren } from "./dom.ts";
import { numberText } from "./format.ts";
import { failureBox, note } from "./widgets.ts";

export function treeRows(within: Element): HTMLElement[] {
  return [...within.querySelectorAll<HTMLElement>("[role=treeitem]")];
}

export function markCurrent(within: Element): void {
  const { view, fields } = currentPlace();
  const name = view === "collection" ? fields.name : fields.collections;
  for (const row of treeRows(within)) row.setAttribute("aria-selected", String(row.title === name));
}

export function branchItem(client: Client, { name, type, size }: TreeEntry, folder: string): HTMLElement {
  const isFolder = type === "FOLDER";
  const twisty = el("span", { class: "twisty" });
  const row = el(
    "a",
    {
      role: "treeitem",
      tabindex: -1,
      href: !isFolder && collectionAddress(name),
      "aria-expanded": size > 0 && "false",
    },
    twisty,
    el("span", { class: "mark", "data-kind": type.toLowerCase(), role: "img", "aria-label": type.toLowerCase() }),
    el("bdi", {}, name.slice(folder.length) || name),
    size > 0 && el("small", {}, numberText(size)),
  );
  row.title = name;
  const item = el("li", { role: "none" }, row);
  if (size === 0) return item;
  function setOpen(open: boolean): void {
    if (row.ariaExpanded === String(open)) return;
    row.ariaExpanded = String(open);
    if (open) item.append(branchList(client, isFolder ? { folder: name } : { chain: name }));
    else item.lastElementChild!.remove();
  }
  row.addEventListener("click", (event) => {
    const toggles = isFolder || event.target === twisty;
    if (toggles) event.preventDefault();
    setOpen(!toggles || row.ariaExpanded === "false");
  });
  return item;
}

/** One level. The server gives it in batches, and a last row asks for the next. */
export function branchList(client: Client, fields: Fields, role = "group"): HTMLElement {
  const list = el("ul", { role, "aria-label": role === "tree" && "Collections" });
  async function load(offset: number, replaced?: HTMLElement): Promise<void> {
    if (list.ariaBusy) return;
    list.ariaBusy = "true";
    const added: HTMLElement[] = [];
    const again = (label: string, from: number): void => {
      const item = el("li", { role: "none" }, el("a", { role: "treeitem", tabindex: -1, class: "more" }, label));
      item.firstChild!.addEventListener("click", () => load(from, item));
      added.push(item);
    };
    try {
      const { items, total } = await askJson<Some<TreeEntry>>(client, "tree", { ...fields, offset: `${offset}` });
      added.push(...items.map((entry) => branchItem(client, entry, fields.folder ?? "")));
      const next = offset + items.length;
      if (next < total) again(`${numberText(total - next)} more`, next);
      if (total === 0) added.push(el("li", { role: "none" }, note(fields.filter ? "No name matches." : "None yet.")));
    } catch (thrown) {
      again("Try again", offset);
      added[0].append(failureBox(thrown));
    }
    const hadFocus = replaced?.contains(document.activeElement);
    replaced?.remove();
    list.append(...added);
    list.ariaBusy = null;
    markCurrent(list);
    if (hadFocus && added.length > 0) treeRows(added[0])[0]?.focus();
    else if (role === "tree" && !list.querySelector("[tabindex='0']")) treeRows(list)[0]?.setAttribute("tabindex", "0");
  }
  load(0);
  return list;
}

export function moveByKeys(tree: HTMLElement): void {
  const current = (): HTMLElement => document.activeElement as HTMLElement;
  const step = (by: number): void => treeRows(tree)[treeRows(tree).indexOf(current()) + by]?.focus();
  const toggle = (): void => current().querySelector<HTMLElement>(".twisty")!.click();
  const toParent = (): void => (current().closest("[role=group]")?.previousElementSibling as HTMLElement)?.focus();
  onKeys(tree, {
    ArrowDown: () => step(1),
    ArrowUp: () => step(-1),
    ArrowRight: () => current().ariaExpanded === "false" ? toggle() : current().ariaExpanded && step(1),
    ArrowLeft: () => current().ariaExpanded === "true" ? toggle() : toParent(),
    Home: () => treeRows(tree)[0]?.focus(),
    End: () => treeRows(tree).at(-1)?.focus(),
    Enter: () => current().click(),
  });
  tree.addEventListener("focusin", ({ target }) => {
    for (const row of treeRows(tree)) row.tabIndex = row === target ? 0 : -1;
  });
}

export function collectionTree(client: Client): HTMLElement {
  const filter = el("input", { type: "search", placeholder: "Filter", "aria-label": "Filter collections" });
  const tree = el("div", { class: "tree" }, branchList(client, {}, "tree"));
  let timer: ReturnType<typeof setTimeout> | undefined;
  filter.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(() => setChildren(tree, branchList(client, { filter: filter.value.trim() }, "tree")), 150);
  });
  onKeys(filter, { ArrowDown: () => treeRows(tree)[0]?.focus() });
  moveByKeys(tree);
  return el("div", { class: "collections" }, el("h2", {}, "Collections"), filter, tree);
}
