/** Short names for repositories, which the environment defines. */
import { documentToConfig, parseDocument } from "../../config/text.ts";
import type { Storage } from "../../resource/mod.ts";
import { fail } from "../../result/mod.ts";
import { configFrom } from "./read.ts";

const INDEX = "DAF_BUTLER_REPOSITORY_INDEX";
const INLINE = "DAF_BUTLER_REPOSITORIES";

/** The place of each repository by its alias; none if the environment names no index. */
export async function readAliases(storage: Storage): Promise<Readonly<Record<string, string>>> {
  const [file, text] = [storage.variable(INDEX), storage.variable(INLINE)];
  if (file && text) fail("InvalidConfig", `Cannot read the repository index: set only one of ${INDEX} and ${INLINE}`);
  const refuseInclude = (): never => fail("InvalidConfig", "it cannot include files");
  const index = text
    ? documentToConfig(parseDocument(text, "yaml", INLINE, refuseInclude), INLINE)
    : await configFrom(storage, file || undefined);
  const wrong = Object.keys(index).find((alias) => typeof index[alias] !== "string");
  if (wrong !== undefined) {
    fail(
      "InvalidConfig",
      `Cannot read the repository index in ${text ? INLINE : INDEX}: "${wrong}" needs a path or URI`,
    );
  }
  return index as Readonly<Record<string, string>>;
}
