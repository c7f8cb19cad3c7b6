/** A route of our own, for `butler lineage` on a served repository. */
import { lineage as follow } from "../../butler/provenance/lineage.ts";
import { at, integer, oneOf, optional, parseRequest, truth, uuid } from "../../remote/wire/server_input.ts";
import { formatJson } from "../../text/json.ts";
import { type Call, jsonReply, type Reply } from "../route.ts";

const DIRECTIONS = { upstream: "upstream", downstream: "downstream", both: "both" } as const;

export async function lineage({ butler, body, signal }: Call): Promise<Reply> {
  const request = parseRequest(body);
  const found = await follow(butler, uuid(at(request, "id")), {
    direction: oneOf(at(request, "direction", "upstream"), DIRECTIONS),
    depth: optional(at(request, "depth"), (depth) => Number(integer(depth))),
    usedOnly: truth(at(request, "usedOnly", false)),
    signal,
  });
  return jsonReply(formatJson(found));
}
