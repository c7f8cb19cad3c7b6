/** Working out the configuration of a new repository. Nothing is written here. */
import { DEFAULT_UNIVERSE } from "../../config/defaults/universe.ts";
import { lookUp, without } from "../../config/keys.ts";
import { OBSCORE_SETTINGS, repositoryConfig } from "../../config/repository.ts";
import type { ConfigData } from "../../config/value.ts";
import { buildUniverse } from "../../dimensions/build_universe.ts";
import { resolve, type Storage } from "../../resource/mod.ts";
import type { Uri } from "../../uri/mod.ts";
import { type LoadedConfig, rootedAt, withDefaults } from "./load.ts";
import { configFrom, type ConfigSource } from "./read.ts";
import { loadDimensionConfig, type SearchOptions } from "./subset.ts";
import { targetFile, textFor } from "./write.ts";

/** How a new repository is configured. */
export interface RepositoryOptions extends SearchOptions {
  /** The seed: settings that differ from the defaults, or their file. */
  readonly config?: ConfigSource;
  /** The dimension universe, or its file. */
  readonly dimensionConfig?: ConfigSource;
  /** Writes every default into the file, so that the repository does not change when the defaults do. */
  readonly standalone?: boolean;
  /** False keeps the datastore roots and the SQLite file that the seed names. Otherwise they are put under the root. */
  readonly forceConfigRoot?: boolean;
  /** Where the configuration goes, in place of `butler.yaml` in the root. It then records the root. */
  readonly outfile?: Uri | string;
}

/** What creating a repository takes. */
export interface RepositoryPlan {
  /** The configuration file to write. */
  readonly file: Uri;
  /** Its content. */
  readonly text: string;
  /** The configuration as opening the repository would give it, with any ObsCore settings as well. */
  readonly loaded: LoadedConfig;
  /** The dimension configuration to store in the registry. */
  readonly dimensions: ConfigData;
}

function ownDimensions(config: ConfigData): string[] {
  return [...buildUniverse(config).elements.values()]
    .filter(({ name, kind }) => kind === "dimension" && lookUp(DEFAULT_UNIVERSE, ["elements", name]) === undefined)
    .map(({ name }) => name);
}

/** Reads and checks all that configures a new repository. */
export async function planRepository(
  storage: Storage,
  place: Uri | string,
  options: RepositoryOptions = {},
): Promise<RepositoryPlan> {
  const { searchPaths, standalone, forceConfigRoot, outfile } = options;
  const root = resolve(storage, place, { forceDirectory: true });
  const seed = await configFrom(storage, options.config);
  const full = await withDefaults(storage, seed, { searchPaths });
  const dimensions = await loadDimensionConfig(storage, options.dimensionConfig, { searchPaths });
  const config = repositoryConfig(seed, full, {
    standalone,
    forceConfigRoot,
    root: outfile ? root : undefined,
    ownDimensions: ownDimensions(dimensions),
  });
  const file = await targetFile(storage, outfile || root);
  return {
    file,
    text: textFor(file, lookUp(config, OBSCORE_SETTINGS) === undefined ? config : without(config, OBSCORE_SETTINGS)),
    loaded: rootedAt(root, await withDefaults(storage, config, { searchPaths }), file),
    dimensions,
  };
}
