import { collect, failOn, type FolderEntry, type ResourceInfo } from "../../resource/port.ts";
import { isRoot, namesIn, parent, unescapePath, type Uri } from "../../uri/mod.ts";
import { bodyOf, probe } from "./download.ts";
import { ask, failWith, isSigned, type Job, send, urlOf } from "./session.ts";

interface Properties {
  readonly resourcetype?: { readonly collection?: unknown } | "";
  readonly getcontentlength?: string;
  readonly getlastmodified?: string;
}

interface Multistatus {
  readonly multistatus?: {
    readonly response?: readonly { href?: string; propstat?: readonly { status?: string; prop?: Properties }[] }[];
  };
}

const WANTED = `<?xml version="1.0" encoding="utf-8"?><propfind xmlns="DAV:"><prop>` +
  `<resourcetype/><getcontentlength/><getlastmodified/></prop></propfind>`;

function namesOf(href: string, base: string): string[] {
  return namesIn(new URL(href, base).pathname).map(unescapePath);
}

/** The resource (named "") and, at depth 1, its entries; or the status, if the server gave no such answer. */
async function properties(job: Job, depth: "0" | "1"): Promise<FolderEntry[] | number> {
  const reply = await send(job, { method: "PROPFIND", headers: { depth, "content-type": "text/xml" }, body: WANTED });
  if (reply.status !== 207) {
    await reply.body?.cancel();
    return reply.status;
  }
  const text = new TextDecoder().decode(await collect(bodyOf(job, reply)));
  const { XMLParser } = await import("npm:fast-xml-parser@5.12.1");
  const isArray = (name: string): boolean => name === "response" || name === "propstat";
  const ownDepth = namesOf(reply.url, reply.url).length;
  try {
    const { multistatus }: Multistatus = new XMLParser({ removeNSPrefix: true, parseTagValue: false, isArray }).parse(
      text,
      true,
    );
    return multistatus!.response!.flatMap(({ href = "", propstat = [] }) => {
      const found = propstat.find(({ status }) => status?.includes(" 200"))?.prop;
      const name = namesOf(href, reply.url).slice(ownDepth).join("/");
      // A name that could lead out of the folder is no entry of it.
      if (found === undefined || name.includes("/") || name === "..") return [];
      const isDir = typeof found.resourcetype === "object" && "collection" in found.resourcetype;
      const modified = Date.parse(found.getlastmodified ?? "") || undefined;
      return [{ name, isDir, size: isDir ? 0 : Number(found.getcontentlength) || 0, modified }];
    });
  } catch (thrown) {
    failOn("Io", job.action, job.uri, "the server's listing is not WebDAV's XML", thrown);
  }
}

/** Whether the resource's server speaks WebDAV. */
export async function speaksDav(job: Job): Promise<boolean> {
  const { session: { speaksDav: known }, uri } = job;
  if (isSigned(uri)) return false;
  if (known.has(uri.netloc)) return known.get(uri.netloc)!;
  // Some servers answer only for what exists, and some offer WebDAV only below a prefix.
  for (let at = uri;; at = parent(at)) {
    const { status, headers } = await ask({ ...job, uri: at }, { method: "OPTIONS" });
    if (status === 401 || (status >= 500 && status !== 501)) failWith(status, job);
    if (status === 404 && !isRoot(at)) continue;
    if (headers.has("dav")) known.set(uri.netloc, true);
    return headers.has("dav");
  }
}

/** Describes a resource. Only WebDAV can tell a folder from a file, so it is tried first. */
export async function stat(job: Job): Promise<ResourceInfo | undefined> {
  const found = isSigned(job.uri) ? 0 : await properties(job, "0");
  if (typeof found === "number") {
    return found === 404 && job.session.speaksDav.get(job.uri.netloc) ? undefined : await probe(job);
  }
  job.session.speaksDav.set(job.uri.netloc, true);
  if (found.length === 0 || (job.uri.dirLike && !found[0].isDir)) return undefined;
  const { name: _, ...info } = found[0];
  return info;
}

/** Lists a folder. */
export async function list(job: Job): Promise<FolderEntry[]> {
  const found = await properties(job, "1");
  if (typeof found !== "number") return found.filter(({ name }) => name !== "");
  if (found === 401 || found === 403) failWith(found, job);
  if (!await speaksDav(job)) failOn("Unsupported", job.action, job.uri, "the server does not speak WebDAV");
  return found === 404 ? [] : failWith(found, job);
}

/** Makes a folder and those above it. */
export async function makeFolder(job: Job, folder: Uri): Promise<void> {
  const make = async (): Promise<number> => (await ask(job, { method: "MKCOL", url: urlOf(folder) })).status;
  let status = await make();
  if ((status === 409 || status === 404) && !isRoot(folder)) {
    await makeFolder(job, parent(folder));
    status = await make();
  }
  // A refusal is fine if the folder is there: it always was, or another writer made it just now.
  if (status === 201 || (await stat({ ...job, uri: folder }))?.isDir) return;
  if (status === 405) failOn("Io", job.action, job.uri, "a file is where its path needs a folder");
  failWith(status, job);
}

/** Sends DELETE. On a folder, WebDAV takes everything below it too: callers check first. */
export async function erase(job: Job): Promise<void> {
  const { status } = await ask(job, { method: "DELETE" });
  if (![200, 202, 204, 404, 410].includes(status)) failWith(status, job);
}
