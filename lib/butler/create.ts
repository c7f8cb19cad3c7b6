/** Makes a new repository. Its configuration file comes last, so a folder that has one is a whole repository. */
import { lookUp } from "../config/keys.ts";
import { OBSCORE_SETTINGS } from "../config/repository.ts";
import type { ConfigData } from "../config/value.ts";
import { buildUniverse } from "../dimensions/build_universe.ts";
import { createRegistry } from "../registry/mod.ts";
import { exists, makeFolder, makeStorage, type StorageOptions, write } from "../resource/mod.ts";
import { fail, isButlerError } from "../result/mod.ts";
import { describe, type Uri } from "../uri/mod.ts";
import { planRepository, type RepositoryOptions } from "./config/mod.ts";
import { datastoreOf } from "./open.ts";

/** How a repository is made. */
export interface CreateOptions extends RepositoryOptions, StorageOptions {
  /** Replaces a configuration file that is there already. The registry and the files are kept. */
  readonly overwrite?: boolean;
  /** False writes only the configuration. */
  readonly createRegistry?: boolean;
}

/** Creates a repository, and gives its complete configuration. */
export async function createRepository(root: Uri | string, options: CreateOptions = {}): Promise<ConfigData> {
  const { overwrite = false } = options;
  const storage = makeStorage(options);
  const { file, text, loaded, dimensions } = await planRepository(storage, root, options);
  if (!overwrite && await exists(storage, file)) {
    fail("AlreadyExists", `Cannot create a repository: "${describe(file)}" already exists`);
  }
  if (lookUp(loaded.config, OBSCORE_SETTINGS) !== undefined) {
    fail(
      "Unsupported",
      "Cannot create a repository with an ObsCore table, which this library does not keep up: " +
        "take registry.managers.obscore out of the seed, or create it with the Python Butler",
    );
  }
  const universe = buildUniverse(dimensions);
  const stores = datastoreOf(storage, loaded, universe).stores.filter(({ memory }) => memory === undefined);
  await makeFolder(storage, loaded.root);
  if (options.createRegistry !== false) {
    const ledgers = stores.map(({ ledgerName }) => ledgerName);
    const registry = await createRegistry({ config: loaded.config, universe, ledgers, variable: storage.variable })
      .catch((thrown) => {
        if (!overwrite || !isButlerError(thrown, "AlreadyExists")) throw thrown;
      });
    await registry?.close();
  }
  for (const store of stores) await makeFolder(storage, store.root);
  await write(storage, file, new TextEncoder().encode(text), { overwrite });
  return loaded.merged;
}
