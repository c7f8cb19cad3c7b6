/** What several answers share. */
import { requireDatasetType } from "../../butler/dataset_types.ts";
import { attachRecords } from "../../butler/query/mod.ts";
import { type Butler, makeButler, sessionOf } from "../../butler/session.ts";
import type { DatasetRef } from "../../datasets/dataset.ts";
import { toKeyValue } from "../../dimensions/data_id.ts";
import { at, dataId, type Input, items, uuid } from "../../remote/wire/server_input.ts";
import { refWriter } from "../../remote/wire/server_values.ts";
import { fail } from "../../result/mod.ts";
import { MOST_IDS } from "../limits.ts";
import type { Call } from "../route.ts";

/** The butler with the client's default values. */
export function withDefaults(butler: Butler, request: Input): Butler {
  const given = Object.entries(dataId(at(request, "default_data_id", {})));
  if (given.length === 0) return butler;
  const values = Object.fromEntries(given.map(([name, value]) => [name, toKeyValue(butler.universe, name, value)]));
  return makeButler({ ...butler, dataId: values }, sessionOf(butler), () => Promise.resolve());
}

/** Whether a parameter of the address is set to true. */
export function isAsked({ query }: Call, name: string): boolean {
  const word = query.get(name) ?? "false";
  if (/^(true|1|false|0)$/i.test(word)) return /^[t1]/i.test(word);
  return fail("InvalidArgument", `Cannot read the request: "${name}" must be true or false`);
}

/** The registered datasets among a request's `dataset_ids`. */
export async function namedDatasets(butler: Butler, request: Input): Promise<DatasetRef[]> {
  const ids = items(at(request, "dataset_ids"));
  if (ids.length > MOST_IDS) {
    fail("LimitExceeded", `Cannot look up ${ids.length} datasets: the limit is ${MOST_IDS} a request`);
  }
  return [...(await sessionOf(butler).catalog.datasetsById([...new Set(ids.map(uuid))])).values()];
}

/** The JSON of some datasets, type by type. */
export async function refTexts(butler: Butler, refs: readonly DatasetRef[], withRecords = false): Promise<string[]> {
  const texts: string[][] = [];
  for (const [name, some] of Map.groupBy(refs, ({ type }) => type)) {
    const write = refWriter(butler.universe, await requireDatasetType(sessionOf(butler).catalog, name));
    texts.push((withRecords ? await attachRecords(butler, "datasets", some) as DatasetRef[] : some).map(write));
  }
  return texts.flat();
}
