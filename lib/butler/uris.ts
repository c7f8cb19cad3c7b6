/** Says where the files of datasets are, or would be. */
import { type DatasetRef, describeDataset, splitComponent } from "../datasets/dataset.ts";
import { type Copy, locate, preferredCopy } from "../datastore/locate.ts";
import { acceptingStores, policyFor } from "../datastore/plan.ts";
import { pathForValue } from "../datastore/plan_values.ts";
import { during, fail } from "../result/mod.ts";
import { child, makeUri, type Uri } from "../uri/mod.ts";
import { type DatasetKey, type DatasetLocator, failToFind, type FindOptions, findRefs } from "./find.ts";
import { type Butler, sessionOf } from "./session.ts";
import { describeNewDatasets } from "./subjects.ts";

/** Options of asking where a dataset is. */
export interface UriOptions extends FindOptions {
  /** For a dataset that is not stored, gives the place that a put would use, ending in `#predicted`. */
  readonly predict?: boolean;
  /** The run for a prediction, in place of the butler's. */
  readonly run?: string;
}

/** The files of one dataset. */
export interface DatasetUris {
  /** Its file, unless it was taken apart. */
  readonly primary?: Uri;
  /** The file of each component, if it was taken apart. */
  readonly components: Readonly<Record<string, Uri>>;
}

type Part = { readonly component?: string; readonly uri: Uri };

/** A component of a dataset that was taken apart has a file of its own; any other lies in its parent's. */
function toUris(parts: readonly Part[], component: string | undefined): DatasetUris {
  const primary = parts.find((part) => part.component === undefined || part.component === component)?.uri;
  const components = primary ? {} : Object.fromEntries(parts.map((part) => [part.component, part.uri]));
  return Object.freeze({ primary, components: Object.freeze(components) });
}

async function predictParts(butler: Butler, label: DatasetKey | DatasetRef, { run }: UriOptions): Promise<Part[]> {
  const session = sessionOf(butler);
  if (session.datastore.askServer) fail("Unsupported", "a server does not show how it names files");
  const [subject] = await describeNewDatasets(butler, [{ ...label, type: splitComponent(label.type).parent }], { run });
  const stores = acceptingStores(session, session.datastore.stores, subject);
  const store = stores.find(({ memory }) => memory === undefined) ?? stores[0];
  const { disassembles, storageClass } = policyFor(session, store, subject);
  return (disassembles ? Object.keys(storageClass.components!) : [undefined]).map((component) => ({
    component,
    uri: makeUri({ ...child(store.root, pathForValue(session, store, subject, component)), fragment: "predicted" }),
  }));
}

/** The files of each dataset, in a permanent datastore if one has it. */
export async function findUris(
  butler: Butler,
  locators: readonly DatasetLocator[],
  options: UriOptions = {},
): Promise<DatasetUris[]> {
  const session = sessionOf(butler);
  const predictsOnly = options.predict && butler.collections.length === 0;
  const refs = await findRefs(butler, locators, {
    ...options,
    collections: options.collections ?? (predictsOnly ? [] : undefined),
  });
  const located = (await locate(session, refs.filter((ref) => ref !== undefined))).values();
  const uris: DatasetUris[] = [];
  for (const [index, ref] of refs.entries()) {
    const label = ref ?? locators[index];
    if (typeof label === "string" || (ref === undefined && !options.predict)) failToFind(butler, label, options);
    const copy: Copy | undefined = ref && preferredCopy(session, located.next().value!);
    if (ref && copy === undefined && !options.predict) {
      fail("DatasetNotFound", `No datastore has ${describeDataset(ref)}: it was removed, or never stored`);
    }
    const parts = copy ??
      await during(`Cannot predict the place of "${label.type}"`, () => predictParts(butler, label, options));
    uris.push(toUris(parts, splitComponent(label.type).component));
  }
  return uris;
}

/** The one file of a dataset. */
export async function findUri(butler: Butler, locator: DatasetLocator, options?: UriOptions): Promise<Uri> {
  const [{ primary, components }] = await findUris(butler, [locator], options);
  const names = Object.keys(components).join(", ");
  return primary ??
    fail("InvalidArgument", `Cannot give one URI: the dataset has a file for each of ${names}; use getUris`);
}
