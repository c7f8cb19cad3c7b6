import { setOwn } from "../text/data.ts";
import { copySpelling, spelledLike } from "./spelling.ts";
import { type ConfigData, deepFreeze, isMapping, own } from "./value.ts";

/** Lays one configuration over another. Mappings are combined at every level; any other value replaces what was there. */
export function update(base: ConfigData, over: ConfigData): ConfigData {
  const result = spelledLike(base, { ...base });
  for (const [key, value] of Object.entries(over)) {
    const old = own(base, key);
    setOwn(result, key, isMapping(old) && isMapping(value) ? update(old, value) : value);
    copySpelling(result, over, key);
  }
  return deepFreeze(result);
}
