import * as Resource from "../../api/resource.ts";
import { unwrap } from "../../result/mod.ts";
import { keepingHashes } from "../../uri/mod.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { CAT } from "../definitions/files.ts";
import { safeText } from "../output/text.ts";

export default async function cat({ uri }: Input<typeof CAT>, context: Context): Promise<void> {
  const onTerminal = context.io.out.terminalWidth !== undefined;
  for (const file of uri) {
    const decoder = new TextDecoder();
    for await (const chunk of Resource.stream(keepingHashes(file), context.access)) {
      context.print(onTerminal ? safeText(decoder.decode(unwrap(chunk), { stream: true })) : unwrap(chunk));
    }
  }
}
