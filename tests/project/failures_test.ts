import assert from "node:assert/strict";
import * as library from "../../mod.ts";

async function outcomeOf(returned) {
  if (typeof returned === "function") return await returned();
  return returned?.[Symbol.asyncIterator] ? (await Array.fromAsync(returned)).at(-1) : returned;
}

Deno.test("no public function throws or rejects, even on arguments of the wrong type", async () => {
  const functions = Object.values(library).filter((value) => typeof value === "object").flatMap(Object.values)
    .filter((value) => typeof value === "function");
  let failures = 0;
  for (const call of functions) {
    for (const wrong of [undefined, null, 42, [null]]) {
      const outcome = await outcomeOf(call(wrong, wrong, wrong));
      if (outcome?._tag !== "Left") continue;
      assert.ok(library.isButlerError(outcome.left), call.name);
      failures++;
    }
  }
  assert.ok(failures > functions.length);
});

Deno.test("run and unwrap refuse each other's argument, so that no effect is dropped unrun", async () => {
  const effect = library.Resource.exists("mem://nothing/here");
  assert.throws(() => library.unwrap(effect), { kind: "InvalidArgument", message: /await run/ });
  await assert.rejects(library.run(library.Uri.parse("/a")), { kind: "InvalidArgument", message: /unwrap/ });
  await assert.rejects(library.run(effect()), { kind: "InvalidArgument", message: /without calling/ });
});
