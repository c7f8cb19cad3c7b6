/** What the configuration file of a new repository holds. */
import { fail } from "../result/mod.ts";
import { format, isLocal, osPath, type Uri } from "../uri/mod.ts";
import { update } from "./combine.ts";
import { defaultTemplate } from "./defaults/mod.ts";
import { lookUp, omit, without, withValue } from "./keys.ts";
import { DATASTORE, datastoreKind, REGISTRY } from "./kinds.ts";
import { selectComponent, shortClassName, updateParameters } from "./subset.ts";
import { type ConfigData, isList, isMapping } from "./value.ts";

/** Stands for the repository's folder, so that a repository can be moved. */
export const ROOT_TAG = "<butlerRoot>";

/** Where the settings of an ObsCore table are. They belong in the registry, and never in the file. */
export const OBSCORE_SETTINGS = ["registry", "managers", "obscore", "config"] as const;

const TEMPLATE = ["templates", "default"];
const RECORD_TABLE = ["records", "table"];

/** Puts the root in place of its tag: an OS path if it is local and a URI if not, with no final slash. */
export function replaceRoot(text: string, root: Uri): string {
  const place = (isLocal(root) ? osPath(root) : format(root)).replace(/\/$/, "");
  return text.replaceAll(ROOT_TAG, () => place);
}

/** Gives a datastore its root, and each member of a chain a folder of its own below that. */
function placeDatastore(config: ConfigData, full: ConfigData, root: string, options: SeedOptions): ConfigData {
  const { forceConfigRoot: overwrite = true, ownDimensions = [] } = options;
  const datastore = selectComponent(DATASTORE, full);
  const { cls, datastores } = datastore;
  const kind = datastoreKind(cls) ??
    fail("Unsupported", `Cannot create a repository: the datastore class "${cls}" is unknown`);
  if (kind === "file") {
    const changes = { toUpdate: { root }, toCopy: ["cls", RECORD_TABLE], overwrite };
    const placed = updateParameters(config, DATASTORE, full, changes);
    // The built-in template names only the standard dimensions, so no dataset with another one could be stored.
    return ownDimensions.length > 0 && lookUp(datastore, TEMPLATE) === defaultTemplate()
      ? updateParameters(placed, DATASTORE, full, { toUpdate: [[TEMPLATE, defaultTemplate(ownDimensions)]] })
      : placed;
  }
  if (kind !== "chained") return config;
  if (!isList(datastores)) fail("InvalidConfig", `Cannot create a repository: a chained datastore needs "datastores"`);
  // Members are written with their defaults, as the reference writes them.
  const members = (datastores as readonly ConfigData[]).map((member, index) =>
    placeDatastore(member, member, `${root}/${shortClassName(String(member.cls))}_${index}`, options)
  );
  const taken = new Set<unknown>();
  const distinct = members.map((member) => withOwnTables(member, taken));
  return updateParameters(config, DATASTORE, full, { toUpdate: { datastores: distinct } });
}

/** Renames each record table that an earlier member of a chain has: it holds only one copy of a dataset. */
function withOwnTables(datastore: ConfigData, taken: Set<unknown>): ConfigData {
  const kind = datastoreKind(datastore.cls);
  if (kind === "chained") {
    const members = (datastore.datastores as readonly ConfigData[]).map((member) => withOwnTables(member, taken));
    return withValue(datastore, "datastores", members);
  }
  if (kind !== "file") return datastore;
  const usual = lookUp(datastore, RECORD_TABLE)!;
  let table = usual;
  for (let number = 2; taken.has(table); number++) table = `${usual}_${number}`;
  taken.add(table);
  return withValue(datastore, RECORD_TABLE, table);
}

function placeRegistry(config: ConfigData, full: ConfigData, overwrite: boolean): ConfigData {
  const dialect = /^\w+(?=[+:])/.exec(String(lookUp(full, ["registry", "db"])))?.[0];
  if (dialect !== "sqlite" && dialect !== "postgresql") {
    fail("InvalidConfig", `Cannot create a repository: "registry.db" must start with "sqlite:" or "postgresql:"`);
  }
  const change = dialect === "sqlite" ? { toUpdate: { db: `sqlite:///${ROOT_TAG}/gen3.sqlite3` } } : { toCopy: ["db"] };
  return updateParameters(config, REGISTRY, full, { ...change, overwrite });
}

/** An ObsCore manager that has no settings has nothing to do. */
function withoutIdleObsCore(config: ConfigData): ConfigData {
  const manager = OBSCORE_SETTINGS.slice(0, -1);
  const settings = lookUp(config, OBSCORE_SETTINGS);
  const isIdle = lookUp(config, manager) !== undefined && !(isMapping(settings) && Object.keys(settings).length > 0);
  return isIdle ? without(config, manager) : config;
}

/** How a seed becomes a repository's configuration. */
export interface SeedOptions {
  /** Writes out every default. */
  readonly standalone?: boolean;
  /** False keeps the seed's own datastore roots and SQLite file. */
  readonly forceConfigRoot?: boolean;
  /** The root to record, for a file that lies outside it. */
  readonly root?: Uri;
  /** The repository's dimensions that the standard universe lacks. */
  readonly ownDimensions?: readonly string[];
}

/** A new repository's configuration, from a seed and the same seed with its defaults. It pins what must never change. */
export function repositoryConfig(seed: ConfigData, full: ConfigData, options: SeedOptions = {}): ConfigData {
  const { standalone = false, forceConfigRoot = true, root } = options;
  const withDatastore = placeDatastore(omit(seed, "root"), full, ROOT_TAG, options);
  const placed = placeRegistry(withDatastore, full, forceConfigRoot);
  const pinned = standalone
    ? update(omit(full, "root"), placed)
    : updateParameters(placed, REGISTRY, full, { toMerge: ["managers"] });
  return withoutIdleObsCore(root === undefined ? pinned : withValue(pinned, "root", format(root)));
}
