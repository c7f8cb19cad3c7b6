/** Reads datasets. */
import { type DatasetRef, type DatasetType, describeDataset, splitComponent } from "../datasets/dataset.ts";
import { type Copy, locate } from "../datastore/locate.ts";
import { openArtifact } from "../datastore/open_artifact.ts";
import { firstPresent, readValue } from "../datastore/read.ts";
import { readAll } from "../formats/mod.ts";
import { checkAborted, fail, mapConcurrently, withContext, type WorkOptions } from "../result/mod.ts";
import { requireDatasetType } from "./dataset_types.ts";
import { type DatasetLocator, type FindOptions, requireRefs } from "./find.ts";
import { type Butler, sessionOf } from "./session.ts";

/** Which part of a dataset to read, and as what. */
export interface ReadOptions {
  /** One component, in place of the whole. Writing the type as `type.component` does the same. */
  readonly component?: string;
  /** Read parameters, such as `{ columns: ["ra", "dec"] }` or `{ bbox }`. */
  readonly parameters?: Readonly<Record<string, unknown>>;
  /** A storage class to which the dataset's own can be converted. */
  readonly storageClass?: string;
}

/** Options of a get. */
export interface GetOptions extends FindOptions, ReadOptions, WorkOptions {}

interface Found {
  readonly type: DatasetType;
  readonly component?: string;
  readonly copies: readonly Copy[];
}

const READS_AT_ONCE = 32;

async function readEach<A>(
  butler: Butler,
  locators: readonly DatasetLocator[],
  options: GetOptions,
  read: (found: Found) => Promise<A>,
): Promise<A[]> {
  const session = sessionOf(butler);
  const types = new Map<string, DatasetType>();
  const refs = await requireRefs(butler, locators, options, types);
  for (const { type } of refs) {
    if (!types.has(type)) types.set(type, await requireDatasetType(session.catalog, splitComponent(type).parent));
  }
  const located = await locate(session, refs);
  let done = 0;
  return await mapConcurrently(refs, READS_AT_ONCE, async (ref: DatasetRef, index) => {
    checkAborted(options.signal);
    const { component = splitComponent(ref.type).component } = options;
    try {
      const value = await read({ type: types.get(ref.type)!, component, copies: located[index] });
      options.onProgress?.({ unit: "datasets", done: ++done, total: refs.length });
      return value;
    } catch (thrown) {
      throw withContext(`Cannot get ${describeDataset(ref)}`, thrown);
    }
  });
}

/** The values of datasets, in their order. */
export function getValues(
  butler: Butler,
  locators: readonly DatasetLocator[],
  options: GetOptions = {},
): Promise<unknown[]> {
  const session = sessionOf(butler);
  const { parameters, storageClass } = options;
  const read = ({ copies, type, component }: Found): Promise<unknown> =>
    readValue(session, copies, { type, component, parameters, storageClass });
  return readEach(butler, locators, options, read);
}

/** The bytes of a dataset's file, undecoded. */
export async function getBytes(butler: Butler, locator: DatasetLocator, options: GetOptions = {}): Promise<Uint8Array> {
  const session = sessionOf(butler);
  const read = ({ copies, type, component }: Found): Promise<Uint8Array> =>
    firstPresent(copies, async (copy) => {
      const parts = copy.map((artifact) => artifact.component).join(", ");
      const artifact = copy.find((part) => part.component === undefined || part.component === component) ??
        fail("InvalidArgument", `it has one file for each of the components ${parts}; ask for one of them`);
      return await readAll(await openArtifact(session, artifact, { type, whole: true }));
    });
  return (await readEach(butler, [locator], options, read))[0];
}
