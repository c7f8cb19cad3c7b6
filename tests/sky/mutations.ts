import assert from "node:assert/strict";
import type { ErrorKind, Result } from "../../lib/result/mod.ts";
import { pick, seeded } from "./cases.ts";

/** Seeded copies of some samples, each with a few items replaced, inserted, dropped or repeated. */
export function mutations<A>(samples: readonly A[][], alphabet: readonly A[], count: number) {
  const random = seeded(count);
  return Array.from({ length: count }, () => {
    const items = [...pick(random, samples)];
    for (let edits = random(0, 3); edits > 0; edits--) {
      const at = Math.floor(random(0, items.length));
      const run = items.slice(at, at + pick(random, [1, 1, 8, 24]));
      const item = pick(random, alphabet);
      const [dropped, added] = pick<[number, A[]]>(random, [[1, [item]], [0, [item]], [run.length, []], [0, run]]);
      items.splice(at, dropped, ...added);
    }
    return items;
  });
}

/** Asserts that each input is refused with one of `kinds` or passes `check`, and that both happen often. */
export function assertReadOrRefused<Input, A>(
  inputs: readonly Input[],
  read: (input: Input) => Result<A>,
  kinds: readonly ErrorKind[],
  check: (value: A, input: Input) => void,
) {
  let refused = 0;
  for (const input of inputs) {
    const result = read(input);
    if (result._tag === "Right") check(result.right, input);
    else {
      refused++;
      assert.ok(kinds.includes(result.left.kind), `${input}: ${result.left.message}`);
    }
  }
  assert.ok(refused > 100 && inputs.length - refused > 100, `${refused} of ${inputs.length} were refused`);
}
