/** Finding, setting and removing values by key. */
import { fail } from "../result/mod.ts";
import { describeType, MAX_DEPTH, setOwn } from "../text/data.ts";
import { didYouMean } from "../text/suggest.ts";
import { copySpelling, forgetFloat, spelledLike } from "./spelling.ts";
import { type ConfigData, type ConfigValue, copyValue, deepFreeze, isList, isMapping, own } from "./value.ts";

/** The names and list indexes that lead to a value. */
export type ConfigPath = readonly (string | number)[];

/** A path; or one name; or text whose first character is the delimiter between names, as in `".a.b"` or `"/a/0"`. */
export type ConfigKey = string | ConfigPath;

/** Tells whether text starts with a letter or a digit, which cannot be a delimiter. */
export function startsAlphanumeric(text: string): boolean {
  // The Unicode expression takes long to compile, and opening a repository never needs it.
  return text < "\x80" ? /^[a-z\d]/i.test(text) : /^[\p{L}\p{N}]/u.test(text);
}

/** Before a delimiter, each pair of backslashes stands for one, and an odd one out makes the delimiter plain text. */
function splitAt(delimiter: string, text: string): string[] {
  if (delimiter === "\\") return text.split(delimiter);
  const pieces = text.split(delimiter);
  const names = [""];
  for (const piece of pieces.slice(0, -1)) {
    let end = piece.length;
    while (piece[end - 1] === "\\") end--;
    const slashes = piece.length - end;
    names[names.length - 1] += piece.slice(0, end + (slashes >> 1)) + (slashes % 2 === 1 ? delimiter : "");
    if (slashes % 2 === 0) names.push("");
  }
  names[names.length - 1] += pieces.at(-1);
  return names;
}

/** The path that a key stands for. Text that is a top-level name already is never split. */
export function pathOf(config: ConfigData, key: ConfigKey): ConfigPath {
  if (typeof key === "string") {
    if (key === "" || startsAlphanumeric(key) || key.startsWith("__") || Object.hasOwn(config, key)) return [key];
    const [delimiter] = key;
    return splitAt(delimiter, key.slice(delimiter.length));
  }
  if (!Array.isArray(key) || key.length === 0 || !key.every((step) => ["string", "number"].includes(typeof step))) {
    fail("InvalidArgument", "Cannot use the key: it must be text, or a list of one or more names and indexes");
  }
  return key;
}

/** A key for a message. */
export function describeKey(key: ConfigKey): string {
  return `"${typeof key === "string" ? key : key.join(".")}"`;
}

/** The position that a step names in a list, counting from the end if it is negative. */
function indexIn(list: readonly ConfigValue[], step: string | number): number | undefined {
  if (!/^[-+]?\d+$/.test(String(step))) return undefined;
  const index = Number(step) < 0 ? list.length + Number(step) : Number(step);
  return index >= 0 && index < list.length ? index : undefined;
}

function stepInto(value: ConfigValue | undefined, step: string | number): ConfigValue | undefined {
  if (isList(value)) return value[indexIn(value, step) ?? -1];
  return isMapping(value) ? own(value, String(step)) : undefined;
}

/** The value under a key, or undefined. */
export function lookUp(config: ConfigData, key: ConfigKey): ConfigValue | undefined {
  return pathOf(config, key).reduce(stepInto, config);
}

/** Tells whether a key has a value, or ends in a name that is a member of a list. */
export function contains(config: ConfigData, key: ConfigKey): boolean {
  const path = pathOf(config, key);
  const holder = path.slice(0, -1).reduce(stepInto, config);
  const last = path.at(-1)!;
  return stepInto(holder, last) !== undefined || (isList(holder) && typeof last === "string" && holder.includes(last));
}

/** The value under a key, which must be there. */
export function demand(config: ConfigData, key: ConfigKey): ConfigValue {
  return pathOf(config, key).reduce((holder: ConfigValue, step) => {
    const value = stepInto(holder, step);
    if (value !== undefined) return value;
    const hint = isMapping(holder) ? didYouMean(String(step), Object.keys(holder)) : "";
    return fail("MissingKey", `Cannot find ${describeKey(key)} in the configuration: there is no "${step}"${hint}`);
  }, config);
}

function replacedItem(list: readonly ConfigValue[], index: number, item: ConfigValue | undefined): ConfigValue {
  const copy = spelledLike(list, item === undefined ? list.toSpliced(index, 1) : list.with(index, item));
  if (item !== undefined) forgetFloat(copy, String(index));
  else for (let at = index; at < list.length; at++) copySpelling(copy, list, String(at), String(at + 1));
  return copy;
}

/** A copy of `holder` with another value at the end of the path, or with none. */
function replaced(holder: ConfigValue, path: ConfigPath, at: number, value: ConfigValue | undefined): ConfigValue {
  const step = path[at];
  const inner = stepInto(holder, step);
  const item = at === path.length - 1 ? value : replaced(inner ?? {}, path, at + 1, value);
  if (isMapping(holder)) {
    const copy = spelledLike(holder, { ...holder });
    forgetFloat(copy, String(step));
    if (item === undefined) delete copy[step];
    else setOwn(copy, String(step), item);
    return copy;
  }
  const index = isList(holder) ? indexIn(holder, step) : undefined;
  if (isList(holder) && index !== undefined) return replacedItem(holder, index, item);
  const reason = isList(holder) ? `has no item "${step}"` : `is ${describeType(holder)}, not a mapping`;
  fail("InvalidConfig", `Cannot set ${describeKey(path)}: ${describeKey(path.slice(0, at))} ${reason}`);
}

/** The configuration with a copy of a value under a key. Missing levels are made. */
export function withValue(config: ConfigData, key: ConfigKey, value: unknown): ConfigData {
  const path = pathOf(config, key);
  if (path.length > MAX_DEPTH) fail("LimitExceeded", `Cannot set a key of more than ${MAX_DEPTH} levels`);
  return deepFreeze(replaced(config, path, 0, copyValue(value, path.length)) as ConfigData);
}

/** The configuration without a key, which must be there. Levels that become empty stay. */
export function without(config: ConfigData, key: ConfigKey): ConfigData {
  demand(config, key);
  return deepFreeze(replaced(config, pathOf(config, key), 0, undefined) as ConfigData);
}

/** The configuration without some top-level names, whether or not it has them. */
export function omit(config: ConfigData, ...names: string[]): ConfigData {
  const kept = Object.entries(config).filter(([name]) => !names.includes(name));
  return deepFreeze(spelledLike(config, Object.fromEntries(kept)));
}
