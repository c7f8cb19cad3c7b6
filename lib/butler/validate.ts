/** Checks a repository's configuration against its dataset types. */
import { splitComponent } from "../datasets/dataset.ts";
import { configurationProblems } from "../datastore/validate.ts";
import { fail } from "../result/mod.ts";
import { requireDatasetType } from "./dataset_types.ts";
import { type Butler, sessionOf } from "./session.ts";

/** Which dataset types are checked. */
export interface ValidateOptions {
  /** Only these. */
  readonly datasetTypes?: readonly string[];
  /** Not these. */
  readonly ignore?: readonly string[];
}

/** Fails with every problem at once, one to a line. */
export async function validateConfiguration(butler: Butler, options: ValidateOptions = {}): Promise<void> {
  const { datasetTypes = [], ignore = [] } = options;
  const session = sessionOf(butler);
  const { catalog, storageClasses } = session;
  if (session.datastore.askServer) {
    fail("Unsupported", "Cannot validate the configuration: a server does not show that of its datastore");
  }
  const all = await catalog.datasetTypes();
  const chosen = await Promise.all(
    datasetTypes.map((name) => requireDatasetType(catalog, splitComponent(name).parent)),
  );
  const instruments = butler.universe.elements.has("instrument") ? await catalog.matchRecords("instrument", {}) : [];
  const known = new Set([...all.map(({ name }) => name), ...storageClasses.names, ...ignore]);
  const problems = configurationProblems(session, {
    types: (chosen.length > 0 ? chosen : all).filter(({ name }) => !ignore.includes(name)),
    instruments: instruments.map(({ name }) => String(name)),
    isKnownName: (name) => chosen.length > 0 || known.has(splitComponent(name).parent),
  });
  if (problems.length > 0) fail("ValidationFailed", ["The configuration is not valid:", ...problems].join("\n- "));
}
