import { fail } from "../result/mod.ts";
import { describeType, floatText, isPlainObject, isWrittenAsInteger, markedFloat, MAX_DEPTH } from "./data.ts";

/** How to write JSON. */
export interface FormatJsonOptions {
  /** Puts each item on its own line, indented by this many spaces a level. */
  readonly indent?: number;
  /** Writes the keys of every mapping in order, and not as they come. */
  readonly sortKeys?: boolean;
  /** Puts a space after each comma and colon, as Python does by default. */
  readonly spaced?: boolean;
  /** Escapes every character outside ASCII, as Python does by default. */
  readonly ascii?: boolean;
}

function jsonFloatText(value: number): string {
  return Number.isFinite(value) ? floatText(value) : String(value);
}

function enclose(brackets: string, items: readonly string[], depth: number, options: FormatJsonOptions): string {
  if (items.length === 0) return brackets;
  if (options.indent === undefined) return brackets[0] + items.join(options.spaced ? ", " : ",") + brackets[1];
  const outer = `\n${" ".repeat(options.indent * depth)}`;
  const inner = outer + " ".repeat(options.indent);
  return brackets[0] + inner + items.join(`,${inner}`) + outer + brackets[1];
}

function valueText(value: unknown, depth: number, options: FormatJsonOptions): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "number") return isWrittenAsInteger(value) ? String(value) : jsonFloatText(value);
  if (typeof value === "boolean" || typeof value === "bigint") return String(value);
  if (value === null || value === undefined) return "null";
  const float = markedFloat(value);
  if (float !== undefined) return jsonFloatText(float);
  if (depth >= MAX_DEPTH) {
    fail("LimitExceeded", `Cannot write JSON: the value contains itself, or nests more than ${MAX_DEPTH} levels deep`);
  }
  if (Array.isArray(value)) {
    return enclose("[]", Array.from(value, (item) => valueText(item, depth + 1, options)), depth, options);
  }
  if (!isPlainObject(value) && !(value instanceof Map)) {
    fail("InvalidArgument", `Cannot write JSON: ${describeType(value)} has no JSON form`);
  }
  const pairs: [unknown, unknown][] = value instanceof Map ? [...value] : Object.entries(value);
  if (options.sortKeys) pairs.sort(([a], [b]) => (a as string) < (b as string) ? -1 : 1);
  const colon = options.spaced || options.indent !== undefined ? ": " : ":";
  const members: string[] = [];
  for (const [key, item] of pairs) {
    if (typeof key === "object" && key !== null) {
      fail("InvalidArgument", `Cannot write JSON: ${describeType(key)} cannot be a key`);
    }
    if (item !== undefined) members.push(JSON.stringify(String(key)) + colon + valueText(item, depth + 1, options));
  }
  return enclose("{}", members, depth, options);
}

/** Writes JSON that `parseJson` and Python read as the same value. Properties that are undefined are left out. */
export function formatJson(value: unknown, options: FormatJsonOptions = {}): string {
  const text = valueText(value, 0, options);
  if (!options.ascii) return text;
  return text.replace(/[\x7f-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
