/** `--options-file`: defaults for a command's parameters, in the reference's layout. */
import * as Config from "../api/config.ts";
import { isPlainObject } from "../text/data.ts";
import { didYouMean } from "../text/suggest.ts";
import type { Context } from "./context.ts";
import { type Definition, typedName } from "./definition.ts";
import { UsageError } from "./exit.ts";
import type { Given } from "./parse.ts";

/** What the file gives the command, as if it had been typed. Its keys are long or short names without dashes. */
export async function read(uri: string, { name, parameters }: Definition, context: Context): Promise<Given> {
  const loaded = await Config.load(uri, context.access)();
  if (loaded._tag === "Left") throw new UsageError(loaded.left.message);
  const refusal = (reason: string): UsageError => new UsageError(`the options file "${uri}" ${reason}`);
  const section = loaded.right[name];
  if (!isPlainObject(section)) throw refusal(`has no mapping named "${name}"`);

  const keys = new Map<string, string>();
  for (const [key, { short }] of Object.entries(parameters)) keys.set(typedName(key), key).set(short ?? key, key);
  const given: Given = new Map();
  for (const [option, value] of Object.entries(section)) {
    const typed = option.replaceAll("_", "-");
    const negated = typed.startsWith("no-") ? keys.get(typed.slice(3)) : undefined;
    if (negated !== undefined && parameters[negated].negatable) {
      if (typeof value !== "boolean") throw refusal(`gives "${option}" neither true nor false`);
      given.set(negated, [String(!value)]);
      continue;
    }
    const key = keys.get(typed);
    if (key === undefined) throw refusal(`has the unknown option "${option}"${didYouMean(option, keys.keys())}`);
    if (value === null) continue;
    const values = Array.isArray(value) && parameters[key].many ? value : [value];
    if (values.some((item) => Array.isArray(item) || isPlainObject(item))) {
      throw refusal(`gives "${option}" a list or a mapping where one value belongs`);
    }
    given.set(key, values.map(String));
  }
  return given;
}
