import { serveRepository } from "../../server/serve.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { SERVE } from "../definitions/serve.ts";
import { serveOptions } from "../serve_options.ts";

export default async function serve(input: Input<typeof SERVE>, context: Context): Promise<void> {
  const options = await serveOptions(input, context.access);
  await using server = await serveRepository(input.repo, {
    ...options,
    log: (message) => context.log.write("ERROR", message),
  });
  const interrupted = context.io.catchInterrupts();
  context.print(`${server.url}\n`);
  context.say(
    `Serving read-only, ${options.token === undefined ? "without a" : "to holders of the"} token. Ctrl-C stops it.`,
  );
  await new Promise((resolve) => interrupted.addEventListener("abort", resolve));
}
