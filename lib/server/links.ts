/** Addresses that work for a while without the token. */
import { createHmac, timingSafeEqual } from "node:crypto";
import { LINK_SECONDS } from "./limits.ts";

const ENCODER = new TextEncoder();

/** Covers the path and every parameter, however a client has escaped them. */
function signatureOf(key: string, path: string, query: URLSearchParams): string {
  const signed = [...query].filter(([name]) => name !== "signature");
  return createHmac("sha256", key).update(JSON.stringify([path, signed])).digest("hex");
}

/** Adds an expiry time and a signature to a path such as `/v1/thing?part=a`. */
export function signPath(key: string, target: string, now: number = Date.now()): string {
  const [path, search] = splitTarget(target);
  const query = new URLSearchParams(search);
  query.append("expires", String(Math.ceil(now / 1000) + LINK_SECONDS));
  query.append("signature", signatureOf(key, path, query));
  return `${path}?${query}`;
}

/** Whether `signPath` made this, unchanged, and it has not expired. */
export function isSigned(key: string, target: string, now: number = Date.now()): boolean {
  const [path, search] = splitTarget(target);
  const query = new URLSearchParams(search);
  const given = ENCODER.encode(query.get("signature") ?? "");
  const wanted = ENCODER.encode(signatureOf(key, path, query));
  return given.length === wanted.length && timingSafeEqual(given, wanted) && Number(query.get("expires")) * 1000 >= now;
}

/** What stands before the `?`, and what after. */
export function splitTarget(target: string): [path: string, search: string] {
  const at = target.indexOf("?");
  return at < 0 ? [target, ""] : [target.slice(0, at), target.slice(at + 1)];
}
