/** Addresses that name a dataset in any repository: `butler://ALIAS/UUID`, and the IVOA's form of it. */
import type { DatasetRef } from "../datasets/dataset.ts";
import { toUuid } from "../datasets/ids.ts";
import { makeStorage, type StorageOptions } from "../resource/mod.ts";
import { fail, withContext } from "../result/mod.ts";
import { didYouMean } from "../text/suggest.ts";
import { readAliases } from "./config/mod.ts";
import { requireRefs } from "./find.ts";
import { openButler, type OpenOptions } from "./open.ts";
import type { Butler } from "./session.ts";

/** The two parts of a dataset's address. */
export interface DatasetAddress {
  /** The alias of its repository. */
  readonly repository: string;
  /** Its UUID, in lower case with hyphens. */
  readonly id: string;
}

/** A dataset with a butler on its repository. Close that, or use `await using`. */
export interface OpenDataset extends AsyncDisposable {
  /** The repository. */
  readonly butler: Butler;
  /** The dataset. */
  readonly ref: DatasetRef;
}

/** Whether text has the scheme of a dataset's address. */
export function isAddress(text: string): boolean {
  return /^(?:butler|ivo):\/\//i.test(text);
}

function partsOf(text: string): (string | undefined)[] {
  if (/^butler:/i.test(text)) return /^butler:\/\/([^/?#]*)\/([^?#]*)/i.exec(text)?.slice(1) ?? [];
  const query = new URLSearchParams(/^[^?#]*\?([^#]*)/.exec(text)?.[1]);
  return ["repo", "id"].map((key) => query.getAll(key).length === 1 ? query.get(key)! : undefined);
}

/** Takes an address apart. */
export function parseAddress(text: string): DatasetAddress {
  const [repository, id] = typeof text === "string" && isAddress(text) ? partsOf(text) : [];
  const action = `Cannot read the dataset address "${String(text).slice(0, 200)}"`;
  if (!repository?.trim() || !id) {
    fail("InvalidUri", `${action}: write butler://ALIAS/UUID, or ivo://AUTHORITY/PATH?repo=ALIAS&id=UUID`);
  }
  try {
    return Object.freeze({ repository: repository.trim(), id: toUuid(id) });
  } catch (thrown) {
    fail("InvalidUri", withContext(action, thrown).message, thrown);
  }
}

/** The place of an address's repository. Only an alias counts, so an address from a stranger cannot draw the token. */
export async function repositoryOf({ repository }: DatasetAddress, options: StorageOptions): Promise<string> {
  const aliases = await readAliases(makeStorage(options));
  if (Object.hasOwn(aliases, repository)) return aliases[repository];
  const hint = didYouMean(repository, Object.keys(aliases)) ||
    "; define it in DAF_BUTLER_REPOSITORIES or DAF_BUTLER_REPOSITORY_INDEX";
  return fail("MissingRepository", `Cannot open the repository "${repository}": no such alias is known${hint}`);
}

/** Opens the repository that an address names, and finds the dataset in it. */
export async function openDataset(text: string, options: OpenOptions = {}): Promise<OpenDataset> {
  const address = parseAddress(text);
  const butler = await openButler(await repositoryOf(address, options), options);
  const close = butler[Symbol.asyncDispose];
  try {
    const [ref] = await requireRefs(butler, [address.id]);
    return Object.freeze({ butler, ref, [Symbol.asyncDispose]: close });
  } catch (thrown) {
    await close();
    throw thrown;
  }
}
