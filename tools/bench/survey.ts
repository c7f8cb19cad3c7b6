/** A made-up survey of any size. The same shape always gives the same records and the same UUIDs. */
import { DatabaseSync } from "node:sqlite";
import { Butler, Collections, Dimensions, run, Sky, unwrap } from "../../mod.ts";
import { DETECTORS } from "./task.ts";

/** How large a survey is. It has `visits * 200 * runs` datasets of the type `calexp`, which have no files. */
export interface Shape {
  readonly visits: number;
  /** The runs `run/0`, `run/1`, ..., which the chain `chain` searches from the last to the first. */
  readonly runs: number;
  /** The side of the square of tracts. Each tract has 7 by 7 patches. */
  readonly tracts: number;
  /** How many more runs there are, which are empty and in no chain. */
  readonly spareRuns?: number;
}

/** Runs a script of SQL in a survey's database. */
export type RunSql = (script: string) => unknown;

const instrument = "Cam";
const skymap = "Map";
const BANDS = [..."ugrizy"];
const [TRACT_DEGREES, PATCHES_ACROSS, DETECTOR_DEGREES, DETECTORS_ACROSS] = [1.5, 7, 0.122, 15];
const FIELD_DEGREES = DETECTOR_DEGREES * DETECTORS_ACROSS;

const range = (length: number): number[] => Array.from({ length }, (_, index) => index);

/** Lehmer's generator of numbers between 0 and 1. */
function seeded(state: number): () => number {
  return () => (state = state * 48271 % 2147483647) / 2147483647;
}

/** A square whose corner is so many degrees east and north of the survey's. */
function square(east: number, north: number, side: number): Sky.Polygon {
  const [ra, dec] = [30 + east, north - 7];
  return unwrap(Sky.polygon([[ra, dec], [ra + side, dec], [ra + side, dec + side], [ra, dec + side]]));
}

type Records = [element: string, records: Record<string, unknown>[]];

function* skyMapRecords({ tracts }: Shape): Generator<Records> {
  const side = TRACT_DEGREES / PATCHES_ACROSS;
  yield ["skymap", [{ name: skymap, hash: new Uint8Array([1]) }]];
  for (const tract of range(tracts * tracts)) {
    const [east, north] = [tract % tracts * TRACT_DEGREES, Math.floor(tract / tracts) * TRACT_DEGREES];
    yield ["tract", [{ skymap, id: tract, region: square(east, north, TRACT_DEGREES) }]];
    const patches = range(PATCHES_ACROSS ** 2).map((id) => {
      const [x, y] = [id % PATCHES_ACROSS, Math.floor(id / PATCHES_ACROSS)];
      return { skymap, tract, id, cell_x: x, cell_y: y, region: square(east + x * side, north + y * side, side) };
    });
    yield ["patch", patches];
  }
}

function* cameraRecords({ visits, tracts }: Shape): Generator<Records> {
  const random = seeded(20240101);
  const day_obs = 20240101;
  yield ["instrument", [{ name: instrument }]];
  yield ["physical_filter", BANDS.map((band) => ({ instrument, name: `Cam-${band}`, band }))];
  yield ["detector", range(DETECTORS).map((id) => ({ instrument, id, full_name: `D${id}` }))];
  yield ["day_obs", [{ instrument, id: day_obs }]];
  for (const visit of range(visits)) {
    const [east, north] = [random(), random()].map((part) => part * (tracts * TRACT_DEGREES - FIELD_DEGREES));
    const physical_filter = `Cam-${BANDS[visit % BANDS.length]}`;
    const region = square(east, north, FIELD_DEGREES);
    yield ["visit", [{ instrument, id: visit, name: `V${visit}`, physical_filter, day_obs, region }]];
    const regions = range(DETECTORS).map((detector) => {
      const [x, y] = [detector % DETECTORS_ACROSS, Math.floor(detector / DETECTORS_ACROSS)];
      const region = square(east + x * DETECTOR_DEGREES, north + y * DETECTOR_DEGREES, DETECTOR_DEGREES);
      return { instrument, visit, detector, region };
    });
    yield ["visit_detector_region", regions];
  }
}

