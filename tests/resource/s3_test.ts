import assert from "node:assert/strict";
import { inspect } from "node:util";
import { gzipSync } from "node:zlib";
import * as Resource from "../../lib/api/resource.ts";
import { run } from "../../lib/result/mod.ts";
import { temporaryFolder } from "../support/folders.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { assertFails } from "../support/outcomes.ts";
import { s3Environment, startS3 } from "../support/s3.ts";
import { type SeenRequest, serve, startFront, type Verdict } from "../support/servers.ts";
import { all, assertSameBytes, breaking, pattern } from "./support.ts";

testWith([REFERENCE], "S3", async (t) => {
  await using s3 = await startS3();
  let judge: (request: SeenRequest) => Verdict | undefined;
  await using front = await startFront(s3.endpoint, (request) => judge(request));
  const o = { env: s3Environment(front.url), s3: { maxAttempts: 3 } };
  const once = { ...o, overwrite: false };
  const methods = () => front.requests.splice(0).map(({ method }) => method);
  const inTurn = (...verdicts: Verdict[]) => judge = () => verdicts.shift();
  const unfinished = async (at: string) =>
    (await (await fetch(`${s3.endpoint}/${at.slice(5, -1)}?uploads`)).text()).includes("<Upload>");
  const step = (name: string, check: (bucket: string) => Promise<void>) =>
    t.step(name, async () => {
      inTurn();
      methods();
      await check(await s3.makeBucket());
    });

  await step("a write and a read are one request each", async (at) => {
    await run(Resource.write(`${at}a`, "one", once));
    assert.equal(await run(Resource.readText(`${at}a`, o)), "one");
    assert.deepEqual(methods(), ["PUT", "GET"]);
  });

  await step("the top of a bucket with 1,100 keys is walked whole, and emptied in two requests", async (at) => {
    const names = Array.from({ length: 1100 }, (_, n) => `k${n}`).sort();
    await s3.fill(at, names);
    assert.deepEqual((await all(Resource.walk(at.slice(0, -1), o))).map((found) => found.files), [names]);
    methods();
    const files = await all(Resource.listFiles(at, o));
    await run(Resource.removeMany(files.map((file) => file.uri), o));
    assert.deepEqual(methods(), ["GET", "GET", "POST", "POST"]);
    assert.deepEqual(await run(Resource.list(at, o)), []);
  });

  await step("a copy stays on the server", async (at) => {
    await run(Resource.write(`${at}a%20%2B`, "copied", o));
    methods();
    for (const overwrite of [false, true]) await run(Resource.transfer(`${at}a%20%2B`, `${at}b`, { ...o, overwrite }));
    assert.equal(front.requests.filter(({ headers }) => "x-amz-copy-source" in headers).length, 2);
    assert.ok(!methods().includes("GET"));
    assert.equal(await run(Resource.readText(`${at}b`, o)), "copied");
  });

  await step("500, 503 and broken connections are tried again, up to a limit", async (at) => {
    inTurn(500, 503);
    await run(Resource.write(`${at}a`, "through", once));
    inTurn("drop request", 503, "cut reply");
    assert.equal(await run(Resource.readText(`${at}a`, o)), "through");
    judge = () => 503;
    await assertFails(Resource.exists(`${at}a`, o), "Io", /503.*3 attempts/);
    await assertFails(Resource.write(`${at}b`, "", once), "Io", /503/);
  });

  await step("a conditional write whose reply is lost knows whether it won", async (at) => {
    inTurn("drop reply");
    await run(Resource.write(`${at}a`, "same", once));
    assert.deepEqual(methods(), ["PUT", "PUT", "HEAD"]);
    inTurn("drop reply");
    await assertFails(Resource.write(`${at}a`, "same", once), "AlreadyExists");
    inTurn(409);
    await run(Resource.write(`${at}b`, "after a clash", once));
    inTurn("drop reply", "pass", 403);
    await assertFails(Resource.write(`${at}c`, "unknown", once), "Io", /whether/);
  });

  await step("a large upload goes in parts, and survives the loss of its last reply", async (at) => {
    const [bytes, losses] = [pattern(41 << 20), ["drop reply" as const]];
    judge = ({ method, url }) => method === "POST" && url.includes("uploadId") ? losses.shift() : "pass";
    await run(Resource.write(`${at}a`, bytes, once));
    assert.equal(front.requests.filter(({ url }) => url.includes("partNumber")).length, 6);
    assertSameBytes(await run(Resource.read(`${at}a`, s3.options)), bytes);
  });

  await step("a failed upload leaves no part behind", async (at) => {
    let wasUnfinished = false;
    async function* content() {
      yield pattern(9 << 20);
      wasUnfinished = await unfinished(at);
      yield* breaking(0);
    }
    await assertFails(Resource.write(`${at}a`, content(), o), "Io", /the source broke/);
    judge = ({ url }) => url.includes("partNumber=2") ? 403 : "pass";
    await assertFails(Resource.write(`${at}a`, pattern(9 << 20), o), "PermissionDenied");
    assert.deepEqual([wasUnfinished, await unfinished(at), await run(Resource.exists(`${at}a`, o))], [
      true,
      false,
      false,
    ]);
  });

  await step("a download that breaks off writes no file", async (at) => {
    await run(Resource.write(`${at}a`, pattern(2 << 20), o));
    judge = ({ method }) => method === "GET" ? "cut reply" : "pass";
    await assertFails(Resource.transfer(`${at}a`, "mem://cut/a", { ...o, mode: "move" }), "Io");
    assert.deepEqual(await run(Resource.existsMany([`${at}a`, "mem://cut/a"], o)), [true, false]);
  });

  await step(
    "a streamed download is tried again, and gives the bytes of an object labelled as compressed",
    async (at) => {
      const body = new Uint8Array(gzipSync("packed"));
      const headers = { "content-encoding": "gzip", "x-amz-acl": "public-read" };
      await (await fetch(`${s3.endpoint}/${at.slice(5)}a%20b`, { method: "PUT", body, headers })).text();
      inTurn("drop request", 503);
      assert.deepEqual((await all(Resource.stream(`${at}a%20b`, o))).flatMap((chunk) => [...chunk]), [...body]);
      assertSameBytes(await run(Resource.read(`${at}a%20b`, o)), body);
      await assert.rejects(all(Resource.stream(`${at}none`, o)), { kind: "NotFound" });
      await assert.rejects(all(Resource.stream("s3://no-such-bucket/a", o)), /bucket does not exist/);
    },
  );

  await step("a denied request is not a missing file, and shows no key", async (at) => {
    judge = () => 403;
    const error = await assertFails(Resource.exists(`${at}a`, o), "PermissionDenied", /403/);
    assert.doesNotMatch(inspect(error, { depth: 9 }), /Signature|Credential=/);
    await assertFails(Resource.list(at, o), "PermissionDenied");
    inTurn();
    await assertFails(Resource.write("s3://no-such-bucket/a", "", o), "NotFound", /bucket/);
  });

  await step("the endpoint and keys come from each of the variables", async (at) => {
    const keyUsed = () => /Credential=(\w+)/.exec(String(front.requests.splice(0)[0].headers.authorization))![1];
    await run(
      Resource.write(`${at}a`, "", {
        env: { ...o.env, S3_ENDPOINT_URL: undefined, AWS_ENDPOINT_URL_S3: undefined, AWS_ENDPOINT_URL: front.url },
      }),
    );
    assert.equal(keyUsed(), "testing");
    const env = { ...s3.env, LSST_RESOURCES_S3_PROFILE_far: front.url.replace("//", "//other:se%2Fcret@") };
    assert.equal(await run(Resource.size(`${at.replace("//", "//far@")}a`, { env })), 0);
    assert.equal(keyUsed(), "other");
  });

  await step("a profile takes its keys from the AWS credentials file", async (at) => {
    await using folder = await temporaryFolder();
    const file = `${folder.path}/credentials`;
    Deno.writeTextFileSync(file, "[far]\naws_access_key_id = filed\naws_secret_access_key = dummy\n");
    const script = `import { write } from "${
      import.meta.resolve("../../lib/api/resource.ts")
    }"; await write(Deno.args[0], "")();`;
    const args = ["eval", script, `${at.replace("//", "//far@")}a`];
    await new Deno.Command(Deno.execPath(), { args, env: { ...o.env, AWS_SHARED_CREDENTIALS_FILE: file } }).output();
    assert.match(String(front.requests[0].headers.authorization), /Credential=filed\//);
  });

  await step("signed URLs work, and one signed for GET gives existence and size", async (at) => {
    const [put, get] = await Promise.all(
      [Resource.presignPut, Resource.presignGet].map((sign) => run(sign(`${at}a%20b`, 60, o))),
    );
    // S3 refuses any method but the signed one, which moto does not.
    judge = ({ method, url }) =>
      url.endsWith(new URL(method === "PUT" ? put : get).search) && /GET|PUT/.test(method) ? "pass" : 403;
    assert.equal(await run(Resource.exists(get)), false);
    await run(Resource.write(put, ""));
    assert.equal(await run(Resource.size(get)), 0);
    await run(Resource.write("mem://signed/a", pattern(2 << 20)));
    await run(Resource.transfer("mem://signed/a", put, { overwrite: true }));
    assert.deepEqual([await run(Resource.exists(get)), await run(Resource.size(get))], [true, 2 << 20]);
    assertSameBytes(await run(Resource.read(get)), pattern(2 << 20));
    const error = await assertFails(Resource.write(get, "no"), "PermissionDenied");
    assert.doesNotMatch(inspect(error, { depth: 9 }), /Signature/);
    await assertFails(Resource.presignGet(`${at}a`, 0, o), "InvalidArgument");
    await assertFails(Resource.presignGet("mem://signed/a", 60), "Unsupported");
  });
});

Deno.test("a batch has as many S3 requests under way as it is allowed, and no more", async () => {
  let [waiting, most, full] = [0, 0, Promise.withResolvers<void>()];
  await using server = serve(async () => {
    const round = full;
    most = Math.max(most, ++waiting);
    // Nothing is answered until eight requests wait, so requests in single file would never end.
    if (waiting === 8) setTimeout(() => ([waiting, full] = [0, Promise.withResolvers()], round.resolve()), 20);
    await round.promise;
    return new Response("x");
  });
  const uris = Array.from({ length: 16 }, (_, n) => `s3://bucket/${n}`);
  const found = await run(Resource.existsMany(uris, { env: s3Environment(server.url), concurrency: 8 }));
  assert.deepEqual([found, most], [Array(16).fill(true), 8]);
});
