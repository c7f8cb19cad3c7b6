/** Tells how much of a dataset exists. */
import { type DatasetRef, describeDataset, splitComponent } from "../datasets/dataset.ts";
import { locate } from "../datastore/locate.ts";
import { statMany } from "../resource/mod.ts";
import { fail, type WorkOptions } from "../result/mod.ts";
import { type DatasetLocator, type FindOptions, findRefs, isRef } from "./find.ts";
import { type Butler, sessionOf } from "./session.ts";

/** What there is of a dataset. */
export interface Existence {
  /** Whether the registry has it. */
  readonly registered: boolean;
  /** Whether a datastore has a record of its files. */
  readonly recorded: boolean;
  /** Whether those files are there. */
  readonly stored: boolean;
}

/** Options of an existence check. */
export interface ExistenceOptions extends FindOptions, WorkOptions {
  /** False trusts the records, and does not look for the files. */
  readonly checkFiles?: boolean;
}

function checkSame(given: DatasetRef, registered: DatasetRef): void {
  const agrees = splitComponent(given.type).parent === registered.type && given.run === registered.run &&
    Object.entries(given.dataId).every(([name, value]) => (registered.dataId[name] ?? value) === value);
  if (!agrees) fail("Conflict", `The ID of ${describeDataset(given)} belongs to ${describeDataset(registered)}`);
}

/** For each dataset, what exists of it. */
export async function checkExistence(
  butler: Butler,
  locators: readonly DatasetLocator[],
  options: ExistenceOptions = {},
): Promise<Existence[]> {
  const session = sessionOf(butler);
  const refs = await findRefs(butler, locators.map((locator) => isRef(locator) ? locator.id : locator), options);
  locators.forEach((locator, index) => isRef(locator) && refs[index] && checkSame(locator, refs[index]));
  const found = refs.filter((ref) => ref !== undefined);
  const located = await locate(session, found);
  const files = options.checkFiles === false ? [] : located.flat(2);
  const infos = await statMany(session.storage, files.map(({ uri }) => uri), options);
  const missing = new Set(files.filter((_, index) => infos[index] === undefined));
  const copiesInOrder = located.values();
  return refs.map((ref) => {
    const copies = ref ? copiesInOrder.next().value! : [];
    const stored = copies.some((copy) => copy.every((file) => !missing.has(file)));
    return Object.freeze({ registered: ref !== undefined, recorded: copies.length > 0, stored });
  });
}