/** SQL for a version 7 UUID, as both programs make them: a time that grows with `n`, and then scattered digits. */
function uuidSql(dialect: "sqlite" | "postgresql"): string {
  const scattered = (factor: number): string => `(n * ${factor} % 268435399)`;
  const [time, first, second] = ["1704067200000 + n / 8", scattered(165902239), scattered(104395303)];
  if (dialect === "sqlite") return `printf('%012x7%03x8%07x%08x', ${time}, ${first} % 4096, ${first}, ${second})`;
  const hex = (value: string, digits: number): string => `lpad(to_hex(${value}), ${digits}, '0')`;
  const parts = [hex(time, 12), "'7'", hex(`${first} % 4096`, 3), "'8'", hex(first, 7), hex(second, 8)];
  return `(${parts.join(" || ")})::uuid`;
}

/** Registers the datasets in bulk, since the library has no way to register millions without files. */
function datasetsSql(dialect: "sqlite" | "postgresql", { visits }: Shape): string {
  const tags = "dataset_tags_00000001";
  const isRun = "name LIKE 'run/%'";
  return `
    INSERT INTO collection_summary_dataset_type (collection_id, dataset_type_id)
      SELECT collection_id, 1 FROM collection WHERE ${isRun};
    INSERT INTO collection_summary_instrument (collection_id, instrument)
      SELECT collection_id, '${instrument}' FROM collection WHERE ${isRun};
    CREATE TEMPORARY TABLE made AS SELECT ${uuidSql(dialect)} AS id, collection_id, visit, detector FROM (
      SELECT (CAST(substr(name, 5) AS BIGINT) * ${visits} + visit) * ${DETECTORS} + detector AS n,
        collection_id, visit, detector
      FROM collection CROSS JOIN visit_detector_region WHERE ${isRun}) numbered ORDER BY n;
    INSERT INTO dataset (id, dataset_type_id, run_id, ingest_date)
      SELECT id, 1, collection_id, 1704067200000000000 FROM made;
    INSERT INTO ${tags} (dataset_type_id, dataset_id, collection_id, instrument, visit, detector)
      SELECT 1, id, collection_id, '${instrument}', visit, detector FROM made;
    DROP TABLE made;`;
}

/** Runs SQL in the SQLite registry of a repository. */
export function runSqlite(root: string, script: string): void {
  const database = new DatabaseSync(`${root}/gen3.sqlite3`, { enableForeignKeyConstraints: false });
  database.exec(`PRAGMA synchronous = OFF; PRAGMA cache_size = -500000; BEGIN; ${script} COMMIT`);
  database.close();
}

/** Fills an empty repository. `runPostgres` is for one on PostgreSQL. No statistics are gathered. */
export async function fillSurvey(root: string, shape: Shape, runPostgres?: RunSql): Promise<void> {
  {
    await using butler = await run(Butler.open(root, { writable: true }));
    await run(Butler.transaction(butler, async (tx) => {
      for (const generate of [skyMapRecords, cameraRecords]) {
        for (const [element, records] of generate(shape)) await run(Dimensions.insertRecords(tx, element, records));
      }
      const type = { name: "calexp", dimensions: ["visit", "detector"], storageClass: "StructuredDataDict" };
      await run(Butler.registerDatasetType(tx, type));
      const runs = range(shape.runs).map((index) => `run/${index}`);
      const spares = range(shape.spareRuns ?? 0).map((index) => `u/user${index % 100}/${index}`);
      for (const name of [...runs, ...spares]) await run(Collections.register(tx, name));
      await run(Collections.register(tx, "chain", "CHAINED"));
      await run(Collections.redefineChain(tx, "chain", runs.toReversed()));
    }));
  }
  if (runPostgres) await runPostgres(datasetsSql("postgresql", shape));
  else runSqlite(root, datasetsSql("sqlite", shape));
}
