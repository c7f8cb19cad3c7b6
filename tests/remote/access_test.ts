// Pure functions only: no test here contacts any host.
import assert from "node:assert/strict";
import { Butler, Dimensions, unwrap } from "../../mod.ts";
import { and, dimensionEquals, or, type Predicate } from "../../lib/query/expression.ts";
import { serverSettings, tokenRule } from "../../lib/remote/access.ts";
import { encodePredicate } from "../../lib/remote/wire/client_predicate.ts";
import { attempt } from "../../lib/result/mod.ts";
import { fc } from "../support/fast_check.ts";
import { assertFails } from "../support/outcomes.ts";

const ruleFor = (url: string, env: Record<string, string>, authentication = "rubin_science_platform") =>
  tokenRule(serverSettings({ remote_butler: { url, authentication } }), (name) => env[name]);

Deno.test("ACCESS_TOKEN is only for Rubin's own hosts, over TLS", () => {
  const tokenAt = (origin: string, env = {}) =>
    ruleFor(`${origin}/repo`, { ACCESS_TOKEN: "notebook", ...env })(`${origin}/repo/v1/universe`);
  for (const origin of ["https://data.lsst.cloud", "https://USDF-rsp.SLAC.stanford.edu:8443"]) {
    assert.equal(tokenAt(origin), "notebook", origin);
    assert.equal(tokenAt(origin, { BUTLER_RUBIN_ACCESS_TOKEN: "" }), "notebook");
    assert.equal(tokenAt(origin, { BUTLER_RUBIN_ACCESS_TOKEN: "explicit\n" }), "explicit");
  }
  const others = ["http://data.lsst.cloud", "https://notlsst.cloud", "https://data.lsst.cloud.example"];
  for (const origin of [...others, "https://a.example/data.lsst.cloud", "https://stanford.edu", "http://127.0.0.1:1"]) {
    assert.equal(tokenAt(origin), undefined, origin);
    assert.equal(tokenAt(origin, { BUTLER_RUBIN_ACCESS_TOKEN: "explicit" }), "explicit");
  }
});

Deno.test("a token goes only to addresses below the repository's", () => {
  const tokenFor = ruleFor("https://a.example/api/r", { BUTLER_RUBIN_ACCESS_TOKEN: "t" });
  assert.equal(tokenFor("https://A.example:443/api/r/v1/dataset/1/download"), "t");
  const others = [
    "http://a.example/api/r/x",
    "https://a.example:444/api/r/x",
    "https://b.a.example/api/r/x",
    "https://a.example/api/r2/x",
    "https://a.example/api/r/../../bucket/x",
    "https://a.example/api/r/%2e%2e/x",
    "https://a.example@b.example/api/r/x",
    "not a URL",
  ];
  for (const url of others) assert.equal(tokenFor(url), undefined, url);
});

Deno.test("CADC_TOKEN is only for the file stores of that site", () => {
  const env = { CADC_TOKEN: "t", BUTLER_RUBIN_ACCESS_TOKEN: "other" };
  const tokenFor = ruleFor("https://www.canfar.net/repo", env, "cadc");
  assert.equal(tokenFor("https://ws.cadc-ccda.hia-hia.nrc-cnrc.gc.ca/raven/files/x"), "t");
  assert.equal(tokenFor("https://www.canfar.net/repo/v1/universe"), undefined);
  assert.equal(tokenFor("https://a.example/x"), undefined);
  assert.equal(ruleFor("https://a.example/repo", env, "cadc")("https://www.canfar.net/x"), undefined);
});

Deno.test("bad settings are refused without being quoted", async () => {
  const sections = [
    null,
    { url: "file:///repo" },
    { url: "https://me:secret@a.example/" },
    { url: "https://a.example/?token=secret" },
    { url: "https://a.example/", authentication: "basic" },
  ];
  for (const section of sections) {
    const error = await assertFails(
      attempt(() => serverSettings({ remote_butler: section as never })),
      "InvalidConfig",
    );
    assert.doesNotMatch(error.message, /secret/);
  }
  const tokenFor = ruleFor("https://a.example/", { BUTLER_RUBIN_ACCESS_TOKEN: "secret\r\nx: y" });
  const error = await assertFails(attempt(() => tokenFor("https://a.example/x")), "InvalidConfig", /one word/);
  assert.doesNotMatch(error.message, /secret/);
});

