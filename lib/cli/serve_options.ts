/** Checks the options of `serve`, before anything listens. */
import { variable } from "../adapters/environment.ts";
import * as Resource from "../api/resource.ts";
import { fail, run } from "../result/mod.ts";
import { isLoopback } from "../server/front/guard.ts";
import type { ServeOptions } from "../server/serve.ts";
import type { Context } from "./context.ts";
import { type Input, typedName } from "./definition.ts";
import type { SERVE } from "./definitions/serve.ts";
import { UsageError } from "./exit.ts";

const TOKEN_VARIABLE = "BUTLER_SERVER_TOKEN";
const RANGES = { port: [0, 65535], workers: [1, 256], maxQueries: [1, 256], timeout: [1, 86400] } as const;

/** An empty token is refused, because it would otherwise open a server that was meant to be guarded. */
async function readToken(file: string | undefined, access: Context["access"]): Promise<string | undefined> {
  const text = file === undefined
    ? access.env?.[TOKEN_VARIABLE] ?? variable(TOKEN_VARIABLE)
    : await run(Resource.readText(file, access));
  if (text === undefined || /^[!-~]+$/.test(text.trim())) return text?.trim();
  const source = file === undefined ? TOKEN_VARIABLE : `"${file}"`;
  return fail("InvalidArgument", `Cannot use the token in ${source}: it must be one word of printable ASCII`);
}

function toPublicUrl(text: string): string {
  const url = URL.parse(text);
  if (url === null || !/^https?:$/.test(url.protocol) || url.href !== url.origin + url.pathname) {
    throw new UsageError("--public-url takes an http or https address with no user, query or fragment");
  }
  return url.href.replace(/\/?$/, "/");
}

export async function serveOptions(
  input: Input<typeof SERVE>,
  access: Context["access"],
): Promise<Omit<ServeOptions, "log">> {
  for (const [key, [least, most]] of Object.entries(RANGES)) {
    const value = input[key as keyof typeof RANGES];
    if (value < least || value > most) {
      throw new UsageError(`--${typedName(key)} takes a number from ${least} to ${most}, not ${value}`);
    }
  }
  const { port, workers, maxQueries, timeout } = input;
  const host = (input.host ?? "127.0.0.1").replace(/^\[(.*)\]$/, "$1");
  const publicUrl = input.publicUrl === undefined ? undefined : toPublicUrl(input.publicUrl);
  const token = await readToken(input.tokenFile, access);
  if (token === undefined && !isLoopback(host) && !input.allowAnonymous) {
    throw new UsageError(
      `other machines can reach "${host}": give a token in --token-file or ${TOKEN_VARIABLE}, or pass --allow-anonymous`,
    );
  }
  return { host, port, token, publicUrl, workers, maxQueries, timeout, env: access.env };
}
