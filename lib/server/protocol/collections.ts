/** Lists and describes collections. */
import { sessionOf } from "../../butler/session.ts";
import type { CollectionInfo, CollectionListing, CollectionType } from "../../datasets/collection.ts";
import {
  at,
  type Input,
  items,
  oneOf,
  optional,
  parameter,
  parseRequest,
  texts,
  truth,
} from "../../remote/wire/server_input.ts";
import { datasetTypeText, listText } from "../../remote/wire/server_values.ts";
import { fail } from "../../result/mod.ts";
import { escapeGlob } from "../../text/glob.ts";
import { type Call, jsonReply, type Reply } from "../route.ts";
import { isAsked } from "./common.ts";

const NUMBERS: Readonly<Record<CollectionType, number>> = { RUN: 1, TAGGED: 2, CHAINED: 3, CALIBRATION: 4 };
const TYPES = Object.fromEntries(Object.entries(NUMBERS).map(([type, number]) => [number, type as CollectionType]));

function listingOf(request: Input): CollectionListing {
  return {
    types: items(at(request, "collection_types")).map((type) => oneOf(type, TYPES)),
    flatten: truth(at(request, "flatten_chains")),
    includeChains: truth(at(request, "include_chains")),
  };
}

/** The collection that the address names, which is never a pattern. */
async function namedCollection({ butler, query }: Call, listing: CollectionListing): Promise<CollectionInfo> {
  const name = parameter("name", query.get("name"));
  const [found] = await sessionOf(butler).catalog.collections([escapeGlob(name)], listing);
  return found ?? fail("MissingCollection", `Collection "${name}" does not exist`);
}

export async function collectionInfo(call: Call): Promise<Reply> {
  const { name, type, children, doc, parents } = await namedCollection(call, {
    parents: isAsked(call, "include_parents"),
  });
  const shown = isAsked(call, "include_doc") ? doc || null : undefined;
  return jsonReply(JSON.stringify({ name, type: NUMBERS[type], children, doc: shown, parents }));
}

export async function collectionSummary(call: Call): Promise<Reply> {
  const { datasetTypes, governors } = (await namedCollection(call, { summary: true })).summary!;
  const held = new Set(datasetTypes);
  const types = (await sessionOf(call.butler).catalog.datasetTypes()).filter(({ name }) => held.has(name));
  const listed = listText(types.map((type) => datasetTypeText(call.butler.universe, type)));
  return jsonReply(`{"summary":{"dataset_types":${listed},"governors":${JSON.stringify(governors)}}}`);
}

export async function collectionNames({ butler, body }: Call): Promise<Reply> {
  const request = parseRequest(body);
  const found = await sessionOf(butler).catalog.collections(texts(at(request, "search")), listingOf(request));
  return jsonReply(JSON.stringify({ collections: found.map(({ name }) => name) }));
}

export async function collectionInfos({ butler, body }: Call): Promise<Reply> {
  const request = parseRequest(body);
  const [parents, summary, withDoc] = ["parents", "summary", "doc"].map((part) =>
    truth(at(request, `include_${part}`))
  );
  const wanted = optional(at(request, "summary_datasets"), (names) => new Set(texts(names)));
  const listing = { ...listingOf(request), parents, summary };
  const found = await sessionOf(butler).catalog.collections(texts(at(request, "expression")), listing);
  const collections = found.map((info) => ({
    name: info.name,
    type: NUMBERS[info.type],
    doc: withDoc ? info.doc : "",
    children: info.children,
    parents: info.parents ?? null,
    dataset_types: info.summary?.datasetTypes.filter((name) => wanted?.has(name) ?? true) ?? null,
  }));
  return jsonReply(JSON.stringify({ collections }));
}
