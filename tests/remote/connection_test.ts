// The client against stand-in servers on loopback that redirect, stall, fail or talk nonsense.
import assert from "node:assert/strict";
import { Butler, Query, run } from "../../mod.ts";
import { filesBelow, temporaryFolder } from "../support/folders.ts";
import { assertFails } from "../support/outcomes.ts";
import { serve } from "../support/servers.ts";
import { fakeServer, TOKEN, WITH_TOKEN } from "./support.ts";

const BEARER = `Bearer ${TOKEN}`;
const TIMEOUT = "LSST_HTTP_TIMEOUT_READ";
const ref = { id: "0197e7ea-4e72-7488-a464-1f7602cc16ab", type: "note", dataId: {}, run: "r" };
const open = (url: string) => run(Butler.open(url, { env: WITH_TOKEN }));
const redirect = (location: string) => new Response(null, { status: 307, headers: { location } });
const bands = (...names: string[]) =>
  JSON.stringify({ type: "data_coordinate", rows: names.map((band) => ({ dataId: { band } })) }) + "\n";

/** The routes of a repository whose one dataset is at a URL. */
function noteAt(url: (request: Request) => string, path = "r/note.json") {
  const formatter = "lsst.daf.butler.formatters.json.JsonFormatter";
  const datastoreRecords = { formatter, path, storage_class: "StructuredDataDict", file_size: 7 };
  return {
    "v1/dataset_type/note": () =>
      Response.json({ dataset_type: { name: "note", dimensions: [], storageClass: "StructuredDataDict" } }),
    [`v1/get_file/${ref.id}`]: (request: Request) =>
      Response.json({ artifact: { file_info: [{ url: url(request), auth: "gafaelfawr", datastoreRecords }] } }),
  };
}

const below = (path: string) => (request: Request) => new URL(`/repo/${path}`, request.url).href;
const note = () => new Response(`{"a":1}`);

Deno.test("the token goes with a request for a file, and not where that redirects", async () => {
  await using store = fakeServer({ file: note });
  for (const target of [`${store.url}file`, "/repo/file"]) {
    await using server = fakeServer({ ...noteAt(below("download")), download: () => redirect(target), file: note });
    await using butler = await open(server.url);
    assert.deepEqual(await run(Butler.get(butler, ref)), { a: 1 });
    const seen = [...server.seen, ...store.seen.splice(0)];
    assert.deepEqual(seen.filter(([, token]) => token !== BEARER), [["butler.yaml", null], ["file", null]]);
    assert.deepEqual(seen.at(-2), ["download", BEARER]);
  }
});

Deno.test("a file on another host gets no token, even if the server asks for that", async () => {
  await using store = fakeServer({ file: note });
  await using server = fakeServer(noteAt(() => `${store.url}file`));
  await using butler = await open(server.url);
  assert.deepEqual(await run(Butler.get(butler, ref)), { a: 1 });
  assert.deepEqual(store.seen, [["file", null]]);
});

Deno.test("a route's redirect is not followed, and ACCESS_TOKEN is not sent to any server", async () => {
  await using other = fakeServer({});
  await using server = fakeServer({ "v1/universe": () => redirect(`${other.url}v1/universe`) });
  const env = { BUTLER_RUBIN_ACCESS_TOKEN: "", ACCESS_TOKEN: TOKEN };
  await assertFails(Butler.open(server.url, { env }), "Io", /redirects/);
  assert.deepEqual([other.seen, server.seen], [[], [["butler.yaml", null], ["v1/universe", null]]]);
});

Deno.test("a server cannot make the client read a local file, or write outside the destination", async () => {
  await using folder = await temporaryFolder();
  await Deno.writeTextFile(`${folder.path}/private.json`, `{"a":2}`);
  const local = `file://${folder.path}/private.json`;
  const cases = [
    [noteAt(() => local), "CorruptData"],
    [{ ...noteAt(below("download")), download: () => redirect(local) }, "Io"],
  ] as const;
  for (const [routes, kind] of cases) {
    await using server = fakeServer(routes);
    await using butler = await open(server.url);
    await assertFails(Butler.get(butler, ref), kind, /no HTTP address/);
  }
  await using server = fakeServer({ ...noteAt(below("file"), "../../escaped.json"), file: note });
  await using butler = await open(server.url);
  await run(Butler.retrieveArtifacts(butler, [ref], `${folder.path}/a/b/`));
  assert.deepEqual(filesBelow(folder.path), ["a/b/escaped.json", "private.json"]);
});