Deno.test("a dataset's address names an alias, and never a host or a folder", async () => {
  const id = "0197e7ea-4e72-7488-a464-1f7602cc16ab";
  const spellings = [
    `butler://dp-1/${id}`,
    `BUTLER://dp-1/${id.toUpperCase().replaceAll("-", "")}`,
    `ivo://org.example/usdac/dp1?repo=dp-1&id=${id}`,
    `ivo://org.example/?id=${id}&x=1&repo=dp%2D1#part`,
  ];
  for (const text of spellings) assert.deepEqual(unwrap(Butler.parseAddress(text)), { repository: "dp-1", id });
  const wrong = [
    `butler:///${id}`,
    "butler://dp",
    "butler://dp/12",
    `ivo://x/?repo=a&repo=b&id=${id}`,
    `s3://dp/${id}`,
  ];
  for (const text of [...wrong, 7 as never]) await assertFails(Butler.parseAddress(text), "InvalidUri");
  const env = { DAF_BUTLER_REPOSITORIES: "{dp1: /nowhere}", DAF_BUTLER_REPOSITORY_INDEX: "" };
  for (const repository of ["dp2", ".", "constructor", "http://127.0.0.1:9/"]) {
    const opening = Butler.openDataset(`ivo://x/?repo=${repository}&id=${id}`, { env });
    await assertFails(opening, "MissingRepository", /no such alias/);
  }
});

const universe = unwrap(Dimensions.universe());

Deno.test("a condition means the same as ANDs of ORs, with nulls too", () => {
  const { predicate } = fc.letrec<{ predicate: Predicate }>((tie) => ({
    predicate: fc.oneof(
      { maxDepth: 3 },
      fc.nat(3).map((index) => dimensionEquals("visit", index)),
      fc.record({ kind: fc.constant("not" as const), operand: tie("predicate") }),
      fc.record({ kind: fc.constantFrom("and", "or"), operands: fc.array(tie("predicate"), { maxLength: 2 }) }),
    ),
  }));
  // False, null and true are 0, 0.5 and 1, so AND is the least and OR the greatest.
  const truths = fc.array(fc.constantFrom(0, 0.5, 1), { minLength: 4, maxLength: 4 });
  const property = fc.property(predicate, truths, (given, values) => {
    const truthOf = (given: unknown): number => {
      const node = given as { kind?: string; operand?: unknown; operands: unknown[]; b?: { value: number } };
      if (node.operand) return 1 - truthOf(node.operand);
      if (node.b) return values[node.b.value];
      const parts = (Array.isArray(node) ? node : node.operands).map(truthOf);
      return Array.isArray(node) || node.kind === "or" ? Math.max(0, ...parts) : Math.min(1, ...parts);
    };
    assert.equal(truthOf(encodePredicate(universe, given)), truthOf(given));
  });
  fc.assert(property, { numRuns: 1000 });
});

Deno.test("a condition that would multiply without bound is refused, and a long plain one is not", async () => {
  const pair = (id: number) => and([dimensionEquals("visit", id), dimensionEquals("detector", id)]);
  const pairs = (length: number) => or(Array.from({ length }, (_, id) => pair(id)));
  assert.equal(encodePredicate(universe, pairs(10)).operands.length, 1024);
  for (const count of [11, 60]) {
    await assertFails(attempt(() => encodePredicate(universe, pairs(count))), "LimitExceeded", /list of data IDs/);
  }
  const plain = or(Array.from({ length: 30_000 }, (_, id) => dimensionEquals("visit", id)));
  assert.equal(encodePredicate(universe, plain).operands[0].length, 30_000);
});
