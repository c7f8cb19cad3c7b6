import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import * as Resource from "../../lib/api/resource.ts";
import { run } from "../../lib/result/mod.ts";
import { referenceProgram } from "../../tools/reference.ts";
import { filesBelow, temporaryFolder } from "../support/folders.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { assertFails } from "../support/outcomes.ts";
import { serve, startFront } from "../support/servers.ts";
import { startWebDav } from "../support/webdav.ts";
import { assertSameBytes, pattern, textOf } from "./support.ts";

Deno.test("a server that ignores ranges, or compresses, still gives the stored bytes", async () => {
  const packed = new Uint8Array(gzipSync("0123456789"));
  await using server = serve(({ url, method }) =>
    method === "PROPFIND" || method === "OPTIONS"
      ? new Response(null, { status: 405 })
      : url.endsWith("plain")
      ? new Response("0123456789")
      : new Response(packed, { headers: { "content-encoding": "gzip" } })
  );
  for (const file of [`${server.url}/plain`, `${server.url}/packed`]) {
    assert.equal(await run(Resource.readText(file)), "0123456789");
    assert.equal(textOf(await run(Resource.read(file, { range: { start: 7, end: 99 } }))), "789");
    assert.equal(await run(Resource.size(file)), 10);
  }
  assertSameBytes(await run(Resource.read(`${server.url}/stored.fits.gz`)), packed);
  await assertFails(Resource.list(`${server.url}/`), "Unsupported", /WebDAV/);
});

Deno.test("a busy server is asked again, and a refusal is not a missing file", async () => {
  const statuses = [503, 429, 200];
  await using server = serve(() => new Response("at last", { status: statuses.shift() ?? 403 }));
  assert.equal(await run(Resource.readText(`${server.url}/a`)), "at last");
  await assertFails(Resource.exists(`${server.url}/a`), "PermissionDenied", /403/);
});

Deno.test("a password in a URL reaches no message", async () => {
  await using server = serve(() => new Response(null, { status: 401 }));
  const error = await assertFails(
    Resource.read(`${server.url.replace("//", "//me:hush@")}/a?key=hush`),
    "PermissionDenied",
  );
  assert.doesNotMatch(Deno.inspect(error), /hush/);
});

testWith([REFERENCE], "a WebDAV upload that is cut off is not repeated, and leaves no partial file", async () => {
  await using dav = await startWebDav();
  await run(Resource.write(`${dav.url}a`, "old"));
  await using front = await startFront(dav.url, ({ method }) => method === "PUT" ? "cut request" : "pass");
  await assertFails(Resource.write(`${front.url}/a`, pattern(1 << 20)), "Io");
  assert.equal(front.requests.filter(({ method }) => method === "PUT").length, 1);
  assert.deepEqual([filesBelow(dav.folder), Deno.readTextFileSync(`${dav.folder}/a`)], [["a"], "old"]);
  await run(Resource.transfer(`${dav.url}a`, `${dav.url.replace("http", "dav")}a`, { mode: "move", overwrite: true }));
  assert.deepEqual(filesBelow(dav.folder), ["a"]);
});

testWith([REFERENCE], "a private authority is trusted when named, and the token goes only over TLS", async () => {
  await using folder = await temporaryFolder();
  const made = await new Deno.Command(referenceProgram("python"), {
    args: [new URL("../reference/certificates.py", import.meta.url).pathname, folder.path],
  }).output();
  assert.ok(made.success, textOf(made.stderr));
  const [cert, key] = ["cert", "key"].map((name) => Deno.readTextFileSync(`${folder.path}/${name}.pem`));
  const echo = (request: Request) => new Response(request.headers.get("authorization") ?? "none");
  await using secure = serve(echo, { cert, key });
  await using plain = serve(echo);
  const withToken = (token: string) => ({
    env: { LSST_HTTP_CACERT_BUNDLE: `${folder.path}/authority.pem`, LSST_HTTP_AUTH_BEARER_TOKEN: token },
  });
  await assertFails(Resource.read(`${secure.url}/a`), "Io", /certificate/i);
  assert.equal(await run(Resource.readText(`${secure.url}/a`, withToken("word"))), "Bearer word");
  assert.equal(await run(Resource.readText(`${plain.url}/a`, withToken("word"))), "none");
  const file = `${folder.path}/token`;
  Deno.writeTextFileSync(file, "kept\n", { mode: 0o600 });
  assert.equal(await run(Resource.readText(`${secure.url}/a`, withToken(file))), "Bearer kept");
  Deno.chmodSync(file, 0o644);
  await assertFails(Resource.read(`${secure.url}/a`, withToken(file)), "PermissionDenied", /chmod 600/);
});
