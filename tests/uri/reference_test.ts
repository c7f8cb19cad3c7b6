import assert from "node:assert/strict";
import { isDeepStrictEqual } from "node:util";
import { PROJECT_ROOT } from "../../tools/reference.ts";
import { fc } from "../support/fast_check.ts";
import { temporaryFolder } from "../support/folders.ts";
import { REFERENCE, testWith } from "../support/needs.ts";
import { python } from "../support/reference.ts";
import { ourAnswers } from "./answers.ts";
import { uriCase } from "./cases.ts";
import { DIFFERENCES, explain } from "./differences.ts";

testWith([REFERENCE], "URIs differ from those of lsst.resources only as the manual says", async () => {
  await using folder = await temporaryFolder();
  const [cases, env] = [fc.sample(uriCase, 6000), { HOME: "/home/some one", DATA: "survey data" }];
  const reference = await python("uris.answers", cases, folder.path, env);
  const unexplained: unknown[] = [];
  const used = new Set<string>();
  let [asked, agreed] = [0, 0];
  for (const [index, given] of cases.entries()) {
    const answers = ourAnswers(given, folder.path, env);
    for (const [question, ours] of Object.entries(answers)) {
      const theirs = reference[index][question];
      asked++;
      if (isDeepStrictEqual(ours, theirs)) {
        agreed++;
        continue;
      }
      const difference = { ...given, question, ours, theirs, uri: answers.parse };
      const rule = explain(difference);
      if (rule === undefined) unexplained.push(difference);
      else used.add(rule);
      // The other questions would be about two different URIs.
      if (question === "parse") break;
    }
  }
  assert.deepEqual(unexplained.slice(0, 5), []);
  assert.deepEqual([...used].sort(), Object.keys(DIFFERENCES).sort());
  assert.ok(asked > 85_000 && agreed > 0.95 * asked, `${agreed} of ${asked} answers agree`);
  const manual = Deno.readTextFileSync(`${PROJECT_ROOT}docs/uris.md`);
  for (const rule of used) assert.ok(manual.includes(rule), `The manual lacks "${rule}"`);
});
