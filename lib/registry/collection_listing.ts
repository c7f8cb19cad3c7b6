/** Describes collections for callers. */
import type { CollectionInfo, CollectionListing, CollectionPattern } from "../datasets/collection.ts";
import { matchCollections, type StoredCollection } from "./collection_search.ts";
import { type CollectionKey, type RegistryContext, remember } from "./context.ts";
import { raw, sql } from "./sql/fragment.ts";
import { readSummaries } from "./summaries.ts";

/** The sorted names of the chains that hold each of these collections directly, for those that have any. */
export async function readParents(
  { connection, dialect, layout }: RegistryContext,
  collections: readonly StoredCollection[],
): Promise<Map<CollectionKey, string[]>> {
  const rows = await connection.all(sql`
    SELECT DISTINCT link.child, c.name FROM collection_chain link
    ${dialect.orderedJoin} collection c ON c.${raw(layout.collectionKey)} = link.parent
    WHERE ${dialect.isIn(raw("link.child"), layout.collectionKeyType, collections.map(({ key }) => key))}`);
  const byChild = Map.groupBy(rows as [CollectionKey, string][], ([child]) => child);
  return new Map(Array.from(byChild, ([child, links]) => [child, links.map(([, name]) => name).sort()]));
}

async function describe(
  context: RegistryContext,
  patterns: readonly CollectionPattern[],
  listing: CollectionListing,
): Promise<CollectionInfo[]> {
  const collections = await matchCollections(context, patterns, listing);
  const parents = listing.parents ? await readParents(context, collections) : undefined;
  const summaries = listing.summary ? await readSummaries(context, collections) : undefined;
  return collections.map(({ key, name, type, doc, children }) =>
    Object.freeze({
      name,
      type,
      doc,
      children: Object.freeze(children.map((child) => child.name)),
      ...(parents && { parents: Object.freeze(parents.get(key) ?? []) }),
      ...(summaries && { summary: summaries.get(key) }),
    })
  );
}

/** The matching collections, with what the listing asks for. */
export async function listCollections(
  context: RegistryContext,
  patterns: readonly CollectionPattern[],
  listing: CollectionListing = {},
): Promise<CollectionInfo[]> {
  const spelled = patterns.map((pattern) => typeof pattern === "string" ? pattern : [String(pattern)]);
  const key = `listing ${JSON.stringify([spelled, listing])}`;
  return [...await remember(await context.connection.cache(), key, () => describe(context, patterns, listing))];
}
