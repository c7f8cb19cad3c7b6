/**
 * Repositories and their datasets. A function on one dataset takes its type and data ID, or else its reference or
 * UUID, and then its options.
 *
 * @module
 */
import type { ConfigSource } from "../butler/config/mod.ts";
import type { RegistryPlace } from "../butler/copy_registry.ts";
import { type CreateOptions, createRepository } from "../butler/create.ts";
import * as types from "../butler/dataset_types.ts";
import type { DatasetTypeDefinition } from "../butler/dataset_types.ts";
import type { Inventory } from "../butler/inventory.ts";
import { type ButlerOptions, deriveButler, openButler, type OpenOptions } from "../butler/open.ts";
import { type Butler, sessionOf } from "../butler/session.ts";
import { transact } from "../butler/transaction.ts";
import { validateConfiguration as validate, type ValidateOptions } from "../butler/validate.ts";
import type { ConfigData } from "../config/value.ts";
import type { DatasetType } from "../datasets/dataset.ts";
import { type Callback, type Effect, effect, runCallback, type WorkOptions } from "../result/mod.ts";
import type { Uri } from "../uri/mod.ts";
import { checked, toList } from "./arguments.ts";
import * as Shapes from "./shapes.ts";

export * from "./address.ts";
export * from "./butler_read.ts";
export * from "./butler_write.ts";
export * from "./exchange.ts";
export * from "./verify.ts";
export type { ButlerConfigOptions, RepositoryOptions } from "../butler/config/mod.ts";
export type { SearchPath } from "../butler/defaults.ts";
export type { Inventory, RegistryPlace };
export type { Holding } from "../registry/inventory.ts";
export type { SearchEntry } from "../butler/session.ts";
export type { DatasetRef } from "../datasets/dataset.ts";
export type { StorageClassDefinition } from "../datasets/storage_class.ts";
export type { Butler, ButlerOptions, CreateOptions, DatasetType, DatasetTypeDefinition, OpenOptions, ValidateOptions };

/** Creates an empty repository, and gives its complete configuration. */
export function create(root: Uri | string, options?: CreateOptions): Effect<ConfigData> {
  return effect(() => createRepository(root, checked(options, Shapes.CREATE)));
}

/** Opens a repository by its folder, configuration file, alias or server address, or from a configuration value. */
export function open(root: ConfigSource, options?: OpenOptions): Effect<Butler> {
  return effect(() => openButler(root, checked(options, Shapes.OPEN)));
}

/** A butler on the same connection, with other settings. It works until the one that was opened is closed. */
export function derive(butler: Butler, options: ButlerOptions): Effect<Butler> {
  return effect(() => deriveButler(butler, checked(options, Shapes.DERIVE)));
}

/** Closes a butler, as `await using` does. */
export function close(butler: Butler): Effect<void> {
  return effect(async () => await butler[Symbol.asyncDispose]());
}

/**
 * Runs `body` as one change to the registry and the files. If it gives a `Left` or throws, all of it is taken back.
 * Transactions nest: an inner one that fails takes back only its own work.
 */
export function transaction<A>(butler: Butler, body: Callback<Butler, A>): Effect<A> {
  return effect(() => transact(butler, "start a transaction", (inside) => runCallback(body, inside)));
}

/** Registers a dataset type. It gives false if it was there already; another definition is a `Conflict`. */
export function registerDatasetType(butler: Butler, definition: DatasetTypeDefinition): Effect<boolean> {
  return effect(() => types.registerDatasetType(butler, checked(definition, Shapes.DATASET_TYPE)));
}

/** The dataset type of this name. */
export function datasetType(butler: Butler, name: string): Effect<DatasetType> {
  return effect(() => types.requireDatasetType(sessionOf(butler).catalog, name));
}

/** The dataset types that match names, globs or regular expressions, sorted by name. By default, all of them. */
export function datasetTypes(
  butler: Butler,
  patterns: string | RegExp | readonly (string | RegExp)[] = "*",
): Effect<DatasetType[]> {
  return effect(() =>
    types.matchDatasetTypes(sessionOf(butler).catalog, toList([patterns].flat(), "a name or a pattern"))
  );
}

/** Removes the dataset types that match names or globs, and gives their names. None may have datasets left. */
export function removeDatasetTypes(butler: Butler, patterns: string | readonly string[]): Effect<string[]> {
  return effect(() => types.removeDatasetTypes(butler, toList([patterns].flat(), "a name or a glob")));
}

/** Checks that every dataset type can be stored. It fails with `ValidationFailed`, listing all problems. */
export function validateConfiguration(butler: Butler, options?: ValidateOptions): Effect<void> {
  return effect(() => validate(butler, checked(options, Shapes.VALIDATE)));
}

/** Counts the datasets and their bytes, by dataset type and run. It reads the registry, and looks at no file. */
export function inventory(butler: Butler): Effect<Inventory> {
  return effect(async () => (await import("../butler/inventory.ts")).takeInventory(butler));
}

/**
 * Copies an SQLite registry into an empty PostgreSQL namespace, all or none, and gives the number of rows. The
 * repository uses the copy once its configuration names that place.
 */
export function copyRegistry(butler: Butler, place: RegistryPlace, options: WorkOptions = {}): Effect<number> {
  return effect(async () =>
    (await import("../butler/copy_registry.ts")).copyRegistry(
      butler,
      checked(place, Shapes.REGISTRY_PLACE),
      checked(options, Shapes.WORK),
    )
  );
}
