/** Runs a route, and sends its reply to the front. */
import type { Butler } from "../../butler/session.ts";
import { encodeError } from "../../remote/wire/server_errors.ts";
import { checkAborted, toButlerError } from "../../result/mod.ts";
import { signPath } from "../links.ts";
import { encodeFrame, type FromWorker, type Order, type Setup } from "../messages.ts";
import type { Reply } from "../route.ts";
import { ROUTES } from "../routes.ts";

const SMALLEST_PART = 32 << 10;
// Any pipe takes this much at once.
const LARGEST_QUICK_WRITE = 16 << 10;
const DECODER = new TextDecoder();

/** A write that may have to wait leaves the event loop free, so that an SQLite cursor can give up its lock. */
export async function send(message: FromWorker, payload?: Uint8Array | string): Promise<void> {
  let rest = encodeFrame(message, payload);
  const isQuick = rest.length <= LARGEST_QUICK_WRITE;
  while (rest.length > 0) rest = rest.subarray(isQuick ? Deno.stdout.writeSync(rest) : await Deno.stdout.write(rest));
}

async function sendReply({ body, ...head }: Reply, signal: AbortSignal): Promise<void> {
  if (body === undefined || typeof body === "string" || body instanceof Uint8Array) {
    return await send({ type: "part", hasMore: false, ...head }, body);
  }
  let pending = "";
  for await (const piece of body) {
    checkAborted(signal);
    if ((pending += piece).length < SMALLEST_PART) continue;
    await send({ type: "part", hasMore: true, ...head }, pending);
    [pending, head] = ["", {}];
  }
  await send({ type: "part", hasMore: false, ...head }, pending);
}

/** The last frame that it sends is a part with no more to come, or a failure. */
export async function answer(
  butler: Butler,
  { linkKey }: Setup,
  { route, params, query, base }: Order,
  body: Uint8Array,
  signal: AbortSignal,
): Promise<void> {
  const sign = (path: string): string => {
    const rooted = path.replace(/^\/?/, "/");
    return base + (linkKey === undefined ? rooted : signPath(linkKey, rooted)).slice(1);
  };
  try {
    const call = { butler, params, query: new URLSearchParams(query), body: DECODER.decode(body), base, sign, signal };
    await sendReply(await ROUTES[route].answer(call), signal);
  } catch (thrown) {
    await send({ type: "failure", error: encodeError(toButlerError(thrown), butler.universe) });
  }
}
