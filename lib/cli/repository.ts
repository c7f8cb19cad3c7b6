/** Opening the repository that a command names, and finding in it what the command's options describe. */
import * as Butler from "../api/butler.ts";
import * as Collections from "../api/collections.ts";
import * as Datastore from "../api/datastore.ts";
import * as Query from "../api/query.ts";
import type { CollectionInfo } from "../datasets/collection.ts";
import type { DatasetRef } from "../datasets/dataset.ts";
import { fail, isButlerError, type Result, run, unwrap } from "../result/mod.ts";
import { isGlob } from "../text/glob.ts";
import { didYouMean } from "../text/suggest.ts";
import type { Context } from "./context.ts";
import { UsageError } from "./exit.ts";
import { counted, quotedNames } from "./output/text.ts";
import { compare, limited } from "./results.ts";

/** Opens a repository, to read unless the options say otherwise. */
export function openRepository(repo: string, context: Context, options?: Butler.OpenOptions): Promise<Butler.Butler> {
  return run(Butler.open(repo, { ...context.access, ...options }));
}

/** The patterns that were given, or else the one that matches every name. */
export function orAll(patterns: readonly string[]): readonly string[] {
  return patterns.length === 0 ? ["*"] : patterns;
}

/** The options with which commands choose datasets. */
export interface DatasetSearch {
  readonly datasetType: readonly string[];
  readonly collections: readonly string[];
  readonly where: string | undefined;
  readonly findFirst: boolean;
  readonly limit: number;
  readonly orderBy?: readonly string[];
  readonly offset?: number;
}

/**
 * Streams the datasets of a search, a type at a time. As in the reference, whose exit statuses scripts rely on, it is
 * a failure if one named type has no match, and no failure if a type is unknown.
 */
export async function* searchDatasets(
  butler: Butler.Butler,
  search: DatasetSearch,
  context: Context,
): AsyncGenerator<readonly DatasetRef[]> {
  const { where, findFirst, orderBy, offset = 0 } = search;
  if (offset < 0) throw new UsageError("--offset cannot be negative");
  const types = orAll(search.datasetType);
  const request = {
    kind: "datasets",
    types,
    collections: orAll(search.collections),
    where,
    findFirst,
    orderBy,
  } as const;
  const query = (limit: number | undefined): AsyncIterable<Result<readonly DatasetRef[]>> =>
    Query.stream(butler, { ...request, limit, offset });
  let found = false;
  try {
    for await (const refs of limited(query, search.limit, context)) {
      found ||= refs.length > 0;
      yield refs;
    }
  } catch (thrown) {
    if (!isButlerError(thrown, "MissingDatasetType")) throw thrown;
    return context.warn(thrown.message);
  }
  if (found) return;
  // The page after the last is empty, and no failure.
  if (offset > 0 && await run(Query.any(butler, request))) return context.say(`No more than ${offset} datasets match.`);
  const message = ["No dataset matches.", ...await run(Query.explain(butler, request))].join("\n");
  if (types.length === 1 && !isGlob(types[0])) fail("DatasetNotFound", message);
  context.say(message);
}

/** All the datasets of a search. */
export async function findDatasets(
  butler: Butler.Butler,
  search: DatasetSearch,
  context: Context,
): Promise<DatasetRef[]> {
  return (await Array.fromAsync(searchDatasets(butler, search, context))).flat();
}

/** The dataset types that match some patterns, among those that some collections may hold. */
export async function typesInCollections(
  butler: Butler.Butler,
  patterns: readonly string[],
  collections: readonly string[],
): Promise<Butler.DatasetType[]> {
  const types = await run(Butler.datasetTypes(butler, patterns));
  const summaries = await run(Collections.query(butler, collections, { summary: true, governors: false }));
  const held = new Set(summaries.flatMap(({ summary }) => summary!.datasetTypes));
  return types.filter(({ name }) => held.has(name));
}

/** The collections to remove, sorted, with their parents. A name that is gone already matches nothing. */
export async function collectionsToRemove(butler: Butler.Butler, pattern: string): Promise<CollectionInfo[]> {
  const found = await Collections.query(butler, [pattern], { parents: true, summary: true })();
  if (found._tag === "Left" && found.left.kind === "MissingCollection") return [];
  return unwrap(found).sort((a, b) => compare(a.name, b.name));
}

/** Writes into a run. A new one is made in a transaction with the work, so that a failure leaves nothing behind. */
export async function intoRun<A>(
  butler: Butler.Butler,
  name: string,
  work: (butler: Butler.Butler) => Promise<A>,
): Promise<A> {
  // Outside a transaction, files are copied without holding the database's lock.
  if ((await Collections.get(butler, name)())._tag === "Right") return await work(butler);
  return await run(Butler.transaction(butler, async (tx) => {
    await run(Collections.register(tx, name, "RUN"));
    return await work(tx);
  }));
}

/** A removal that is run again after a crash finds nothing left in the registry, and must still remove the files. */
export async function finishEarlierDeletes(butler: Butler.Butler, context: Context): Promise<void> {
  const emptied = await Datastore.emptyTrash(butler)();
  // The file may be another user's, and must not stop every removal.
  if (emptied._tag === "Left" && emptied.left.kind === "PermissionDenied") {
    return context.warn(`An earlier removal is still unfinished: ${emptied.left.message}`);
  }
  const count = unwrap(emptied);
  if (count > 0) context.say(`Finished an interrupted removal of ${counted(count, "dataset")}.`);
}

/** Says that no name matches some patterns, with the known name that one of them may be a slip for. */
export function noMatch(noun: string, patterns: readonly string[], known: readonly { name: string }[]): string {
  const names = known.map(({ name }) => name);
  const hint = patterns.filter((name) => !names.includes(name)).map((name) => didYouMean(name, names)).find(Boolean);
  return `No ${noun} matches${patterns.length > 0 ? ` ${quotedNames(patterns)}` : ""}${hint ?? "."}`;
}
