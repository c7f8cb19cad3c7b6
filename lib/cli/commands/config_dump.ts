import * as Config from "../../api/config.ts";
import * as Resource from "../../api/resource.ts";
import { run, unwrap } from "../../result/mod.ts";
import { isPlainObject } from "../../text/data.ts";
import { keepingHashes } from "../../uri/mod.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { CONFIG_DUMP } from "../definitions/repository.ts";
import { type Cell, cellText } from "../output/table.ts";
import { safeText } from "../output/text.ts";
import { remedied } from "../remedy.ts";

/** A value as Python's `str` gives it, or inside a list its `repr`. */
function pythonText(value: unknown, nested = false): string {
  if (Array.isArray(value)) return `[${value.map((item) => pythonText(item, true)).join(", ")}]`;
  if (isPlainObject(value)) {
    return `{${Object.entries(value).map(([key, item]) => `'${key}': ${pythonText(item, true)}`).join(", ")}}`;
  }
  return nested && typeof value === "string" ? `'${value}'` : cellText(value as Cell);
}

export default async function configDump(input: Input<typeof CONFIG_DUMP>, context: Context): Promise<void> {
  const { subset, file = "-" } = input;
  const config = await run(Config.loadButler(input.repo, { ...context.access, searchPaths: input.searchpath }));
  const found = subset === undefined ? undefined : Config.get(config, subset);
  if (found?._tag === "Left" && /^\w+\./.test(subset!)) {
    throw remedied(found.left, { MissingKey: `A key of several levels starts with its separator: ".${subset}".` });
  }
  const value = found === undefined ? config : unwrap(found);
  const text = isPlainObject(value) ? unwrap(Config.dump(value)) : `${subset}: ${pythonText(value)}\n`;
  if (file === "-") context.print(safeText(text));
  else await run(Resource.write(keepingHashes(file), text, context.access));
}
