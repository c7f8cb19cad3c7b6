import assert from "node:assert/strict";
import * as Uri from "../../lib/api/uri.ts";
import { type Result, unwrap } from "../../lib/result/mod.ts";
import { joinStored, LONGEST_URI, storedPath } from "../../lib/uri/mod.ts";
import { fc } from "../support/fast_check.ts";
import { assertFails } from "../support/outcomes.ts";
import { uriCase } from "./cases.ts";

const text = (uri: Result<Uri.Uri>) => unwrap(Uri.format(unwrap(uri)));

Deno.test("a question mark in a plain path is part of the name", () => {
  assert.equal(text(Uri.parse("/d/why?.txt")), "file:///d/why%3F.txt");
  assert.equal(unwrap(Uri.osPath("/d/why?.txt")), "/d/why?.txt");
});

Deno.test("only upper-case hex in a plain path counts as escaped", () => {
  assert.deepEqual(["/d/x+y/", "/d/x%2By/", "/d/x%2by/"].map(Uri.osPath).map(unwrap), [
    "/d/x+y/",
    "/d/x+y/",
    "/d/x%2by/",
  ]);
});

Deno.test("only the last # of a plain path's last name starts a fragment", () => {
  const { path, fragment } = unwrap(Uri.parse("/p#q/f.yaml#k,v"));
  assert.deepEqual([path, fragment], ["/p%23q/f.yaml", "k,v"]);
});

Deno.test("join keeps a fragment, and parent and dirname drop it", () => {
  const member = Uri.join("s3://b/d/", "z.zip#m");
  assert.equal(text(member), "s3://b/d/z.zip#m");
  assert.deepEqual([Uri.parent, Uri.dirname].map((up) => text(up(unwrap(member)))), ["s3://b/d/", "s3://b/d/"]);
});

Deno.test("only a compression suffix takes in the one before it", () => {
  const names = ["v1.2/img", "a.b.fits.gz", "a.b.json", "a.tar.bz2", "a.b.xz", "a.fits.fz", "a.fits.zip", "a.gz"];
  const expected = ["", ".fits.gz", ".json", ".tar.bz2", ".b.xz", ".fits.fz", ".zip", ".gz"];
  assert.deepEqual(names.map(Uri.extension).map(unwrap), expected);
});

Deno.test("parse takes its surroundings as arguments", async () => {
  const env = { HOME: "/home/me", DIR: "a b" };
  assert.equal(text(Uri.parse("~/$DIR/${DIR}/$NONE", { env })), "file:///home/me/a%20b/a%20b/%24NONE");
  assert.equal(text(Uri.parse("file:dir/x", { cwd: "/w" })), "file:///w/dir/x");
  assert.equal(text(Uri.parse("a b", { root: "s3://b/r", forceDirectory: true })), "s3://b/r/a%20b/");
  assert.equal(text(Uri.abspath("../x", "/w/v")), "file:///w/x");
  await assertFails(Uri.parse("x"), "InvalidUri", /"cwd"/);
});

Deno.test("what is known of a URI cannot be contradicted", async () => {
  const file = unwrap(Uri.parse("/t/x", { forceDirectory: false }));
  const temporary = unwrap(Uri.parse("/t/", { isTemporary: true }));
  assert.equal(unwrap(Uri.join(temporary, "x")).isTemporary, true);
  await assertFails(Uri.join(temporary, "x", { isTemporary: false }), "InvalidUri", /temporary/);
  await assertFails(Uri.join(file, "y"), "InvalidUri", /is a file/);
  await assertFails(Uri.parse(file, { forceDirectory: true }), "InvalidUri");
  await assertFails(Uri.replace(file, { scheme: "s3" } as never), "InvalidUri", /scheme/);
  await assertFails(Uri.osPath("s3://b/k"), "InvalidUri");
  await assertFails(Uri.parse(7 as never), "InvalidUri", /number/);
});

Deno.test("relativeTo is not fooled by .. or a shared prefix", () => {
  assert.equal(unwrap(Uri.relativeTo("file:///r/../x", "/r/")), undefined);
  assert.equal(unwrap(Uri.relativeTo("/root2/x", "/root/")), undefined);
  assert.equal(unwrap(Uri.relativeTo("/a/b/c", "/a/d/", { walkUp: true })), "../b/c");
});

Deno.test("describe shows no secret", () => {
  assert.equal(unwrap(Uri.describe("https://me:secret@host/f?Signature=secret")), "https://me@host/f");
});

Deno.test("any file name survives being a child, being text, and being stored in a record", () => {
  const root = unwrap(Uri.parse("/repo dir/"));
  fc.assert(
    fc.property(uriCase, ({ name }) => {
      const file = unwrap(Uri.child(root, name));
      assert.equal(unwrap(Uri.osPath(unwrap(Uri.format(file)))), `/repo dir/${name}`);
      assert.equal(unwrap(Uri.osPath(joinStored(root, storedPath(root, file)!))), `/repo dir/${name}`);
    }),
    { numRuns: 1000 },
  );
});

function mutate(seed: string, edits: [at: number, cut: number, insert: string][]) {
  return edits.reduce(
    (now, [at, cut, insert]) => now.slice(0, at % (now.length + 1)) + insert + now.slice(at % (now.length + 1) + cut),
    seed,
  );
}

Deno.test("mutated text gives a value or a typed error", () => {
  const special = fc.constantFrom(
    ..."/%#?;:@$~.\\\0\n\ud800\udc00",
    "://",
    "${",
    "}",
    "%ff",
    "%00",
    "%2F",
    "..",
    "file:",
  );
  const edits = fc.array(
    fc.tuple(fc.nat(200), fc.nat(3), fc.oneof(special, special, fc.string({ unit: "binary", maxLength: 2 }))),
    { maxLength: 6 },
  );
  const unary = [Uri.format, Uri.osPath, Uri.parent, Uri.split, Uri.root, Uri.extension, Uri.relativeToPathRoot];
  const kinds = new Set<string>();
  fc.assert(
    fc.property(uriCase, edits, (given, edits) => {
      const mutant = mutate(given.text, edits);
      const parsed = Uri.parse(mutant, { ...given.options, cwd: "/w", env: { HOME: "/h", DATA: "d" } });
      const others = [
        Uri.join(given.folder, mutant),
        Uri.updatedFile(mutant, given.name),
        Uri.relativeTo(mutant, given.folder),
      ];
      for (const result of [parsed, ...others, ...unary.map((ask) => ask(mutant))]) {
        kinds.add(result._tag === "Left" ? result.left.kind : "value");
      }
      if (parsed._tag === "Left" || parsed.right.scheme === "") return;
      assert.equal(text(Uri.parse(text(parsed))), text(parsed));
    }),
    { numRuns: 5000 },
  );
  assert.deepEqual([...kinds].sort(), ["InvalidUri", "value"]);
});

Deno.test("the longest text is handled whatever it repeats, and longer text is refused", async () => {
  for (const unit of ["/", "../", "%", "%41", "${", "$a", "a", ":", "@", ".", "#"]) {
    const uri = unwrap(Uri.parse(`/${unit.repeat((LONGEST_URI - 1) / unit.length)}`, { env: {} }));
    assert.ok(unwrap(Uri.parent(uri)).dirLike);
  }
  await assertFails(Uri.parse("a".repeat(LONGEST_URI + 1)), "LimitExceeded");
});
