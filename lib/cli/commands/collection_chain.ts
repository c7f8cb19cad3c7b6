import * as Butler from "../../api/butler.ts";
import * as Collections from "../../api/collections.ts";
import { fail, run } from "../../result/mod.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { COLLECTION_CHAIN } from "../definitions/collections.ts";
import { safeLine } from "../output/text.ts";
import { openRepository } from "../repository.ts";

type Options = Input<typeof COLLECTION_CHAIN>;

const EDITS = {
  redefine: Collections.redefineChain,
  extend: Collections.extendChain,
  prepend: Collections.prependChain,
  remove: Collections.removeFromChain,
  pop: Collections.removeFromChain,
};

async function childrenToPop(butler: Butler.Butler, { parent, children: positions }: Options): Promise<string[]> {
  const { children } = await run(Collections.get(butler, parent));
  return (positions.length === 0 ? ["0"] : positions).map((position) =>
    (/^[+-]?\d+$/.test(position) ? children.at(Number(position)) : undefined) ??
      fail(
        "InvalidArgument",
        `Cannot pop "${position}": it is no position in "${parent}", which has ${children.length}`,
      )
  );
}

async function edit(butler: Butler.Butler, options: Options): Promise<readonly string[]> {
  const { parent, mode, flatten, doc } = options;
  const adds = mode !== "remove" && mode !== "pop";
  if (mode !== "pop" && options.children.length === 0) fail("InvalidArgument", `Cannot ${mode}: name some children`);
  if (flatten && !adds) fail("InvalidArgument", `Cannot ${mode} with --flatten, which is for adding children`);
  if (adds) await run(Collections.register(butler, parent, "CHAINED", { doc }));
  const children = mode === "pop"
    ? await childrenToPop(butler, options)
    : flatten
    ? (await run(Collections.query(butler, options.children, { flatten }))).map(({ name }) => name)
    : options.children;
  await run(EDITS[mode](butler, parent, children));
  return (await run(Collections.get(butler, parent))).children;
}

export default async function collectionChain(options: Options, context: Context): Promise<void> {
  await using butler = await openRepository(options.repo, context, { writable: true });
  const children = await run(Butler.transaction(butler, (tx) => edit(tx, options)));
  context.print(`[${safeLine(children.join(", "))}]\n`);
}
