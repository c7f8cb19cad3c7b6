// A small made-up survey, in a temporary repository on either database.
import * as Butler from "../../lib/api/butler.ts";
import { sessionOf } from "../../lib/butler/session.ts";
import { run } from "../../lib/result/mod.ts";
import { makeTimespan, parseTime } from "../../lib/time/mod.ts";
import { filesBelow, temporaryFolder } from "./folders.ts";
import { type Need, testWith } from "./needs.ts";
import { freshPostgres, POSTGRES } from "./postgres.ts";

export type Database = "sqlite" | "postgres";

/** Declares a test once for each database. */
export function testEachDatabase(name: string, fn: (database: Database) => Promise<void>, needs: Need[] = []) {
  testWith(needs, `${name} (SQLite)`, () => fn("sqlite"));
  testWith([...needs, POSTGRES], `${name} (PostgreSQL)`, () => fn("postgres"));
}

export const instrument = "Cam";

/** Exposure and visit n are taken on day n of January 2024, the odd ones in g and the even ones in r. */
export const night = (day: number) => parseTime(`2024-01-${String(day).padStart(2, "0")}T00:00:00`, { scale: "tai" });

const observation = (id: number) => ({
  instrument,
  id,
  physical_filter: id % 2 ? "Cam-g" : "Cam-r",
  day_obs: 20240100 + id,
  seq_num: id,
  timespan: makeTimespan(night(id), night(id) + 30_000_000_000n),
});
const DAYS = [1, 2, 3, 4];

export function sampleRecords(detectors = 4): Record<string, Record<string, unknown>[]> {
  return {
    instrument: [{ name: instrument, visit_system: 0 }],
    physical_filter: ["g", "r"].map((band) => ({ instrument, name: `Cam-${band}`, band })),
    detector: Array.from({ length: detectors }, (_, id) => ({ instrument, id, full_name: `D${id}` })),
    day_obs: DAYS.map((id) => ({ instrument, id: 20240100 + id })),
    group: DAYS.map((id) => ({ instrument, name: `G${id}` })),
    exposure: DAYS.map((id) => ({ ...observation(id), obs_id: `CAM_${id}`, group: `G${id}` })),
    visit: DAYS.map((id) => ({ ...observation(id), name: `V${id}` })),
    visit_definition: DAYS.map((id) => ({ instrument, visit: id, exposure: id })),
  };
}

export const SAMPLE_TYPES = [
  { name: "stats", dimensions: ["detector"], storageClass: "StructuredDataDict" },
  { name: "seeing", dimensions: ["visit"], storageClass: "StructuredDataDict" },
  {
    name: "flat",
    dimensions: ["detector", "physical_filter"],
    storageClass: "StructuredDataDict",
    isCalibration: true,
  },
];

/** The data ID of a `stats` dataset. */
export const detector = (id: number) => ({ instrument, detector: id });

interface SampleOptions {
  readonly database?: Database;
  /** The seed configuration. */
  readonly config?: Record<string, unknown>;
  /** Options for opening; the run is "r1" unless they say otherwise. */
  readonly open?: Butler.OpenOptions;
  readonly detectors?: number;
  /** In place of a folder inside the temporary one, such as a place on S3. */
  readonly root?: string;
}

/** A repository with the sample records and dataset types, for `await using`. `scratch` is a folder beside it. */
export async function sampleRepository(options: SampleOptions = {}) {
  const { database = "sqlite", config = {}, open = {} } = options;
  const folder = await temporaryFolder();
  const root = options.root ?? `${folder.path}/repo`;
  const registry = { ...config.registry as object, ...(database === "postgres" ? await freshPostgres() : {}) };
  const hasRoot = "root" in (config.datastore as object ?? {});
  await run(
    Butler.create(root, { config: { ...config, registry } as never, env: open.env, forceConfigRoot: !hasRoot }),
  );
  const butler = await run(Butler.open(root, { run: "r1", ...open }));
  await run(Butler.transaction(butler, async (tx) => {
    for (const [element, records] of Object.entries(sampleRecords(options.detectors))) {
      await sessionOf(tx).registry!.insertRecords(element, records, "fail");
    }
    for (const type of SAMPLE_TYPES) await run(Butler.registerDatasetType(tx, type));
  }));
  return {
    root,
    scratch: folder.path,
    butler,
    /** The datastore's files, as sorted paths below the root. */
    files: () => filesBelow(root).filter((path) => !/^(butler\.yaml|gen3\.sqlite3)$/.test(path)),
    async [Symbol.asyncDispose]() {
      await butler[Symbol.asyncDispose]();
      await folder[Symbol.asyncDispose]();
    },
  };
}
