/** Talks to the server. Addresses are relative, so the page also works below a proxy's prefix. */
import { type Fields, queryText } from "./address.ts";

export interface Client {
  readonly token: string;
  /** Fires when the view is left, which stops its work on the server. */
  readonly signal?: AbortSignal;
  /** Recent slow answers, by their address. */
  readonly recent: Map<string, unknown>;
  onRefusal(): void;
}

export async function askServer(client: Client, path: string, fields: Fields = {}): Promise<Response> {
  const headers: HeadersInit = client.token ? { authorization: `Bearer ${client.token}` } : {};
  const response = await fetch(`page/${path}${queryText(fields)}`, { headers, signal: client.signal }).catch(() => {
    throw new Error("Cannot reach the server");
  });
  if (response.ok) return response;
  if (response.status === 401) client.onRefusal();
  const detail = (await response.json().catch(() => undefined))?.detail;
  throw new Error(typeof detail === "string" ? detail : `The server answered with status ${response.status}`);
}

export async function askJson<A>(client: Client, path: string, fields?: Fields): Promise<A> {
  return (await askServer(client, path, fields)).json();
}

/** Keeps an answer for a minute, so that turning a page or coming back does not repeat slow work. */
export async function askRarely<A>(client: Client, path: string, fields: Fields = {}): Promise<A> {
  const key = path + queryText(fields);
  if (!client.recent.has(key)) {
    client.recent.set(key, await askJson(client, path, fields));
    setTimeout(() => client.recent.delete(key), 60_000);
  }
  return client.recent.get(key) as A;
}

export function datasetPath(id: string, ...rest: (string | undefined)[]): string {
  return ["dataset", id, ...rest].filter((part) => part !== undefined).map(encodeURIComponent).join("/");
}

/** The token that this tab keeps, after storing a new one. A browser may forbid storage. */
export function keptToken(token?: string): string {
  try {
    if (token !== undefined) sessionStorage.setItem(`token ${location.pathname}`, token);
    return sessionStorage.getItem(`token ${location.pathname}`) ?? "";
  } catch {
    return token ?? "";
  }
}
