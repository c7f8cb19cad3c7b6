/** Dimensions and dataset types. */
import { matchDatasetTypes, requireDatasetType } from "../../butler/dataset_types.ts";
import { expandDataIds } from "../../butler/expand.ts";
import { sessionOf } from "../../butler/session.ts";
import { standardizeDataId } from "../../dimensions/data_id.ts";
import { dimensionGroup } from "../../dimensions/group.ts";
import { at, dataId, parameter, parseRequest, texts } from "../../remote/wire/server_input.ts";
import { dataIdText, datasetTypeText, listText } from "../../remote/wire/server_values.ts";
import { fail } from "../../result/mod.ts";
import { isGlob } from "../../text/glob.ts";
import { formatJson } from "../../text/json.ts";
import { type Call, jsonReply, type Reply } from "../route.ts";

export function universe({ butler }: Call): Reply {
  return jsonReply(formatJson({ universe: butler.universe.config }));
}

export async function expandDataId({ butler, body }: Call): Promise<Reply> {
  const { universe } = butler;
  const given = dataId(at(parseRequest(body), "data_id"));
  const group = dimensionGroup(universe, Object.keys(given));
  const [full] = await expandDataIds(sessionOf(butler).catalog, group, [standardizeDataId(universe, group, given)]);
  return jsonReply(`{"data_coordinate":${dataIdText(universe, full.dataId, full.records)}}`);
}

export async function datasetType({ butler, params }: Call): Promise<Reply> {
  const type = await requireDatasetType(sessionOf(butler).catalog, parameter("name", params.name));
  return jsonReply(`{"dataset_type":${datasetTypeText(butler.universe, type)}}`);
}

export async function datasetTypes({ butler, body }: Call): Promise<Reply> {
  const patterns = texts(at(parseRequest(body), "search"));
  const component = patterns.find((pattern) => pattern.includes(".") && !isGlob(pattern));
  if (component) fail("InvalidArgument", `Cannot list dataset types: "${component}" is a component; name its parent`);
  const types = await matchDatasetTypes(sessionOf(butler).catalog, patterns);
  const found = new Set(types.map(({ name }) => name));
  const missing = patterns.filter((pattern) => !isGlob(pattern) && !found.has(pattern));
  const listed = listText(types.map((type) => datasetTypeText(butler.universe, type)));
  return jsonReply(`{"dataset_types":${listed},"missing":${JSON.stringify(missing)}}`);
}
