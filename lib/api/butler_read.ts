/** The functions of `Butler` that find and read datasets. */
import { checkExistence, type Existence, type ExistenceOptions } from "../butler/existence.ts";
import {
  type DatasetKey,
  type DatasetLocator,
  type FindOptions,
  findRefs,
  isRef,
  requireRefs,
} from "../butler/find.ts";
import { getBytes as readBytes, type GetOptions, getValues, type ReadOptions } from "../butler/get.ts";
import { retrieveArtifacts as retrieve, type RetrieveOptions } from "../butler/retrieve.ts";
import type { Butler } from "../butler/session.ts";
import { type DatasetUris, findUri, findUris, type UriOptions } from "../butler/uris.ts";
import type { DatasetRef } from "../datasets/dataset.ts";
import { isUuid } from "../datasets/ids.ts";
import type { DataIdInput } from "../dimensions/record_keys.ts";
import { type Effect, effect } from "../result/mod.ts";
import type { Uri } from "../uri/mod.ts";
import { checked, type Shape, toList, toRef, toRefs } from "./arguments.ts";
import * as Shapes from "./shapes.ts";

export type { DataIdInput, DatasetKey, DatasetLocator, DatasetUris, Existence, ExistenceOptions, FindOptions };
export type { GetOptions, ReadOptions, RetrieveOptions, UriOptions };

/** The arguments that name one dataset, then the options. */
export type OneDataset<Options> =
  | [type: string, dataId: DataIdInput, options?: Options]
  | [dataset: DatasetLocator, options?: Options];

/** A dataset that has been found, and is read when asked for. */
export interface Deferred<A = unknown> {
  /** The dataset. */
  readonly ref: DatasetRef;
  /** Reads it. These options are laid over those that the handle was made with. */
  get<B = A>(options?: ReadOptions): Effect<B>;
}

function toLocator(locator: DatasetLocator): DatasetLocator {
  return isRef(locator) ? toRef(locator) : locator;
}

function toLocators(datasets: readonly DatasetLocator[]): DatasetLocator[] {
  return toList(datasets, "a reference, a UUID or { type, dataId }").map(toLocator);
}

function onOne<Options extends object, A>(
  [first, second, third]: OneDataset<Options>,
  shape: Shape<NoInfer<Options>>,
  act: (locator: DatasetLocator, options: Options) => Promise<A>,
): Effect<A> {
  return effect(() =>
    typeof first === "string" && !isUuid(first)
      ? act({ type: first, dataId: (second ?? {}) as DataIdInput }, checked(third, shape))
      : act(toLocator(first), checked(second as Options | undefined, shape))
  );
}

async function only<A>(results: Promise<A[]>): Promise<A> {
  return (await results)[0];
}

/** The first match in the collections, or the dataset with a UUID; undefined if there is none. */
export function find(butler: Butler, ...dataset: OneDataset<FindOptions>): Effect<DatasetRef | undefined> {
  return onOne(
    dataset,
    Shapes.FIND,
    (locator, options) => only(findRefs(butler, [isRef(locator) ? locator.id : locator], options)),
  );
}

/** As `find`, for many datasets at once, in their order. */
export function findMany(
  butler: Butler,
  datasets: readonly DatasetLocator[],
  options?: FindOptions,
): Effect<(DatasetRef | undefined)[]> {
  return effect(() =>
    findRefs(
      butler,
      toLocators(datasets).map((locator) => isRef(locator) ? locator.id : locator),
      checked(options, Shapes.FIND),
    )
  );
}

/** Reads a dataset. The type argument says what the caller expects; it is not checked. */
export function get<A = unknown>(butler: Butler, ...dataset: OneDataset<GetOptions>): Effect<A> {
  return onOne(dataset, Shapes.GET, (locator, options) => only(getValues(butler, [locator], options)) as Promise<A>);
}

/** Reads many datasets, several at a time, and gives their values in order. */
export function getMany<A = unknown>(
  butler: Butler,
  datasets: readonly DatasetLocator[],
  options?: GetOptions,
): Effect<A[]> {
  return effect(() => getValues(butler, toLocators(datasets), checked(options, Shapes.GET)) as Promise<A[]>);
}

/** The bytes of a dataset's file, whatever its format. */
export function getBytes(butler: Butler, ...dataset: OneDataset<GetOptions>): Effect<Uint8Array> {
  return onOne(dataset, Shapes.GET, (locator, options) => readBytes(butler, locator, options));
}

/** Finds a dataset now, and gives a handle that reads it later. */
export function getDeferred<A = unknown>(
  butler: Butler,
  ...dataset: OneDataset<FindOptions & ReadOptions>
): Effect<Deferred<A>> {
  return onOne(dataset, Shapes.GET, async (locator, usual) => {
    const ref = await only(requireRefs(butler, [locator], usual));
    const read = <B>(options: ReadOptions = {}): Effect<B> =>
      get<B>(butler, ref, { ...usual, ...options, parameters: { ...usual.parameters, ...options.parameters } });
    return Object.freeze({ ref, get: read });
  });
}

/** Where a dataset's one file is. */
export function getUri(butler: Butler, ...dataset: OneDataset<UriOptions>): Effect<Uri> {
  return onOne(dataset, Shapes.URIS, (locator, options) => findUri(butler, locator, options));
}

/** Where a dataset's files are, also if it was taken apart. */
export function getUris(butler: Butler, ...dataset: OneDataset<UriOptions>): Effect<DatasetUris> {
  return onOne(dataset, Shapes.URIS, (locator, options) => only(findUris(butler, [locator], options)));
}

/** As `getUris`, for many datasets at once, in their order. */
export function getManyUris(
  butler: Butler,
  datasets: readonly DatasetLocator[],
  options?: UriOptions,
): Effect<DatasetUris[]> {
  return effect(() => findUris(butler, toLocators(datasets), checked(options, Shapes.URIS)));
}

/** Whether a dataset is registered and its files are there. */
export function exists(butler: Butler, ...dataset: OneDataset<ExistenceOptions>): Effect<boolean> {
  return onOne(
    dataset,
    Shapes.EXISTENCE,
    async (locator, options) => (await only(checkExistence(butler, [locator], options))).stored,
  );
}

/** Whether a dataset is registered, whether its files are recorded, and whether they are there. */
export function existence(butler: Butler, ...dataset: OneDataset<ExistenceOptions>): Effect<Existence> {
  return onOne(dataset, Shapes.EXISTENCE, (locator, options) => only(checkExistence(butler, [locator], options)));
}

/** As `existence`, for many datasets at once, in their order. */
export function existenceMany(
  butler: Butler,
  datasets: readonly DatasetLocator[],
  options?: ExistenceOptions,
): Effect<Existence[]> {
  return effect(() => checkExistence(butler, toLocators(datasets), checked(options, Shapes.EXISTENCE)));
}

/** Copies or links the files of datasets into a folder, which is made if need be, and gives their new places. */
export function retrieveArtifacts(
  butler: Butler,
  refs: readonly DatasetRef[],
  destination: Uri | string,
  options?: RetrieveOptions,
): Effect<Uri[]> {
  return effect(() => retrieve(butler, toRefs(refs), destination, checked(options, Shapes.RETRIEVE)));
}
