/**
 * Collections: runs, which own datasets; tagged and calibration collections, which point at them; and chains, which
 * list other collections in search order. Each change is atomic, and may be part of a transaction.
 *
 * @module
 */
import * as Operations from "../butler/collections.ts";
import type { AssociationOptions, CollectionQuery, DecertifyOptions, OneOrMany } from "../butler/collections.ts";
import { entryName } from "../butler/defaults.ts";
import { type Butler, writableRegistry } from "../butler/session.ts";
import type {
  Association,
  CollectionInfo,
  CollectionListing,
  CollectionPattern,
  CollectionSummary,
  CollectionType,
} from "../datasets/collection.ts";
import type { DatasetRef } from "../datasets/dataset.ts";
import { attempt, type Effect, effect, type Result } from "../result/mod.ts";
import type { TimespanInput } from "../time/mod.ts";
import { checked } from "./arguments.ts";
import * as Shapes from "./shapes.ts";

export type {
  Association,
  AssociationOptions,
  CollectionInfo,
  CollectionListing,
  CollectionPattern,
  CollectionQuery,
  CollectionSummary,
  CollectionType,
  DecertifyOptions,
  OneOrMany,
};

/** What a new collection starts with. */
export interface RegisterOptions {
  /** Its description. A collection that exists keeps the one it has. */
  readonly doc?: string;
}

/** The names of the collections that a butler searches when a call names none. */
export function defaults(butler: Butler): Result<string[]> {
  return attempt(() => butler.collections.map(entryName));
}

/** Registers a collection, by default a run, and tells whether it is new. The same name as another kind is a `Conflict`. */
export function register(
  butler: Butler,
  name: string,
  type: CollectionType = "RUN",
  options: RegisterOptions = {},
): Effect<boolean> {
  return effect(() =>
    writableRegistry(butler, `register collection "${name}"`).registerCollection(
      name,
      type,
      checked(options, Shapes.REGISTER).doc,
    )
  );
}

/**
 * Removes a collection. One that is in a chain is `StillReferenced`, and so is a run with stored datasets:
 * `Butler.removeRuns` removes those with their files.
 */
export function remove(butler: Butler, name: string): Effect<void> {
  return effect(() =>
    writableRegistry(butler, `remove collection "${name}"`).removeCollection(Operations.toName(name))
  );
}

/** Replaces a collection's description. */
export function setDoc(butler: Butler, name: string, doc: string): Effect<void> {
  return effect(() => writableRegistry(butler, `describe "${name}"`).setCollectionDoc(Operations.toName(name), doc));
}

/** One collection, with its parents and its summary on request. */
export function get(
  butler: Butler,
  name: string,
  options: Pick<CollectionListing, "parents" | "summary"> = {},
): Effect<CollectionInfo> {
  return effect(() => Operations.getCollection(butler, name, checked(options, Shapes.COLLECTION)));
}

/** The matching collections, by default all: pattern by pattern, by name within one, and children in search order. */
export function query(
  butler: Butler,
  patterns: OneOrMany<CollectionPattern> = "*",
  options: CollectionQuery = {},
): Effect<CollectionInfo[]> {
  return effect(() => Operations.queryCollections(butler, patterns, checked(options, Shapes.COLLECTIONS)));
}

/** Replaces a chain's children. A chain that would contain itself is a `CollectionCycle`. */
export function redefineChain(butler: Butler, chain: string, children: OneOrMany<string>): Effect<void> {
  return effect(() => Operations.editChain(butler, chain, "redefine", children));
}

/** Adds children at the end of a chain, moving there any that it has. */
export function extendChain(butler: Butler, chain: string, children: OneOrMany<string>): Effect<void> {
  return effect(() => Operations.editChain(butler, chain, "extend", children));
}

/** Adds children at the start of a chain, moving there any that it has. */
export function prependChain(butler: Butler, chain: string, children: OneOrMany<string>): Effect<void> {
  return effect(() => Operations.editChain(butler, chain, "prepend", children));
}

/** Takes children out of a chain, passing over collections that are not in it. */
export function removeFromChain(butler: Butler, chain: string, children: OneOrMany<string>): Effect<void> {
  return effect(() => Operations.editChain(butler, chain, "remove", children));
}

/** Adds datasets to a tagged collection. Another dataset there with the same type and data ID is a `Conflict`. */
export function associate(butler: Butler, collection: string, refs: OneOrMany<DatasetRef>): Effect<void> {
  return effect(() => Operations.associate(butler, collection, refs));
}

/** Takes datasets out of a tagged collection, passing over those that are not in it. */
export function disassociate(butler: Butler, collection: string, refs: OneOrMany<DatasetRef>): Effect<void> {
  return effect(() => Operations.disassociate(butler, collection, refs));
}

/** Makes datasets valid for a timespan in a calibration collection. An overlap for one data ID is a `Conflict`. */
export function certify(
  butler: Butler,
  collection: string,
  refs: OneOrMany<DatasetRef>,
  timespan: TimespanInput,
): Effect<void> {
  return effect(() => Operations.certify(butler, collection, refs, timespan));
}

/** Cuts a timespan out of the validity ranges of a dataset type, which may shorten, split or remove them. */
export function decertify(
  butler: Butler,
  collection: string,
  datasetType: string,
  timespan: TimespanInput,
  options: DecertifyOptions = {},
): Effect<void> {
  return effect(() =>
    Operations.decertify(butler, collection, datasetType, timespan, checked(options, Shapes.DECERTIFY))
  );
}

/** Which collections hold which datasets of a type, with validity ranges: in search order, then by data ID and time. */
export function associations(
  butler: Butler,
  datasetType: string,
  options: AssociationOptions = {},
): Effect<Association[]> {
  return effect(() => Operations.listAssociations(butler, datasetType, checked(options, Shapes.ASSOCIATIONS)));
}
