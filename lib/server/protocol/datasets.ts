/** Finds datasets. */
import { resolveDataIds } from "../../butler/data_ids.ts";
import { requireDatasetType } from "../../butler/dataset_types.ts";
import { entryName } from "../../butler/defaults.ts";
import { findRefs } from "../../butler/find.ts";
import { attachRecords } from "../../butler/query/mod.ts";
import { expandCollections } from "../../butler/query/searches.ts";
import { type Butler, sessionOf } from "../../butler/session.ts";
import type { DatasetRef } from "../../datasets/dataset.ts";
import type { DataId } from "../../dimensions/data_id.ts";
import { dimensionGroup } from "../../dimensions/group.ts";
import { at, dataId, type Input, optional, parseRequest, text, texts, truth } from "../../remote/wire/server_input.ts";
import { decodeTimespan } from "../../remote/wire/server_predicate.ts";
import { pageText, refWriter } from "../../remote/wire/server_values.ts";
import type { Timespan } from "../../time/mod.ts";
import { type Call, jsonReply, type Reply } from "../route.ts";
import { isAsked, namedDatasets, refTexts, withDefaults } from "./common.ts";

/** A request for one dataset by its data ID. */
export interface Search {
  /** It has the client's default values. */
  readonly butler: Butler;
  readonly type: string;
  readonly dataId: DataId;
  readonly collections: readonly string[];
  readonly timespan?: Timespan;
}

export async function readSearch(butler: Butler, request: Input): Promise<Search> {
  return {
    butler: withDefaults(butler, request),
    type: text(at(request, "dataset_type")),
    dataId: dataId(at(request, "data_id")),
    collections: (await expandCollections(butler, texts(at(request, "collections")), false))!.map(entryName),
    timespan: optional(at(request, "timespan"), decodeTimespan),
  };
}

/** Unlike a get, it takes no time from the data ID, and with no timespan it passes over calibration collections. */
export async function findDataset(call: Call): Promise<Reply> {
  const request = parseRequest(call.body);
  const withRecords = truth(at(request, "dimension_records", false));
  const { butler, collections, ...search } = await readSearch(call.butler, request);
  const { catalog } = sessionOf(butler);
  const type = await requireDatasetType(catalog, search.type);
  const [dataId] = await resolveDataIds(butler, dimensionGroup(butler.universe, type.dimensions), [search.dataId]);
  const timespan = type.isCalibration ? search.timespan : undefined;
  const [ref] = await catalog.findDatasets(type, [{ dataId, timespan }], collections);
  if (ref === undefined) return jsonReply('{"dataset_ref":null}');
  const [full] = withRecords ? await attachRecords(butler, "datasets", [ref]) as DatasetRef[] : [ref];
  return jsonReply(`{"dataset_ref":${refWriter(butler.universe, type)(full)}}`);
}

export async function datasetById(call: Call): Promise<Reply> {
  const [ref] = await findRefs(call.butler, [call.params.id]);
  const [text = "null"] = await refTexts(call.butler, ref ? [ref] : [], isAsked(call, "dimension_records"));
  return jsonReply(`{"dataset_ref":${text}}`);
}

export async function datasetsById({ butler, body }: Call): Promise<Reply> {
  return jsonReply(pageText("dataset_ref", await refTexts(butler, await namedDatasets(butler, parseRequest(body)))));
}
