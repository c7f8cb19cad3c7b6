// Requests that are too large, or not what the protocol allows.
import assert from "node:assert/strict";
import { MOST_BODY_BYTES, MOST_IDS, MOST_UPLOADED_ROWS } from "../../lib/server/limits.ts";
import { Butler, run } from "../../mod.ts";
import { detector, sampleRepository } from "../support/repository.ts";
import { dataIdRequest, findRequest, post, startServer } from "./support.ts";

const key = { expression_type: "dimension_key", dimension: "detector" };
const int = (value: number) => ({ expression_type: "int", value });
const TESTS = [
  {
    predicate_type: "comparison",
    operator: "<",
    a: { expression_type: "unary", operator: "-", operand: key },
    b: int(1),
  },
  { predicate_type: "not", operand: { predicate_type: "in_container", member: key, container: [int(3)] } },
  { predicate_type: "in_range", member: key, start: 0, stop: 9, step: 1 },
];
const upload = (count: number) => ({
  type: "upload",
  key: "list",
  dimensions: ["detector"],
  rows: Array.from({ length: count }, (_, n) => ["Cam", n]),
});
const LISTING = { collection_types: [1], flatten_chains: false, include_chains: true };
const WANTED = { include_parents: true, include_summary: true, include_doc: true, summary_datasets: ["stats"] };

const VALID: Record<string, unknown> = {
  "find_dataset": { ...findRequest(0), timespan: [0, 5], default_data_id: { instrument: "Cam" } },
  "query/execute": dataIdRequest(["detector"], TESTS, [upload(1)]),
  "query/all_datasets": {
    name: ["stats"],
    collections: ["r1"],
    find_first: true,
    where: "detector < :n",
    bind: { n: int(2) },
    data_id: { instrument: "Cam" },
    limit: 5,
  },
  "query_collection_info": { expression: ["r*"], ...LISTING, ...WANTED },
  "expand_data_id": { data_id: detector(0) },
};
const WRONG = [null, "constructor", "a\0'; --", -1, 1e300, [[]], {}];

/** The value with one part, at any depth, replaced. */
function* mutations(value: unknown): Generator<unknown> {
  yield* WRONG;
  if (typeof value !== "object" || value === null) return;
  for (const [name, part] of Object.entries(value)) {
    for (const changed of mutations(part)) {
      yield Array.isArray(value) ? value.with(+name, changed) : { ...value, [name]: changed };
    }
  }
}

Deno.test("bad requests are refused by their cause", async (t) => {
  await using repo = await sampleRepository();
  await run(Butler.put(repo.butler, "stats", detector(0), {}));
  await using server = await startServer(repo.root);
  const ask = (path: string, body: unknown, init?: RequestInit) => post(`${server.url}v1/${path}`, body, init);
  async function assertRefused(path: string, body: unknown, status: number, detail: RegExp, init?: RequestInit) {
    const reply = await ask(path, body, init);
    assert.equal(reply.status, status, reply.text);
    assert.match(JSON.parse(reply.text).detail, detail);
  }

  await t.step("shapes", async () => {
    await assertRefused("find_dataset", "{", 422, /line 1/);
    await assertRefused("find_dataset", "[".repeat(5000), 422, /nests more than 100 levels/);
    await assertRefused("find_dataset", { ...findRequest(0), collections: [3] }, 422, /"collections.0" must be text/);
    await assertRefused(
      "query/count",
      dataIdRequest(["detector"], [{ predicate_type: "odd" }]),
      422,
      /"query.tree.predicate.operands.0.0.predicate_type" must be one of/,
    );
    const inside = { predicate_type: "is_null", operand: { expression_type: "region", encoded: "AAAA" } };
    await assertRefused("query/count", dataIdRequest(["detector"], [inside]), 422, /region/);
    await assertRefused("universe", {}, 405, /takes GET/);
    await assertRefused("put", {}, 404, /nothing at this path/);
  });

  await t.step("sizes, at and past each limit", async () => {
    const padded = (size: number) => JSON.stringify(findRequest(0)).padEnd(size);
    assert.equal((await ask("find_dataset", padded(MOST_BODY_BYTES))).status, 200);
    await assertRefused("find_dataset", padded(MOST_BODY_BYTES + 1), 413, /larger than 8 MiB/);
    await assertRefused("find_dataset", "", 413, /larger than 8 MiB/, {
      body: new Blob([padded(MOST_BODY_BYTES + 1)]).stream(),
    });
    const ids = (length: number) => ({ dataset_ids: Array.from({ length }, () => crypto.randomUUID()) });
    assert.equal((await ask("file_transfer", ids(MOST_IDS))).text, '{"files":{}}');
    await assertRefused("datasets", ids(MOST_IDS + 1), 422, /the limit is 10000/);
    const joining = (count: number) => dataIdRequest(["detector"], [], [upload(count)]);
    assert.equal((await ask("query/count", joining(MOST_UPLOADED_ROWS))).text, '{"count":100000}');
    await assertRefused("query/count", joining(MOST_UPLOADED_ROWS + 1), 422, /at most 100000 data IDs/);
  });

  await t.step("no wrong value anywhere in a request is taken for a fault of the server", async () => {
    for (const [path, valid] of Object.entries(VALID)) {
      assert.match((await ask(path, valid)).text, /"Cam"|"r1"/);
      for (const body of mutations(valid)) {
        const { status, text } = await ask(path, JSON.stringify(body));
        assert.ok(
          (status === 200 || status === 422) && !text.includes(repo.root),
          `${path} ${JSON.stringify(body)}: ${text}`,
        );
      }
    }
  });

  await t.step("what another writer commits is seen at once", async () => {
    assert.equal((await ask("find_dataset", findRequest(1))).text, '{"dataset_ref":null}');
    const { id } = await run(Butler.put(repo.butler, "stats", detector(1), {}));
    assert.equal(JSON.parse((await ask("find_dataset", findRequest(1))).text).dataset_ref.id, id);
  });

  await t.step("a fault of the server names its paths in the log alone", async () => {
    await Deno.writeFile(`${repo.root}/gen3.sqlite3`, new Uint8Array(8192).fill(7));
    const { status, text } = await ask("find_dataset", findRequest(2));
    assert.equal(status, 500);
    assert.ok(!text.includes(repo.root));
    assert.match((await server.stop()).log, /POST \/v1\/find_dataset: .*gen3\.sqlite3/);
  });
});
