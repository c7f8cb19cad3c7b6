/** Builds values from js-yaml's events. Building them here gives PyYAML's types, and bounds what aliases expand to. */
import {
  type AliasEvent,
  type Event,
  EVENT_ID,
  getScalarValue,
  type MappingEvent,
  parseEvents,
  SCALAR_STYLE,
  type ScalarEvent,
  type SequenceEvent,
  YAMLException,
} from "npm:js-yaml@5.6.0";
import { type ErrorKind, fail, isButlerError, messageOf } from "../result/mod.ts";
import { asFloat, describePosition, describeType, isPlainObject, markedFloat, MAX_DEPTH, setOwn } from "./data.ts";
import { looksFloat, readBoolean, readFloat, readInteger, readPlainScalar, readTimestamp } from "./yaml_scalars.ts";

/** Readers of custom tags, such as "!uuid". Each gets a scalar's text, or the finished list or mapping. */
export type YamlTags = Readonly<Record<string, (value: unknown) => unknown>>;

/** How to read YAML. */
export interface ParseYamlOptions {
  /** The file's name, for messages. */
  readonly source?: string;
  /** The custom tags that the document may use. Any other is refused. */
  readonly tags?: YamlTags;
  /** Gives a `Map` for a mapping with keys that are not text. Without it, such keys become text. */
  readonly typedKeys?: boolean;
  /** Gives a whole float, such as `30.0`, as `asFloat` marks it, unless it is a key. */
  readonly markFloats?: boolean;
  /** Gives every untagged scalar as the text that was written, so that a password such as `0123` stays itself. */
  readonly scalarsAsText?: boolean;
  /** The kind of error that a malformed document gives: `CorruptData` unless set. */
  readonly errorKind?: ErrorKind;
}

/** Aliases may add this many values to a document, or a hundred times its own number if that is more. */
const MAX_ALIASED_VALUES = 1_000_000;

const MERGE = Symbol("<<");

const STANDARD_SCALARS = new Map<string, (text: string) => unknown>([
  ["!!str", (text) => text],
  ["!!null", () => null],
  ["!!bool", readBoolean],
  ["!!int", readInteger],
  ["!!float", readFloat],
  ["!!timestamp", readTimestamp],
  ["!!binary", (text) => Uint8Array.fromBase64(text)],
]);

interface Anchored {
  readonly value: unknown;
  readonly size: number;
  readonly height: number;
}

interface Reader {
  readonly text: string;
  readonly events: readonly Event[];
  readonly options: ParseYamlOptions;
  /** An anchor whose value is still being read maps to null. */
  readonly anchors: Map<string, Anchored | null>;
  next: number;
  /** Where the value being read starts, for messages. */
  offset: number;
  /** How many values the aliases so far stand for. */
  aliased: number;
  /** The greatest depth reached within the value being read. */
  deepest: number;
}

function readAlias(reader: Reader, event: AliasEvent, depth: number): unknown {
  const name = reader.text.slice(event.anchorStart, event.anchorEnd);
  const target = reader.anchors.get(name);
  reader.offset = event.anchorStart - 1;
  if (target === undefined) throw new Error(`the alias "*${name}" has no anchor`);
  if (target === null) throw new Error(`the alias "*${name}" is inside its own anchor`);
  reader.aliased += target.size;
  const limit = Math.max(MAX_ALIASED_VALUES, reader.events.length * 100);
  if (reader.aliased > limit) fail("LimitExceeded", `its aliases expand to more than ${limit} values`);
  reach(reader, depth + target.height);
  return target.value;
}

function reach(reader: Reader, depth: number): void {
  if (depth > MAX_DEPTH) fail("LimitExceeded", `it nests more than ${MAX_DEPTH} levels deep`);
  if (depth > reader.deepest) reader.deepest = depth;
}

function readSequence(reader: Reader, depth: number): unknown[] {
  const items: unknown[] = [];
  while (reader.events[reader.next].type !== EVENT_ID.POP) items.push(readNode(reader, depth));
  reader.next++;
  return items;
}

function readKey(reader: Reader, depth: number): unknown {
  const event = reader.events[reader.next];
  const key = readNode(reader, depth);
  if (key === "<<" && event.type === EVENT_ID.SCALAR && event.style === SCALAR_STYLE.PLAIN) return MERGE;
  if (isPlainObject(key) && markedFloat(key) !== undefined) return markedFloat(key);
  if (event.type === EVENT_ID.MAPPING || Array.isArray(key) || isPlainObject(key)) {
    throw new Error(`${describeType(key)} cannot be a key`);
  }
  return key;
}

/** The pairs that `<<` brings in. Later pairs win, so the first of several mappings comes last. */
function mergedPairs(value: unknown): [unknown, unknown][] {
  return (Array.isArray(value) ? value.toReversed() : [value]).flatMap((mapping): [unknown, unknown][] => {
    if (mapping instanceof Map) return [...mapping];
    if (isPlainObject(mapping)) return Object.entries(mapping);
    throw new Error(`"<<" merges mappings, not ${describeType(mapping)}`);
  });
}

/** Finishes a mapping once it turns out to have a merge key or a key that is not text. */
function readUnusualMapping(reader: Reader, depth: number, start: Record<string, unknown>, key: unknown): unknown {
  const own: [unknown, unknown][] = Object.entries(start);
  const merged: [unknown, unknown][][] = [];
  for (;; key = readKey(reader, depth)) {
    const value = readNode(reader, depth);
    if (key === MERGE) merged.push(mergedPairs(value));
    else own.push([key, value]);
    if (reader.events[reader.next].type === EVENT_ID.POP) break;
  }
  reader.next++;
  const pairs = merged.flat().concat(own);
  if (reader.options.typedKeys && pairs.some(([name]) => typeof name !== "string")) return new Map(pairs);
  return Object.fromEntries(pairs.map(([name, value]) => [String(name), value]));
}

