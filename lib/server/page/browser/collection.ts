/** One collection: what it holds, and where it stands in chains. */
import type { CollectionDetails, Some } from "../replies.ts";
import { collectionAddress, searchAddress, writtenName } from "./address.ts";
import { askJson, type Client } from "./client.ts";
import { type Child, el, link } from "./dom.ts";
import { badge, card, chips, cutNote, factList, note, viewHeading } from "./widgets.ts";

export function collectionList(title: string, tag: "ol" | "ul", names: Some<string>): Child {
  const list = el(
    tag,
    { class: "names" },
    names.items.map((name) => el("li", {}, link(collectionAddress(name), name))),
  );
  return names.total > 0 && card(title, [list, cutNote(names, "collections")]);
}

export async function collectionView(client: Client, name: string): Promise<Child> {
  const { type, doc, parents, children, datasetTypes, governors } = await askJson<CollectionDetails>(
    client,
    "collection",
    { name },
  );
  const searches = datasetTypes.map((type) => link(searchAddress({ type, collections: writtenName(name) }), type));
  const holds = factList([
    ["dataset types", chips(searches)],
    ...Object.entries(governors).map(([governor, values]) => [governor, chips(values)] as const),
  ]);
  return [
    viewHeading(name, badge(type)),
    doc && el("p", { class: "doc" }, doc),
    card("Holds", searches.length > 0 ? holds : note("No datasets.")),
    collectionList("Search order", "ol", children),
    collectionList("In chains", "ul", parents),
  ];
}
