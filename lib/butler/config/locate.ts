/** Finding a repository's configuration file from what a user calls the repository. */
import { formatOf } from "../../config/text.ts";
import type { ConfigData } from "../../config/value.ts";
import { resolve, stat, type Storage } from "../../resource/mod.ts";
import { fail, isButlerError, messageOf } from "../../result/mod.ts";
import { didYouMean } from "../../text/suggest.ts";
import { child, describe, isLocal, keepingHashes, replace, type Uri } from "../../uri/mod.ts";
import { readAliases } from "./aliases.ts";
import { readConfig } from "./read.ts";

/** The name of the configuration file in a repository's folder. */
export const CONFIG_FILE = "butler.yaml";

const ALIASES_LISTED = 20;

/** The place that a name stands for, and what to add about aliases if nothing is there. */
async function followAlias(storage: Storage, name: Uri | string): Promise<[place: Uri | string, note: string]> {
  if (typeof name !== "string") return [name, ""];
  try {
    const aliases = await readAliases(storage);
    if (Object.hasOwn(aliases, name)) return [aliases[name], `; the alias "${name}" leads there`];
    const known = Object.keys(aliases).sort();
    const listed = known.slice(0, ALIASES_LISTED).join(", ") + (known.length > ALIASES_LISTED ? ", ..." : "");
    return [name, known.length === 0 ? "" : `; the known aliases are ${listed}${didYouMean(name, known)}`];
  } catch (thrown) {
    // A broken index must not keep anyone from a repository that they name by its place.
    return [name, `; no aliases are known (${messageOf(thrown)})`];
  }
}

/** Reads the configuration of a repository that is named by its alias, its folder or its file. */
export async function readRepositoryFile(storage: Storage, name: Uri | string): Promise<[Uri, ConfigData]> {
  const [place, note] = await followAlias(storage, name);
  const uri = resolve(storage, keepingHashes(place));
  const refuse = (kind: "MissingRepository" | "NotARepository", reason: string): never =>
    fail(kind, `Cannot open the repository "${describe(uri)}": ${reason}${note}`);
  // A remote name is not asked what it is: that would cost a request, and many servers cannot say.
  const local = isLocal(uri) ? await stat(storage, uri) ?? refuse("MissingRepository", "it does not exist") : undefined;
  const isFolder = local?.isDir ?? (uri.dirLike || formatOf(uri) === undefined);
  if (!isFolder && formatOf(uri) === undefined) {
    refuse("NotARepository", "it is neither a folder nor a YAML or JSON file");
  }
  const folder = isFolder ? replace(uri, { forceDirectory: true }) : undefined;
  const file = folder === undefined ? uri : child(folder, CONFIG_FILE);
  try {
    return [file, await readConfig(storage, file)];
  } catch (thrown) {
    if (!isButlerError(thrown, "NotFound")) throw thrown;
    const isThere = folder !== undefined && await stat(storage, folder).catch(() => undefined) !== undefined;
    if (isThere) refuse("NotARepository", `it has no ${CONFIG_FILE}`);
    return refuse("MissingRepository", isFolder ? `there is no ${CONFIG_FILE} there` : "it does not exist");
  }
}
