import type { Receipt } from "../api/butler.ts";
import type { Context } from "./context.ts";
import { counted } from "./output/text.ts";

/** Says what an import, a transfer or an archive brought. */
export function reportReceipt({ added, present, warnings }: Receipt, context: Context, dryRun = false): void {
  for (const warning of warnings) context.warn(warning);
  const already = present.length === 0
    ? ""
    : `; ${present.length} ${present.length === 1 ? "was" : "were"} there already`;
  context.say(`${dryRun ? "Would add" : "Added"} ${counted(added.length, "dataset")}${already}.`);
}
