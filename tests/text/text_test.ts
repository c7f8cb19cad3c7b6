import assert from "node:assert/strict";
import { attempt } from "../../lib/result/mod.ts";
import { decodeText, encodeText } from "../../lib/text/decode.ts";
import { globToRegExp } from "../../lib/text/glob.ts";
import { didYouMean } from "../../lib/text/suggest.ts";
import { fc } from "../support/fast_check.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { assertFails } from "../support/outcomes.ts";
import { python } from "../support/reference.ts";

testWith([REFERENCE], "globs match what Python's fnmatch matches", async () => {
  const text = (characters: string, maxLength: number) =>
    fc.string({ unit: fc.constantFrom(...characters), maxLength });
  const pairs = fc.sample(fc.tuple(text("ab**?[[]]!-/^\\", 6), text("aaabb-]/\\\n", 3)), 10_000);
  const answers: boolean[] = await python("config.match_globs", pairs);
  assert.ok(answers.filter(Boolean).length > 200);
  pairs.forEach(([glob, name], index) =>
    assert.equal(globToRegExp(glob).test(name), answers[index], `${glob} ${name}`)
  );
});

Deno.test("decodeText tells Unicode encodings apart, and guesses a code page only when told to", async () => {
  for (const encoding of ["utf-8", "utf-8-sig", "utf-16", "utf-16le", "utf-16be"]) {
    assert.equal(decodeText(encodeText("a é 😀", { encoding })), "a é 😀", encoding);
  }
  assert.equal(decodeText(Uint8Array.of(0xff, 0xfe, 0, 0, 0x61, 0, 0, 0)), "a");
  const windows = encodeText("a €", { encoding: "windows-1252" });
  assert.deepEqual([...windows], [0x61, 0x20, 0x80]);
  assert.equal(decodeText(windows, { fallback: "windows-1252" }), "a €");
  await assertFails(
    attempt(() => decodeText(windows, { source: "x.csv" })),
    "CorruptData",
    /"x\.csv".*UTF-8 \(see line 1\)/,
  );
  await assertFails(attempt(() => encodeText("€", { encoding: "latin1" })), "InvalidArgument", /no character "€"/);
});

Deno.test("didYouMean offers only a close name", () => {
  assert.equal(didYouMean("vsiit", ["tract", "visit"]), '; did you mean "visit"?');
  assert.equal(didYouMean("patch", ["band", "visit"]), "");
});
