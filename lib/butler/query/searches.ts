/** Works out which dataset types a request means, and where to search for each. */
import type { Catalog } from "../../datasets/catalog.ts";
import type { CollectionPattern } from "../../datasets/collection.ts";
import type { DatasetType } from "../../datasets/dataset.ts";
import { fail } from "../../result/mod.ts";
import { globToRegExp, isGlob } from "../../text/glob.ts";
import { requireDatasetType } from "../dataset_types.ts";
import { collectionsToSearch } from "../defaults.ts";
import { type Butler, type SearchEntry, sessionOf } from "../session.ts";
import type { DatasetTypePatterns, QueryOptions } from "./request.ts";

function isPattern(entry: unknown): entry is CollectionPattern {
  return entry instanceof RegExp || (typeof entry === "string" && isGlob(entry));
}

/** The given collections, with each pattern replaced by its matches. */
export async function expandCollections(
  butler: Butler,
  given: QueryOptions["collections"],
  findFirst: boolean,
): Promise<SearchEntry[] | undefined> {
  if (given === undefined) return undefined;
  const expanded: SearchEntry[][] = [];
  for (const entry of Array.isArray(given) ? given : [given]) {
    if (isPattern(entry) && findFirst) {
      const remedy = "name the collections, or turn find-first off";
      fail("InvalidQuery", `Cannot find first in "${entry}": a pattern gives no search order; ${remedy}`);
    }
    expanded.push(
      isPattern(entry) ? (await sessionOf(butler).catalog.collections([entry])).map(({ name }) => name) : [entry],
    );
  }
  return expanded.flat();
}

async function matchTypes(catalog: Catalog, patterns: readonly (string | RegExp)[]): Promise<DatasetType[]> {
  const found = new Map<string, DatasetType>();
  for (const pattern of patterns) {
    if (typeof pattern === "string" && !isGlob(pattern)) found.set(pattern, await requireDatasetType(catalog, pattern));
    else {
      const expression = typeof pattern === "string"
        ? globToRegExp(pattern)
        : new RegExp(`^(?:${pattern.source})$`, pattern.flags.replace(/[gy]/g, ""));
      for (const type of await catalog.datasetTypes()) if (expression.test(type.name)) found.set(type.name, type);
    }
  }
  if (found.size === 0 && patterns.length > 0) {
    fail("MissingDatasetType", `No dataset type matches ${patterns.map((pattern) => `"${pattern}"`).join(" or ")}`);
  }
  return [...found.values()].sort((a, b) => a.name < b.name ? -1 : 1);
}

/** The dataset types to query, by name. Of several, those that the collections cannot hold are left out. */
export async function typesToQuery(
  butler: Butler,
  given: DatasetTypePatterns,
  collections: readonly SearchEntry[] | undefined,
): Promise<DatasetType[]> {
  const { catalog } = sessionOf(butler);
  const patterns: readonly unknown[] = Array.isArray(given) ? given : [given];
  if (!patterns.every((pattern) => typeof pattern === "string" || pattern instanceof RegExp)) {
    fail("InvalidArgument", "Cannot query datasets: give a dataset type's name, a pattern, or a list of those");
  }
  const types = await matchTypes(catalog, patterns);
  if (types.length <= 1) return types;
  const searched = new Set(types.flatMap(({ name }) => collectionsToSearch(butler, name, collections)));
  const infos = await catalog.collections([...searched], { summary: true, governors: false });
  const held = new Set(infos.flatMap(({ summary }) => summary?.datasetTypes ?? []));
  return types.filter(({ name }) => held.has(name));
}
