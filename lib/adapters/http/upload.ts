import { collect, type Content, failOn, temporaryName, type WriteRequest } from "../../resource/port.ts";
import { child, dirname, plainPath } from "../../uri/mod.ts";
import { certificates } from "./credentials.ts";
import { ask, failFrom, failWith, isSigned, type Job, urlOf } from "./session.ts";
import { erase, makeFolder, speaksDav, stat } from "./webdav.ts";

/** Streams a body of stated length. Object stores insist on the length, and `fetch` cannot send it with a stream. */
async function putSized(job: Job, content: Content, headers: Record<string, string>): Promise<number> {
  const url = urlOf(job.uri);
  const { request } = url.startsWith("https:") ? await import("node:https") : await import("node:http");
  const { pipeline } = await import("node:stream/promises");
  const reply = Promise.withResolvers<number>();
  const outgoing = request(url, { method: "PUT", headers, ca: certificates(job.session.variable).caCerts });
  outgoing.on("response", (incoming) => reply.resolve(incoming.resume().statusCode ?? 0)).on("error", reply.reject);
  try {
    // A refusal may come before the body is through, and then it is the answer.
    return await Promise.race([reply.promise, pipeline(content, outgoing).then(() => reply.promise)]);
  } catch (thrown) {
    return failFrom(thrown, job);
  } finally {
    if (!outgoing.writableFinished) outgoing.destroy();
  }
}

/** One PUT to the final name, for a server that has no way to rename. */
async function putDirectly(job: Job, content: Content, { overwrite, size }: WriteRequest): Promise<void> {
  const signed = isSigned(job.uri);
  // Many plain servers ignore the condition below.
  if (!overwrite && !signed && await stat(job)) failOn("AlreadyExists", job.action, job.uri);
  const headers: Record<string, string> = overwrite ? {} : { "if-none-match": "*" };
  const status = signed && size !== undefined && !(content instanceof Uint8Array)
    ? await putSized(job, content, { ...headers, "content-length": String(size) })
    : (await ask(job, { method: "PUT", headers, body: signed ? await collect(content) : content })).status;
  if (status < 200 || status >= 300) failWith(status, job);
}

async function putInFolder(job: Job, url: string, content: Content): Promise<void> {
  // A stream can be sent only once, so an empty PUT first finds out about a missing folder or a redirect.
  const first = content instanceof Uint8Array ? { body: content } : { body: "", redirect: "manual" as const };
  let reply = await ask(job, { method: "PUT", url, ...first });
  if (reply.status === 409 || reply.status === 404) {
    await makeFolder(job, dirname(job.uri));
    reply = await ask(job, { method: "PUT", url, ...first });
  }
  if (first.redirect && reply.status < 400) {
    const location = reply.ok ? url : new URL(reply.headers.get("location") ?? url, url).href;
    reply = await ask(job, { method: "PUT", url: location, body: content, redirect: "manual" });
  }
  if (!reply.ok) failWith(reply.status, job);
}

/** Some servers, WsgiDAV among them, cut the destination of a move at `?` or `;`, and would replace another file. */
async function putUnderOwnName(job: Job, content: Content, request: WriteRequest): Promise<void> {
  await makeFolder(job, dirname(job.uri));
  await putDirectly(job, content, request);
}

/** Stores a file. With WebDAV it goes to a temporary name first, so that an upload that is cut off shows nowhere. */
export async function upload(job: Job, content: Content, request: WriteRequest): Promise<void> {
  if (!await speaksDav(job)) return await putDirectly(job, content, request);
  // A move onto a folder would erase the folder.
  const present = await stat(job);
  if (present?.isDir) failOn("Io", job.action, job.uri, "it is a folder");
  if (present && !request.overwrite) failOn("AlreadyExists", job.action, job.uri);
  if (/[?;]/.test(plainPath(job.uri))) return await putUnderOwnName(job, content, request);
  const temporary = child(dirname(job.uri), temporaryName());
  const { origin, pathname } = new URL(urlOf(job.uri));
  const headers = { destination: origin + pathname, overwrite: request.overwrite ? "T" : "F" };
  try {
    await putInFolder(job, urlOf(temporary), content);
    const { status } = await ask(job, { method: "MOVE", url: urlOf(temporary), headers });
    if (status !== 201 && status !== 204 && status !== 200) failWith(status, job);
  } catch (thrown) {
    await erase({ ...job, uri: temporary }).catch(() => {});
    throw thrown;
  }
}