function readMapping(reader: Reader, depth: number): unknown {
  const mapping: Record<string, unknown> = {};
  while (reader.events[reader.next].type !== EVENT_ID.POP) {
    const key = readKey(reader, depth);
    if (typeof key !== "string") return readUnusualMapping(reader, depth, mapping, key);
    setOwn(mapping, key, readNode(reader, depth));
  }
  reader.next++;
  return mapping;
}

function applyTag(tag: string, value: unknown, tags: YamlTags = {}): unknown {
  if (Object.hasOwn(tags, tag)) return tags[tag](value);
  if (typeof value === "string") {
    const read = tag === "!" ? readPlainScalar : STANDARD_SCALARS.get(tag);
    if (read !== undefined) return read(value);
  } else if (Array.isArray(value)) {
    if (tag === "!!seq" || tag === "!") return value;
    if (tag === "!!omap" || tag === "!!pairs") return value.flatMap(mergedPairs);
  } else {
    if (tag === "!!map" || tag === "!") return value;
    if (tag === "!!set") return new Set(mergedPairs(value).map(([member]) => member));
  }
  throw new Error(`the tag "${tag}" is not known for ${describeType(value)}`);
}

function readContent(reader: Reader, event: ScalarEvent | SequenceEvent | MappingEvent, depth: number): unknown {
  let value: unknown;
  if (event.type === EVENT_ID.SCALAR) {
    if (event.valueStart >= 0) reader.offset = event.valueStart;
    const text = getScalarValue(reader.text, event);
    const isPlain = event.style === SCALAR_STYLE.PLAIN && event.tagStart < 0;
    value = isPlain && !reader.options.scalarsAsText ? readPlainScalar(text) : text;
    if (reader.options.markFloats && Number.isInteger(value) && looksFloat(text)) value = asFloat(value as number);
  } else {
    reader.offset = event.start;
    reach(reader, depth + 1);
    value = event.type === EVENT_ID.SEQUENCE ? readSequence(reader, depth + 1) : readMapping(reader, depth + 1);
  }
  if (event.tagStart < 0) return value;
  reader.offset = event.tagStart;
  const tag = reader.text.slice(event.tagStart, event.tagEnd);
  const shortTag = tag[1] === "<" ? tag.slice(2, -1).replace("tag:yaml.org,2002:", "!!") : tag;
  value = applyTag(shortTag, value, reader.options.tags);
  return reader.options.markFloats && shortTag === "!!float" ? asFloat(value as number) : value;
}

function readNode(reader: Reader, depth: number): unknown {
  const event = reader.events[reader.next++] as ScalarEvent | SequenceEvent | MappingEvent | AliasEvent;
  if (event.type === EVENT_ID.ALIAS) return readAlias(reader, event, depth);
  if (event.anchorStart < 0) return readContent(reader, event, depth);
  const name = reader.text.slice(event.anchorStart, event.anchorEnd);
  const { next, aliased, deepest } = reader;
  reader.anchors.set(name, null);
  reader.deepest = depth;
  const value = readContent(reader, event, depth);
  const size = reader.next - next + 1 + reader.aliased - aliased;
  reader.anchors.set(name, { value, size, height: reader.deepest - depth });
  reader.deepest = Math.max(deepest, reader.deepest);
  return value;
}

function refuse(text: string, offset: number, thrown: unknown, options: ParseYamlOptions): never {
  const place = describePosition(text, offset, options.source, "YAML");
  const malformed = options.errorKind ?? "CorruptData";
  if (!(thrown instanceof YAMLException)) {
    fail(isButlerError(thrown) ? thrown.kind : malformed, `Cannot read ${place}: ${messageOf(thrown)}`, thrown);
  }
  if (/maxDepth/.test(thrown.reason)) {
    fail("LimitExceeded", `Cannot read ${place}: it nests more than ${MAX_DEPTH} levels deep`);
  }
  // js-yaml's own error is left out as the cause: it quotes nearby lines, which may hold a password.
  fail(malformed, `Cannot read ${place}: ${thrown.reason}`);
}

/**
 * Reads one YAML document; an empty one is null. Integers past 2^53 are bigints, `!!binary` is a `Uint8Array`, `!!set`
 * a `Set`, and dates are `Temporal.PlainDate`, `PlainDateTime` or `Instant`. The last of two equal keys wins.
 */
export function parseYaml(document: string, options: ParseYamlOptions = {}): unknown {
  const text = document.charCodeAt(0) === 0xfeff ? document.slice(1) : document;
  let events: Event[];
  try {
    events = parseEvents(text, { maxDepth: MAX_DEPTH + 2 });
  } catch (thrown) {
    refuse(text, thrown instanceof YAMLException ? thrown.mark?.position ?? 0 : 0, thrown, options);
  }
  if (events.length === 0) return null;
  const reader: Reader = { text, events, options, anchors: new Map(), next: 1, offset: 0, aliased: 0, deepest: 0 };
  try {
    const value = readNode(reader, 0);
    if (reader.next + 1 < events.length) throw new Error("a second document follows; only one is allowed");
    return value;
  } catch (thrown) {
    refuse(text, reader.offset, thrown, options);
  }
}
