/** Finds collections by name or pattern, and follows chains. */
import type { CollectionListing, CollectionPattern, CollectionType } from "../datasets/collection.ts";
import { fail } from "../result/mod.ts";
import { globToRegExp, isGlob } from "../text/glob.ts";
import { didYouMean } from "../text/suggest.ts";
import { type CollectionKey, type RegistryContext, remember } from "./context.ts";
import { raw, type Sql, sql } from "./sql/fragment.ts";

/** A collection as the registry holds it. */
export interface StoredCollection {
  readonly key: CollectionKey;
  readonly name: string;
  readonly type: CollectionType;
  readonly doc: string;
  /** A chain's direct children, in search order. */
  readonly children: readonly StoredCollection[];
}

/** The kinds of collection; the database numbers them from 1 in this order. */
export const COLLECTION_TYPES: readonly CollectionType[] = ["RUN", "TAGGED", "CHAINED", "CALIBRATION"];

type ByName = ReadonlyMap<string, StoredCollection>;

/** Reads, in one statement and so at one moment, the collections `c` of a clause that includes their descendants. */
async function readCollections(context: RegistryContext, prefix: Sql, from: Sql): Promise<ByName> {
  const key = raw(`c.${context.layout.collectionKey}`);
  const rows = await context.connection.all(sql`
    ${prefix} SELECT ${key}, c.name, c.type, c.doc, link.child
    FROM ${from} LEFT JOIN collection_chain link ON link.parent = ${key} ORDER BY link.position`);
  const byKey = new Map<unknown, StoredCollection & { children: StoredCollection[] }>();
  for (const [key, name, type, doc] of rows as [CollectionKey, string, number, string | null][]) {
    if (!byKey.has(key)) byKey.set(key, { key, name, type: COLLECTION_TYPES[type - 1], doc: doc ?? "", children: [] });
  }
  for (const row of rows) if (row[4] !== null) byKey.get(row[0])!.children.push(byKey.get(row[4])!);
  return new Map(Array.from(byKey.values(), (collection) => [collection.name, collection]));
}

/** Every collection, by name. */
export async function allCollections(context: RegistryContext): Promise<ByName> {
  const read = (): Promise<ByName> => readCollections(context, raw(""), raw("collection c"));
  return remember(await context.connection.cache(), "all collections", read);
}

/** Those of these names that exist, with their descendants. */
function readNamed(context: RegistryContext, names: readonly string[]): Promise<ByName> {
  const { dialect, layout } = context;
  const key = raw(layout.collectionKey);
  const isNamed = dialect.isIn(raw("name"), "string", names.filter((name) => !name.includes("\0")));
  const reached = sql`
    WITH RECURSIVE reached(id) AS (
      SELECT ${key} FROM collection WHERE ${isNamed}
      UNION SELECT link.child FROM reached ${dialect.orderedJoin} collection_chain link ON link.parent = reached.id
    )`;
  return readCollections(context, reached, sql`reached ${dialect.orderedJoin} collection c ON c.${key} = reached.id`);
}

async function refuseMissing(context: RegistryContext, name: string): Promise<never> {
  if (isGlob(name)) {
    fail("InvalidQuery", `Cannot use the pattern "${name}" here: collections must be named one by one, in order`);
  }
  const hint = didYouMean(name, (await allCollections(context)).keys());
  return fail("MissingCollection", `Collection "${name}" does not exist${hint}`);
}

/** The collections of these names, in the same order. */
export async function requireCollections(
  context: RegistryContext,
  names: readonly string[],
): Promise<readonly StoredCollection[]> {
  return remember(await context.connection.cache(), `collections ${JSON.stringify(names)}`, async () => {
    const found = await readNamed(context, names);
    const missing = names.find((name) => !found.has(name));
    return missing === undefined ? names.map((name) => found.get(name)!) : refuseMissing(context, missing);
  });
}

/** Refuses a collection of another kind than an action (such as "certify into") needs. */
export function checkCollectionType(collection: StoredCollection, type: CollectionType, action: string): void {
  if (collection.type === type) return;
  fail(
    "WrongCollectionType",
    `Cannot ${action} "${collection.name}": it is a ${collection.type} collection, not ${type}`,
  );
}

/** The collection of this name, which must be of this kind. */
export async function requireCollection(
  context: RegistryContext,
  name: string,
  type: CollectionType,
  action: string,
): Promise<StoredCollection> {
  const [collection] = await requireCollections(context, [name]);
  checkCollectionType(collection, type, action);
  return collection;
}

/** Collections and their descendants in search order, each once, and each chain before its children. */
export function withDescendants(collections: readonly StoredCollection[]): StoredCollection[] {
  const seen = new Set<StoredCollection>();
  const pending = collections.toReversed();
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    if (seen.has(next)) continue;
    seen.add(next);
    for (let index = next.children.length - 1; index >= 0; index--) pending.push(next.children[index]);
  }
  return [...seen];
}

/** The collections that a search through these names visits, in order and without the chains. */
export async function searchPath(
  context: RegistryContext,
  names: readonly string[],
): Promise<readonly StoredCollection[]> {
  const read = async (): Promise<StoredCollection[]> =>
    withDescendants(await requireCollections(context, names)).filter(({ type }) => type !== "CHAINED");
  return remember(await context.connection.cache(), `path ${JSON.stringify(names)}`, read);
}

function wholeNameTest(pattern: CollectionPattern): RegExp {
  if (typeof pattern === "string") return globToRegExp(pattern);
  return new RegExp(`^(?:${pattern.source})$`, pattern.flags.replace(/[gmy]/g, ""));
}

async function expandPatterns(
  context: RegistryContext,
  patterns: readonly CollectionPattern[],
): Promise<readonly StoredCollection[]> {
  const isName = (pattern: CollectionPattern): boolean => typeof pattern === "string" && !isGlob(pattern);
  if (patterns.every(isName)) return requireCollections(context, patterns as readonly string[]);
  const all = await allCollections(context);
  const missing = (patterns.filter(isName) as string[]).find((name) => !all.has(name));
  if (missing !== undefined) await refuseMissing(context, missing);
  const names = [...all.keys()].sort();
  return patterns.flatMap((pattern) => {
    if (isName(pattern)) return [pattern as string];
    const test = wholeNameTest(pattern);
    return names.filter((name) => name === pattern || test.test(name));
  }).map((name) => all.get(name)!);
}

/** The matching collections, each once: pattern by pattern, and by name within a pattern. */
export async function matchCollections(
  context: RegistryContext,
  patterns: readonly CollectionPattern[],
  { types, flatten = false, includeChains = !flatten }: CollectionListing = {},
): Promise<StoredCollection[]> {
  const matched = await expandPatterns(context, patterns);
  return (flatten ? withDescendants(matched) : [...new Set(matched)])
    .filter(({ type }) => (includeChains || type !== "CHAINED") && (types?.includes(type) ?? true));
}