Deno.test("refusals have a kind and a cause, and never quote the token", async () => {
  const cases = [
    [
      401,
      { detail: `${BEARER} has expired` },
      "PermissionDenied",
      /refuses the token \(401; Bearer \*\*\* has expired/,
    ],
    [404, { detail: "Not Found" }, "MissingRepository", /has none there/],
    [413, {}, "LimitExceeded", /too large/],
    [422, { detail: [{ msg: "Field required" }] }, "Io", /Field required/],
    [422, { error_type: "brand_new", detail: "Not today" }, "Io", /^Not today$/],
    [422, { error_type: "unknown", kind: "LimitExceeded", detail: "Too many" }, "LimitExceeded", /^Too many$/],
    [500, "<html>", "Io", /failed \(500; request [0-9a-f-]{36}\)/],
    [200, { universe: [] }, "CorruptData", /Cannot understand the reply/],
    [200, null, "CorruptData", /another shape/],
  ] as const;
  for (const [status, body, kind, message] of cases) {
    await using server = fakeServer({ "v1/universe": () => Response.json(body, { status }) });
    const error = await assertFails(Butler.open(server.url, { env: WITH_TOKEN }), kind, message);
    assert.ok(!Deno.inspect(error).includes(TOKEN));
  }
  await using server = fakeServer({});
  await using butler = await open(server.url);
  assert.ok(!Deno.inspect(butler, { depth: 4 }).includes(TOKEN));
  await using empty = serve(() => new Response(null, { status: 404 }));
  await assertFails(Butler.open(`${empty.url}/repo`), "MissingRepository", /no butler.yaml/);
});

Deno.test("a busy server is asked again, unless it wants too long a wait", async () => {
  const busy = (status: number, seconds: string) => new Response(null, { status, headers: { "retry-after": seconds } });
  const replies = [busy(429, "0"), busy(503, "0"), new Response(null, { status: 502 }), new Response(bands("g"))];
  await using server = fakeServer({ "v1/query/execute": () => replies.shift() ?? busy(503, "3600") });
  await using butler = await open(server.url);
  assert.deepEqual(await run(Query.dataIds(butler, "band")), [{ band: "g" }]);
  await assertFails(Query.dataIds(butler, "band"), "Io", /too busy/);
});

Deno.test("results are read across any split, and a failure midway is no short answer", async () => {
  const whole = bands("g", "é") + `{"type":"keep-alive"}\n\n` + bands() + bands("r");
  const error = JSON.stringify({ type: "error", error: { error_type: "invalid_query", detail: "No good" } });
  const bodies = [whole, whole + error, whole.slice(0, -5), bands("g").replace(`"g"`, "7")];
  const byteByByte = (text: string) =>
    ReadableStream.from(Array.from(new TextEncoder().encode(text), (byte) => Uint8Array.of(byte)));
  await using server = fakeServer({ "v1/query/execute": () => new Response(byteByByte(bodies.shift()!)) });
  await using butler = await open(server.url);
  const query = Query.dataIds(butler, "band");
  assert.deepEqual(await run(query), [{ band: "g" }, { band: "é" }, { band: "r" }]);
  await assertFails(query, "InvalidQuery", /^No good$/);
  await assertFails(query, "CorruptData");
  await assertFails(query, "CorruptData", /in place of text/);
});

Deno.test("leaving a loop, a signal, silence and closing each hang up on a query", async () => {
  let left = Promise.withResolvers<void>();
  const endless = () =>
    new Response(
      new ReadableStream({
        start: (stream) => stream.enqueue(new TextEncoder().encode(bands("g"))),
        cancel: () => left.resolve(),
      }),
    );
  await using server = fakeServer({ "v1/query/execute": endless });
  for (const way of ["break", "signal", "silence", "close"]) {
    left = Promise.withResolvers();
    const env = { ...WITH_TOKEN, [TIMEOUT]: "" };
    await using butler = await run(Butler.open(server.url, { env }));
    const stop = new AbortController();
    const outcomes: string[] = [];
    for await (const batch of Query.stream(butler, { kind: "dataIds", dimensions: "band", signal: stop.signal })) {
      outcomes.push(batch._tag === "Left" ? batch.left.kind : "rows");
      if (way === "break") break;
      if (way === "signal") stop.abort();
      if (way === "silence") env[TIMEOUT] = "0.01";
      if (way === "close") await run(Butler.close(butler));
    }
    assert.deepEqual(outcomes, way === "break" ? ["rows"] : ["rows", way === "silence" ? "Io" : "Aborted"]);
    await left.promise;
    if (way === "close") await assertFails(Butler.datasetTypes(butler), "Io", /closed/);
  }
});
