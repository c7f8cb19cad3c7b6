/** The UUIDs of datasets. */
import { createHash } from "../text/hash.ts";
import type { DataId } from "../dimensions/data_id.ts";
import { fail } from "../result/mod.ts";

/**
 * How a new dataset gets its UUID: a fresh time-ordered one, or one computed from its type and data ID, with or
 * without its run. Computed ones are the same in every repository, and the same as the reference's.
 */
export type IdGeneration = "unique" | "dataId" | "dataIdAndRun";

const UUID = /^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
const NAMESPACE = "840b31d905cd5161b2c800d32b280d0f";

function hyphenate(hex: string): string {
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-${hex.slice(12, 16)}-${hex.slice(16, 20)}-${hex.slice(20, 32)}`;
}

/** Tells whether text is a UUID with hyphens, which the name of a dataset type never is. */
export function isUuid(text: string): boolean {
  return UUID.test(text);
}

/** A UUID, written with hyphens or without, in lower case with hyphens. */
export function toUuid(text: string): string {
  if (typeof text === "string" && isUuid(text)) return text.toLowerCase();
  if (/^[0-9a-f]{32}$/i.test(text)) return hyphenate(text.toLowerCase());
  return fail("InvalidArgument", `"${text}" is not a UUID`);
}

/** A version 7 UUID: the time, then the tail of a random one. */
export function timeOrderedUuid(milliseconds: number, random: string): string {
  const time = milliseconds.toString(16).padStart(12, "0");
  return `${time.slice(0, 8)}-${time.slice(8)}-7${random.slice(15)}`;
}

/** The version 5 UUID of a dataset type and the required values of a data ID, and of a run if one is given. */
export function computedUuid(type: string, required: DataId, run?: string): string {
  const values = Object.keys(required).sort().map((name) => `${name}=${required[name]}`);
  return nameUuid([`dataset_type=${type}`, ...(run === undefined ? [] : [`run=${run}`]), ...values].join(","));
}

/** The version 5 UUID of a text, in the Butler's namespace. */
export function nameUuid(name: string): string {
  const digest = createHash("sha1").update(NAMESPACE, "hex").update(name).digest();
  digest[6] = digest[6] & 0x0f | 0x50;
  digest[8] = digest[8] & 0x3f | 0x80;
  return hyphenate(digest.toString("hex"));
}
