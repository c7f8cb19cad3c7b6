/** The collections of a served repository. The server names them; order and filters are ours, as on a database. */
import type {
  CollectionInfo,
  CollectionListing,
  CollectionPattern,
  CollectionSummary,
} from "../datasets/collection.ts";
import { COLLECTION_TYPES, type StoredCollection, withDescendants } from "../registry/collection_search.ts";
import { fail, mapConcurrently } from "../result/mod.ts";
import { globToRegExp, isGlob } from "../text/glob.ts";
import { type Connection, REQUESTS_AT_ONCE } from "./connection.ts";
import { type Fields, text, texts } from "./wire/client_values.ts";

interface Described extends StoredCollection {
  readonly children: Described[];
  readonly parents: readonly string[];
  readonly datasetTypes: readonly string[];
}

function decodeCollections(infos: readonly Fields[]): Map<string, Described> {
  const byName = new Map(infos.map((info): [string, Described] => [text(info.name), {
    key: text(info.name),
    name: text(info.name),
    type: COLLECTION_TYPES[Number(info.type) - 1] ?? fail("CorruptData", `"${info.name}" is of an unknown kind`),
    doc: text(info.doc ?? ""),
    children: [],
    parents: Object.freeze(texts(info.parents ?? []).sort()),
    datasetTypes: Object.freeze(texts(info.dataset_types ?? []).sort()),
  }]));
  for (const [name, info] of new Map(infos.map((info) => [info.name as string, info]))) {
    for (const child of texts(info.children ?? [])) {
      byName.get(name)!.children.push(byName.get(child) ?? fail("CorruptData", `it leaves out "${child}"`));
    }
  }
  return byName;
}

/** At least the matching collections and their descendants. The protocol has no regular expressions. */
function fetchCollections(
  connection: Connection,
  patterns: readonly CollectionPattern[],
  { parents = false, summary = false }: CollectionListing,
): Promise<Map<string, Described>> {
  return connection.ask({
    path: "query_collection_info",
    body: {
      expression: [...new Set(patterns.map((pattern) => typeof pattern === "string" ? pattern : "*"))],
      collection_types: COLLECTION_TYPES.map((_, index) => index + 1),
      flatten_chains: true,
      include_chains: true,
      include_parents: parents,
      include_summary: summary,
      include_doc: true,
      summary_datasets: null,
    },
    decode: (reply: { collections: Fields[] }) => decodeCollections(reply.collections),
  });
}

function matching(all: ReadonlyMap<string, Described>, patterns: readonly CollectionPattern[]): Described[] {
  const names = [...all.keys()].sort();
  return patterns.flatMap((pattern) => {
    if (typeof pattern === "string" && !isGlob(pattern)) {
      return all.get(pattern) ?? fail("MissingCollection", `Collection "${pattern}" does not exist`);
    }
    const test = typeof pattern === "string"
      ? globToRegExp(pattern)
      : new RegExp(`^(?:${pattern.source})$`, pattern.flags.replace(/[gmy]/g, ""));
    return names.filter((name) => name === pattern || test.test(name)).map((name) => all.get(name)!);
  });
}

function fetchGovernors(connection: Connection, name: string): Promise<CollectionSummary["governors"]> {
  return connection.ask({
    path: `collection_summary?name=${encodeURIComponent(name)}`,
    decode: (reply: { summary: { governors: Fields } }) => {
      const entries = Object.entries(reply.summary.governors).map(([name, values]) =>
        [name, Object.freeze(texts(values).sort())] as const
      );
      return Object.fromEntries(entries.filter(([, values]) => values.length > 0).sort());
    },
  });
}

/** The matching collections, each once: pattern by pattern, and by name within a pattern. */
export async function listCollections(
  connection: Connection,
  patterns: readonly CollectionPattern[],
  listing: CollectionListing = {},
): Promise<CollectionInfo[]> {
  if (patterns.length === 0) return [];
  const { types, flatten = false, includeChains = !flatten, governors = true } = listing;
  const matched = matching(await fetchCollections(connection, patterns, listing), patterns);
  const listed = (flatten ? withDescendants(matched) as Described[] : [...new Set(matched)])
    .filter(({ type }) => (includeChains || type !== "CHAINED") && (types?.includes(type) ?? true));
  return await mapConcurrently(
    listed,
    REQUESTS_AT_ONCE,
    async ({ name, type, doc, children, parents, datasetTypes }) => {
      const hasGovernors = listing.summary && governors && datasetTypes.length > 0;
      const summary = {
        datasetTypes,
        governors: Object.freeze(hasGovernors ? await fetchGovernors(connection, name) : {}),
      };
      return Object.freeze({
        name,
        type,
        doc,
        children: Object.freeze(children.map((child) => child.name)),
        ...(listing.parents && { parents }),
        ...(listing.summary && { summary: Object.freeze(summary) }),
      });
    },
  );
}

/** Refuses patterns where a search order is needed. */
export function requireNames(collections: readonly string[]): void {
  const pattern = collections.find(isGlob);
  if (pattern === undefined) return;
  fail("InvalidQuery", `Cannot use the pattern "${pattern}" here: collections must be named one by one, in order`);
}

/** The collections that a search through these names visits, in order and without the chains. */
export function searchPath(connection: Connection, names: readonly string[]): Promise<CollectionInfo[]> {
  requireNames(names);
  return listCollections(connection, names, { flatten: true });
}
