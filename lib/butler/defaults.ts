/** What a butler supplies where a call leaves it out: collections, and values of governor dimensions. */
import type { DataId, DataIdValue } from "../dimensions/data_id.ts";
import { fail } from "../result/mod.ts";
import { globToRegExp } from "../text/glob.ts";
import { type Butler, type SearchEntry, sessionOf } from "./session.ts";

/** One collection to search, or several in order. */
export type SearchPath = string | readonly SearchEntry[];

/** A search path as a list. */
export function toSearchEntries(path: SearchPath): readonly SearchEntry[] {
  const entries = typeof path === "string" ? [path] : path;
  const isEntry = (entry: SearchEntry): boolean =>
    typeof entry === "string" || (typeof entry?.name === "string" && Array.isArray(entry.datasetTypes));
  if (Array.isArray(entries) && entries.every(isEntry)) return entries;
  return fail("InvalidArgument", "Cannot search: collections must be a list of names or of { name, datasetTypes }");
}

/** The collection that an entry names. */
export function entryName(entry: SearchEntry): string {
  return typeof entry === "string" ? entry : entry.name;
}

/** Whether a name, a glob or a regular expression matches the whole of a name. */
export function matchesName(pattern: string | RegExp, name: string): boolean {
  if (typeof pattern === "string") return globToRegExp(pattern).test(name);
  return new RegExp(`^(?:${pattern.source})$`, pattern.flags).test(name);
}

function admits(entry: SearchEntry, datasetType: string): boolean {
  return typeof entry === "string" || entry.datasetTypes.some((pattern) => matchesName(pattern, datasetType));
}

/** The collections in which to look for a dataset type: those given, even if there are none, or else the butler's. */
export function collectionsToSearch(butler: Butler, datasetType: string, given?: SearchPath): string[] {
  if (given === undefined && butler.collections.length === 0) {
    fail("NoCollections", `Cannot search for "${datasetType}": no collections were given, here or on opening`);
  }
  const entries = given === undefined ? butler.collections : toSearchEntries(given);
  return entries.filter((entry) => admits(entry, datasetType)).map(entryName);
}

/** The butler's default values, with the governors on which its collections agree at this moment. */
export async function defaultDataId(butler: Butler): Promise<DataId> {
  if (!butler.inferDefaults || butler.collections.length === 0) return butler.dataId;
  const collections = await sessionOf(butler).catalog.collections(butler.collections.map(entryName), { summary: true });
  const seen = new Map<string, Set<string>>();
  for (const { summary } of collections) {
    for (const [governor, values] of Object.entries(summary?.governors ?? {})) {
      seen.set(governor, new Set([...seen.get(governor) ?? [], ...values]));
    }
  }
  const inferred: Record<string, DataIdValue> = {};
  for (const [governor, values] of seen) if (values.size === 1) [inferred[governor]] = values;
  return { ...inferred, ...butler.dataId };
}
