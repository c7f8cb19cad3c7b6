/** Times, timespans, regions and UUIDs, as export files tag them. */
import { toUuid } from "../../datasets/ids.ts";
import { decodeRegion, encodeRegion, type Region, regionClassName } from "../../sky/mod.ts";
import { createHash } from "../../text/hash.ts";
import { tagged, type YamlTags } from "../../text/yaml.ts";
import {
  EMPTY_TIMESPAN,
  formatTime,
  isEmptyTimespan,
  MAX_TIME,
  MIN_TIME,
  parseTime,
  type Timespan,
  toTimespan,
} from "../../time/mod.ts";
import { asMapping, asText, misshapen } from "./shape.ts";

const TIME_TAG = "!butler_time/tai/iso";
const TIMESPAN_TAG = "!lsst.daf.butler.Timespan";
const REGION_CLASSES = ["ConvexPolygon", "Ellipse", "Circle", "Box", "UnionRegion", "IntersectionRegion"];
const INTEGER_ID_NAMESPACE = "4d4851f428904d4187795f38a3f5062b";

// The reference writes this Python object for each bound of a record's empty timespan, and cannot read it back.
const EMPTY_BOUND_TAG = "!!python/object/apply:lsst.daf.butler._timespan._SpecialTimespanBound";
const EMPTY_BOUND = Symbol("empty");

function readBound(value: unknown): bigint | null {
  if (value === null || typeof value === "bigint") return value;
  // The earliest files have YAML's own timestamps, in UTC.
  if (value instanceof Temporal.PlainDateTime || value instanceof Temporal.Instant) {
    return parseTime(value.toString(), { scale: "utc" });
  }
  return misshapen("each end of a timespan", "a time or null", value);
}

/** The timespan between two bounds of a file. */
export function readTimespan(begin: unknown, end: unknown): Timespan {
  if (begin === EMPTY_BOUND || end === EMPTY_BOUND) return EMPTY_TIMESPAN;
  return toTimespan({ begin: readBound(begin), end: readBound(end) });
}

function readTaggedTimespan(value: unknown): Timespan {
  if (value === "EMPTY") return EMPTY_TIMESPAN;
  const { begin, end } = asMapping(value, "a timespan");
  return readTimespan(begin, end);
}

function readRegion(value: unknown): Region {
  return decodeRegion(Uint8Array.fromHex(asText(asMapping(value, "a region").encoded, '"encoded"')));
}

/** The tags that an export file may use. */
export const EXPORT_TAGS: YamlTags = {
  "!uuid": (value) => toUuid(asText(value, "a UUID")),
  [TIME_TAG]: (value) => parseTime(asText(value, "a time"), { format: "iso", scale: "tai" }),
  [TIMESPAN_TAG]: readTaggedTimespan,
  [EMPTY_BOUND_TAG]: () => EMPTY_BOUND,
  ...Object.fromEntries(REGION_CLASSES.map((name) => [`lsst.sphgeom.${name}`, readRegion])),
};

/** A dataset's UUID. Old files number their datasets; a number stands for the version 3 UUID that the reference gives. */
export function readDatasetId(value: unknown): string {
  if (typeof value === "string") return toUuid(value);
  if (!Number.isInteger(value) && typeof value !== "bigint") misshapen("a dataset ID", "a UUID or a number", value);
  const digest = createHash("md5").update(INTEGER_ID_NAMESPACE, "hex").update(String(value)).digest();
  digest[6] = digest[6] & 0x0f | 0x30;
  digest[8] = digest[8] & 0x3f | 0x80;
  return toUuid(digest.toString("hex"));
}

export function uuidNode(id: string): unknown {
  return tagged("!uuid", id);
}

/** The bounds of a timespan that is not empty; an open one is null. */
export function boundNodes({ begin, end }: Timespan): { begin: unknown; end: unknown } {
  const node = (time: bigint): unknown => tagged(TIME_TAG, formatTime(time, { format: "iso" }));
  return { begin: begin === MIN_TIME ? null : node(begin), end: end === MAX_TIME ? null : node(end) };
}

export function timespanNode(timespan: Timespan): unknown {
  return tagged(TIMESPAN_TAG, isEmptyTimespan(timespan) ? "EMPTY" : boundNodes(timespan));
}

export function regionNode(region: Region): unknown {
  return tagged(`!<${regionClassName(region)}>`, { encoded: encodeRegion(region).toHex() });
}
