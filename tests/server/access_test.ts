// Who may ask, and where the server listens. No test here binds anything but loopback.
import assert from "node:assert/strict";
import { get } from "node:http";
import { isLoopback } from "../../lib/server/front/guard.ts";
import { isSigned, signPath } from "../../lib/server/links.ts";
import { ROUTES } from "../../lib/server/routes.ts";
import { Butler, run } from "../../mod.ts";
import { butler } from "../cli/run.ts";
import { temporaryFolder } from "../support/folders.ts";
import { detector, sampleRepository } from "../support/repository.ts";
import { serve } from "../support/servers.ts";
import { findRequest, post, startServer } from "./support.ts";

const TOKEN = "s3cret-token";
const bearer = (token: string) => ({ headers: { authorization: `Bearer ${token}` } });

async function statusOf(url: string, init?: RequestInit) {
  const reply = await fetch(url, init);
  await reply.body?.cancel();
  return reply.status;
}

/** `fetch` sets the Host header itself. */
function statusAs(host: string, url: string) {
  return new Promise((resolve, reject) => {
    get(url, { headers: { host }, agent: false }, (reply) => reply.resume().on("end", () => resolve(reply.statusCode)))
      .on("error", reject);
  });
}

Deno.test("a token guards every route, and a signed link opens one file", async () => {
  await using repo = await sampleRepository();
  const [first, second] = await run(
    Butler.putMany(repo.butler, [0, 1].map((n) => ({ type: "stats", dataId: detector(n), value: { n } }))),
  );
  await using server = await startServer(repo.root, { token: TOKEN });
  for (const { method, path } of [...ROUTES, { method: "GET", path: "/unknown" }]) {
    const url = server.url + path.slice(1).replace(":id", first.id);
    for (const init of [{}, bearer("wrong"), bearer(TOKEN + "x"), { headers: { authorization: TOKEN } }]) {
      assert.equal(await statusOf(url, { method, ...init }), 401, path);
    }
  }
  const page = await fetch(server.url);
  assert.equal(page.headers.get("www-authenticate"), "Bearer");
  assert.equal(await page.text(), await (await fetch(server.url, bearer(TOKEN))).text());
  assert.doesNotMatch(await (await fetch(`${server.url}butler.yaml`)).text(), new RegExp(`${TOKEN}|${repo.root}`));

  const { text } = await post(`${server.url}v1/get_file_by_data_id`, findRequest(0), bearer(TOKEN));
  assert.doesNotMatch(text, new RegExp(`${TOKEN}|${repo.root}`));
  const link: string = JSON.parse(text).artifact.file_info[0].url;
  assert.match(await (await fetch(link)).text(), /: 0\n$/);
  const changed = [
    link.replace(first.id, second.id),
    link.replace("expires=", "expires=9"),
    link.replace("?", "?component=a&"),
    link.replace(/signature=.*/, "signature="),
    `${server.url}v1/universe${new URL(link).search}`,
  ];
  for (const url of changed) assert.equal(await statusOf(url), 401, url);
  assert.equal(await statusOf(link, { method: "POST" }), 401);
  assert.deepEqual(await server.stop(), {
    code: 0,
    log: "Serving read-only, to holders of the token. Ctrl-C stops it.\n",
  });
});

Deno.test("a signed link works for an hour, with its key alone", () => {
  const link = signPath("key", "/a/b?part=x y", 0);
  assert.deepEqual([0, 3_600_000, 3_600_001].map((now) => isSigned("key", link, now)), [true, true, false]);
  assert.equal(isSigned("key", link.replace("x+y", "x%20y"), 0), true);
  assert.equal(isSigned("other", link, 0), false);
});

Deno.test("without a token it answers only under its own names, and links follow --public-url", async () => {
  await using repo = await sampleRepository();
  await run(Butler.put(repo.butler, "stats", detector(0), {}));
  await using server = await startServer(repo.root, { args: ["--public-url", "https://data.example/butler"] });
  const statuses = [];
  for (const host of ["localhost:1", "[::1]", "data.example", "other.example", "localhost.other.example", "a/b"]) {
    statuses.push(await statusAs(host, `${server.url}v1/universe`));
  }
  assert.deepEqual(statuses, [200, 200, 200, 403, 403, 400]);
  const { text } = await post(`${server.url}v1/get_file_by_data_id`, findRequest(0));
  assert.match(
    JSON.parse(text).artifact.file_info[0].url,
    /^https:\/\/data\.example\/butler\/v1\/file\/[^?]+\.yaml\?dataset=[^&]+$/,
  );
});

Deno.test("only this machine's own addresses count as loopback", () => {
  assert.deepEqual(["127.0.0.1", "127.8.9.255", "::1", "[::1]", "LOCALHOST"].filter((host) => !isLoopback(host)), []);
  const others = ["", "0.0.0.0", "::", "0", "192.0.2.1", "127.0.0.1.example", "127.0.0.999", "localhost.example"];
  assert.deepEqual(others.filter(isLoopback), []);
});

// The repository does not exist, and it is opened before any port is: so nothing is bound even if a check is broken.
Deno.test("listening beyond loopback takes a token or a flag, and other bad options are named", async () => {
  await using folder = await temporaryFolder();
  const [missing, token, empty] = ["missing", "token", "empty"].map((name) => `${folder.path}/${name}`);
  await Deno.writeTextFile(token, `${TOKEN}\n`);
  await Deno.writeTextFile(empty, "\n");
  const everywhere = ["--host", "0.0.0.0"];
  const cases: [string[], RegExp][] = [
    [everywhere, /ended with 2: .*other machines can reach "0.0.0.0".*--allow-anonymous/],
    [[...everywhere, "--allow-anonymous"], /ended with 1: .*missing": it does not exist/],
    [[...everywhere, "--token-file", token], /ended with 1: .*missing": it does not exist/],
  ];
  for (const [args, message] of cases) await assert.rejects(startServer(missing, { args }), message);
  const refused: [string[], RegExp][] = [
    [["--host", "::"], /other machines can reach/],
    [["--host", ""], /other machines can reach/],
    [["--token-file", empty], /must be one word/],
    [["--port", "70000"], /--port takes a number from 0 to 65535/],
    [["--max-queries", "0"], /--max-queries takes a number from 1/],
    [["--public-url", "https://user:word@data.example/"], /--public-url takes an http or https address/],
  ];
  for (const [args, message] of refused) assert.match((await butler(["serve", missing, ...args])).err, message);
});

Deno.test("a port that is in use is named", async () => {
  await using repo = await sampleRepository();
  await using other = serve(() => new Response());
  const { port } = new URL(other.url);
  await assert.rejects(startServer(repo.root, { args: ["--port", port] }), new RegExp(`port ${port} .*it is in use`));
});
