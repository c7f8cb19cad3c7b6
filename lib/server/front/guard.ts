/** Decides who may ask, and by which address they know the server. */
import { createHash, timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { isSigned } from "../links.ts";
import { refusal } from "./refusal.ts";

/** The settings that say who is let in. */
export interface Access {
  /** The address to listen on. */
  readonly host: string;
  readonly token?: string;
  /** The address by which clients reach the server through a proxy, with a final slash. */
  readonly publicUrl?: string;
}

/** Whether a name or an address, an IPv6 one in brackets or not, can only mean this machine. */
export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.(25[0-5]|2[0-4]\d|1?\d?\d)){3}|::1|\[::1\])$/i.test(host);
}

function digestOf(text: string): Uint8Array {
  return createHash("sha256").update(text).digest();
}

/** Gives a test of whether a request has the token, or reads a signed address. */
export function tokenGuard({ token }: Access, linkKey: string): (request: IncomingMessage) => boolean {
  if (token === undefined) return () => true;
  const wanted = digestOf(token);
  return ({ headers, method, url }) => {
    const given = /^Bearer +(\S+)$/i.exec(headers.authorization ?? "")?.[1];
    if (given !== undefined && timingSafeEqual(digestOf(given), wanted)) return true;
    return (method === "GET" || method === "HEAD") && isSigned(linkKey, url!);
  };
}

/** The server's address as this client knows it, with a final slash. */
export function baseOf({ host, token, publicUrl }: Access, { headers }: IncomingMessage): string {
  const name = /^([\w.-]+|\[[\da-f:.]+\])(:\d{1,5})?$/i.exec(headers.host ?? "")?.[1];
  if (name === undefined) throw refusal(400, "InvalidArgument", "The request has no valid Host header");
  // Any web page can point a name of its own at this machine, and would then be allowed to read the answers.
  const isOpenToPages = token === undefined && isLoopback(host);
  if (isOpenToPages && !isLoopback(name) && !(publicUrl && name.toLowerCase() === new URL(publicUrl).hostname)) {
    throw refusal(403, "PermissionDenied", `This server is not known as "${name}": start it with --public-url`);
  }
  return publicUrl ?? `http://${headers.host}/`;
}
