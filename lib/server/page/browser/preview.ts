/** The start of a dataset's file. */
import type { Preview, TablePreview } from "../replies.ts";
import { askJson, askServer, type Client, datasetPath } from "./client.ts";
import { type Child, el } from "./dom.ts";
import { countText, numberText } from "./format.ts";
import { cutNote, dataTable, folded, note, pending } from "./widgets.ts";

/** An `img` cannot send the token, so the picture is fetched like any other answer. */
export async function pictureAt(client: Client, path: string): Promise<HTMLElement> {
  const image = el("img", { alt: "The dataset's image" });
  image.src = URL.createObjectURL(await (await askServer(client, path)).blob());
  client.signal?.addEventListener("abort", () => URL.revokeObjectURL(image.src));
  await image.decode().catch(() => Promise.reject(new Error("Cannot show a preview: the file is not a valid PNG")));
  return el("div", { class: "picture" }, image);
}

export function previewTable({ columns, rows }: TablePreview): Child {
  const part = (shown: number, total: number, noun: string): string =>
    `${shown < total ? `${numberText(shown)} of ` : ""}${countText(total, noun)}`;
  return [
    dataTable(columns.items.map(({ name, note }) => [name, el("small", {}, note)]), rows.items),
    note(`${part(rows.items.length, rows.total, "row")}, ${part(columns.items.length, columns.total, "column")}.`),
  ];
}

export function previewPart(preview: Preview, picture: () => Promise<Child>): Child {
  switch (preview.kind) {
    case "text":
      return [el("pre", { class: "scroll" }, preview.text), preview.isCut && note("Only the start is shown.")];
    case "image":
      return pending(picture);
    case "table":
      return previewTable(preview);
    case "header":
      return folded(preview.title, () => [
        dataTable(["Keyword", "Value", "Comment"], preview.cards.items),
        cutNote(preview.cards, "cards"),
      ]);
    case "note":
      return note(preview.text);
  }
}

export async function filePreview(client: Client, id: string, component: string | undefined): Promise<Child> {
  const parts = await askJson<Preview[]>(client, datasetPath(id, "preview", component));
  const show = (part: Preview): Child =>
    previewPart(part, () => pictureAt(client, datasetPath(id, "image", component)));
  const headers = parts.filter(({ kind }) => kind === "header");
  return [
    parts.filter(({ kind }) => kind !== "header").map(show),
    headers.length > 0 && el("div", { class: "headers scroll" }, headers.map(show)),
  ];
}
