/** Reads the fields of the search form. */
import { getCollection } from "../../../butler/collections.ts";
import { requireDatasetType } from "../../../butler/dataset_types.ts";
import { deriveButler } from "../../../butler/open.ts";
import type { DatasetOptions } from "../../../butler/query/mod.ts";
import { type Butler, type SearchEntry, sessionOf } from "../../../butler/session.ts";
import type { CollectionInfo, CollectionType } from "../../../datasets/collection.ts";
import type { DatasetType } from "../../../datasets/dataset.ts";
import { type DimensionGroup, dimensionGroup } from "../../../dimensions/group.ts";
import { during, fail } from "../../../result/mod.ts";
import { isGlob } from "../../../text/glob.ts";
import { parseJson } from "../../../text/json.ts";
import type { Call } from "../../route.ts";

/** What a search runs on. */
export interface Scope {
  /** Its default data ID has the governors on which the collections agree. */
  readonly butler: Butler;
  readonly type: DatasetType;
  readonly group: DimensionGroup;
  readonly options: DatasetOptions & { readonly collections: readonly SearchEntry[] };
}

/** Names and globs with commas between them. A name in double quotes is JSON text, and never a glob. */
const COLLECTION = /"(?:[^"\\]|\\.)*"|[^,\s](?:[^,]*[^,\s])?/g;

/** A collection's name in a form that a query does not take for a pattern. */
export function literally(name: string): SearchEntry {
  return isGlob(name) ? { name, datasetTypes: ["*"] } : name;
}

async function namedCollections(butler: Butler, text: string, findFirst: boolean): Promise<CollectionInfo[]> {
  const found: CollectionInfo[][] = [];
  for (const written of text.match(COLLECTION) ?? []) {
    if (written.startsWith('"')) {
      const name = await during(`Cannot read the name ${written}`, () => parseJson(written) as string);
      found.push([await getCollection(butler, name, { summary: true })]);
    } else if (findFirst && isGlob(written)) {
      fail("InvalidQuery", `Cannot find first in "${written}": a pattern gives no search order`);
    } else {
      const matches = await sessionOf(butler).catalog.collections([written], { summary: true });
      found.push(matches.length > 0 ? matches : fail("MissingCollection", `No collection matches "${written}"`));
    }
  }
  return found.flat();
}

function agreedGovernors(collections: readonly CollectionInfo[], group: DimensionGroup): Record<string, string> {
  return Object.fromEntries(group.governors.flatMap((governor) => {
    const values = new Set(collections.flatMap(({ summary }) => summary!.governors[governor] ?? []));
    return values.size === 1 ? [[governor, ...values]] : [];
  }));
}

/** The search that a call asks for. If it names no collections, it takes all those of the type `usual`. */
export async function scopeOf({ butler, query, signal }: Call, usual: CollectionType = "RUN"): Promise<Scope> {
  const { catalog } = sessionOf(butler);
  const type = await requireDatasetType(catalog, query.get("type")?.trim() ?? "");
  const group = dimensionGroup(butler.universe, type.dimensions);
  const findFirst = query.has("first");
  const named = await namedCollections(butler, query.get("collections") ?? "", findFirst);
  if (findFirst && named.length === 0) {
    fail("InvalidQuery", "Cannot find first: name the collections, in the order in which to search them");
  }
  const holds = ({ summary }: CollectionInfo): boolean => summary!.datasetTypes.includes(type.name);
  const searched = named.length > 0
    ? named
    : (await catalog.collections(["*"], { types: [usual], summary: true })).filter(holds);
  const collections = searched.map(({ name }) => literally(name));
  return {
    butler: await deriveButler(butler, { dataId: agreedGovernors(searched.filter(holds), group) }),
    type,
    group,
    options: { collections, where: query.get("where") ?? "", findFirst, signal },
  };
}
