/** The search form. It stays in place from view to view, so that typing in it is never interrupted. */
import type { DatasetType } from "../../../datasets/dataset.ts";
import { type Fields, searchAddress } from "./address.ts";
import { type Attributes, el } from "./dom.ts";

export interface SearchForm {
  readonly element: HTMLElement;
  /** Takes the fields of a new view; one that is not a search leaves them as they are. */
  show(fields: Fields | undefined): void;
  focus(): void;
  /** Selects the part of the `where` box that a failure's carets point at. */
  pointAt(message: string): void;
}

/** Where in an expression the carets of a message lie. The line above them may be cut at either end. */
export function caretSpan(message: string, expression: string): [number, number] | undefined {
  const [, line, gap, carets] = /\n {2}(.*)\n {2}( *)(\^+)$/.exec(message) ?? [];
  if (line === undefined) return undefined;
  const cut = line.startsWith("...") && !expression.startsWith("...") ? 3 : 0;
  const at = expression.indexOf(line.slice(cut).replace(/\.\.\.$/, "")) - cut;
  const upTo = (characters: number): number => at + [...line].slice(0, characters).join("").length;
  return at + cut < 0 ? undefined : [upTo(gap.length), upTo(gap.length + carets.length)];
}

export function searchForm(types: readonly DatasetType[], onSearch: (address: string) => void): SearchForm {
  const box = (attributes: Attributes): HTMLInputElement =>
    el("input", { autocomplete: "off", autocapitalize: "off", spellcheck: "false", ...attributes });
  const type = box({ list: "types", required: true, placeholder: "Press / to search" });
  const collections = box({ placeholder: "Every run" });
  const where = box({ class: "code" });
  const first = el("input", { type: "checkbox" });
  const element = el(
    "form",
    { class: "search", role: "search" },
    el("label", {}, "Dataset type", type),
    el("label", {}, "Collections", collections),
    el("label", { class: "where" }, "Where", where),
    el("label", { class: "check", title: "Keep only the earliest collection's dataset" }, first, "Find first"),
    el("button", { class: "primary" }, "Search"),
    el("datalist", { id: "types" }, types.map(({ name }) => el("option", { value: name }))),
  );
  function hint(): void {
    const dimensions = types.find(({ name }) => name === type.value.trim())?.dimensions;
    where.placeholder = dimensions?.length ? `A condition on ${dimensions.join(", ")}` : "band = 'r' AND visit > 100";
  }
  type.addEventListener("input", hint);
  element.addEventListener("submit", (event) => {
    event.preventDefault();
    onSearch(searchAddress({
      type: type.value.trim(),
      collections: collections.value.trim(),
      where: where.value.trim(),
      first: first.checked ? "1" : "",
    }));
  });
  return {
    element,
    show(fields) {
      where.removeAttribute("aria-invalid");
      if (fields !== undefined) {
        [type.value, collections.value] = [fields.type ?? "", fields.collections ?? ""];
        // A one-line box drops line breaks, which would join the words around them.
        where.value = fields.where?.replace(/[\r\n]/g, " ") ?? "";
        first.checked = Boolean(fields.first);
      }
      hint();
    },
    focus: () => (type.value ? where : type).focus(),
    pointAt(message) {
      const span = caretSpan(message, where.value);
      if (span === undefined) return;
      where.setAttribute("aria-invalid", "true");
      where.focus();
      where.setSelectionRange(...span);
    },
  };
}
