// A made-up survey for the page to show. Its field straddles RA 0.
import { Butler, Collections, Dimensions, Formats, Provenance, run, Sky, Time, unwrap } from "../../mod.ts";

export const instrument = "DemoCam";
export const DETECTORS = 21;
export const VISITS = Array.from({ length: 12 }, (_, index) => 101 + index);
const BANDS = ["g", "r", "i"];
const SIDE = 0.7;
const CELLS = Array.from({ length: 25 }, (_, at) => [at % 5 - 2, Math.floor(at / 5) - 2])
  .filter(([x, y]) => Math.abs(x * y) < 4);

export const bandOf = (visit: number) => BANDS[(visit - 101) % 3];

/** The RA and Dec of a point in a detector; its corners lie at ±0.5. */
export function placeOf(visit: number, detector: number, u = 0, v = 0): [number, number] {
  const [at, turn] = [visit - 101, 0.37 * visit];
  const [x, y] = [(CELLS[detector][0] + 0.93 * u) * SIDE, (CELLS[detector][1] + 0.93 * v) * SIDE];
  const dec = -34.5 + Math.floor(at / 3) * 3 + x * Math.sin(turn) + y * Math.cos(turn);
  const east = (at % 3 - 1.25) * 3.3 + Math.floor(at / 3) % 2 * 1.65 + x * Math.cos(turn) - y * Math.sin(turn);
  return [(360 + east / Math.cos(dec * Math.PI / 180)) % 360, dec];
}

function starField(width: number, height: number) {
  let seed = 7;
  const random = () => (seed = seed * 16807 % 2147483647) / 2147483647;
  const stars = Array.from({ length: 60 }, () => [random() * width, random() * height, 3 / random() ** 2]);
  const pixels = new Float32Array(width * height).map((_, at) =>
    stars.reduce(
      (sum, [x, y, peak]) => sum + peak / (1 + ((at % width - x) ** 2 + (Math.floor(at / width) - y) ** 2) / 5) ** 2,
      random() + random(),
    )
  );
  return unwrap(Formats.image(pixels, [height, width], { header: { OBJECT: "Field <b>1</b>", EXPTIME: 30 } }));
}

async function describe(butler: Butler.Butler) {
  const insert = (element: string, records: object[]) =>
    run(Dimensions.insertRecords(butler, element, records.map((record) => ({ instrument, ...record }))));
  const detectors = CELLS.map((_, id) => id);
  const observed = (id: number) => ({
    id,
    physical_filter: `Demo-${bandOf(id)}`,
    day_obs: 20250301,
    exposure_time: 30,
  });
  const corners = [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]];
  await run(Dimensions.insertRecords(butler, "instrument", { name: instrument }));
  await insert("physical_filter", BANDS.map((band) => ({ name: `Demo-${band}`, band })));
  await insert("detector", detectors.map((id) => ({ id, full_name: `D${id}`, purpose: "SCIENCE" })));
  await insert("day_obs", [{ id: 20250301 }]);
  await insert("group", [{ name: "G1" }]);
  await insert("exposure", VISITS.map((id) => ({ ...observed(id), obs_id: `DEMO_${id}`, group: "G1" })));
  await insert("visit", VISITS.map((id) => ({ ...observed(id), name: `V${id}`, target_name: "South field" })));
  await insert("visit_definition", VISITS.map((id) => ({ visit: id, exposure: id })));
  await insert(
    "visit_detector_region",
    VISITS.flatMap((visit) =>
      detectors.map((detector) => {
        const region = unwrap(Sky.polygon(corners.map(([u, v]) => placeOf(visit, detector, u, v))));
        return { visit, detector, region };
      })
    ),
  );
  for (
    const [name, storageClass, ...dimensions] of [
      ["raw", "ImageF", "exposure", "detector"],
      ["calexp", "ImageF", "visit", "detector"],
      ["sources", "ArrowTable", "visit"],
      ["summary", "StructuredDataDict", "visit"],
      ["flat", "ImageF", "detector", "physical_filter"],
    ]
  ) await run(Butler.registerDatasetType(butler, { name, storageClass, dimensions, isCalibration: name === "flat" }));
}

async function fill(butler: Butler.Butler) {
  const value = unwrap(Formats.image(new Float32Array([1, 2, 3, 4]), [2, 2]));
  const put = async (into: string, type: string, items: object[], producer?: Provenance.Quantum) => {
    await run(Collections.register(butler, into));
    const all = items.map(({ value: own = value, ...dataId }: { value?: unknown }) => (
      { type, dataId: { instrument, ...dataId }, value: own }
    ));
    return run(Butler.putMany(butler, all, { run: into, producer }));
  };
  const chain = async (name: string, children: string[]) => {
    await run(Collections.register(butler, name, "CHAINED"));
    await run(Collections.redefineChain(butler, name, children));
  };
  const raws = await put("DemoCam/raw/all", "raw", VISITS.map((exposure) => ({ exposure, detector: 0 })));
  await run(Collections.register(butler, "DemoCam/calib", "CALIBRATION"));
  const flats = [];
  for (const [begin, end] of [["2025-01-01", "2025-03-01"], ["2025-03-01", "2025-04-01"], ["2025-05-01", undefined]]) {
    const each = BANDS.flatMap((band) => [0, 1].map((detector) => ({ detector, physical_filter: `Demo-${band}` })));
    const refs = await put(`DemoCam/flats/${begin}`, "flat", each);
    await run(Collections.certify(butler, "DemoCam/calib", refs, unwrap(spanOf(begin!, end))));
    flats.push(refs[0]);
  }
  const all = VISITS.flatMap((visit) => CELLS.map((_, detector) => ({ visit, detector })));
  await put("runs/march/step1", "calexp", all);
  await run(Collections.register(butler, "runs/march/redo", "RUN"));
  const task = (name: string, inputs: Butler.DatasetRef[]) =>
    run(Provenance.addQuantum(butler, { task: name, run: "runs/march/redo", inputs }));
  const calibrate = await task("calibrate", [raws[0], flats[1], flats[0]]);
  await run(Provenance.markInputsUsed(butler, calibrate, [raws[0], flats[1]]));
  const [calexp] = await put("runs/march/redo", "calexp", [{ ...all[0], value: starField(360, 240) }], calibrate);
  const measure = await task("measure", [calexp]);
  await run(Provenance.markInputsUsed(butler, measure, [calexp]));
  const rows = Array.from({ length: 100 }, (_, row) => row);
  const table = { id: rows.map((row) => 2n ** 60n + BigInt(row)), flux: rows.map((row) => row + 0.5) };
  const [sources] = await put("runs/march/redo", "sources", [{ visit: 101, value: table }], measure);
  const [summary] = await put("runs/march/redo", "summary", [{ visit: 101, value: { seeing: 0.71 } }]);
  await chain("DemoCam/defaults", ["DemoCam/raw/all", "DemoCam/calib"]);
  await chain("release/DR1", ["runs/march/redo", "runs/march/step1", "DemoCam/defaults"]);
  await run(Collections.setDoc(butler, "release/DR1", "The first data release."));
  await run(Collections.register(butler, "u/demo/best-seeing", "TAGGED"));
  await run(Collections.associate(butler, "u/demo/best-seeing", calexp));
  return { raw: raws[0], flat: flats[1], calexp, sources, summary };
}

const spanOf = (begin: string, end?: string) => Time.span({ begin, end }, { scale: "tai" });

/** Makes the survey, and gives some of its datasets. */
export async function makeSurvey(root: string) {
  const formatters = { summary: "lsst.daf.butler.formatters.json.JsonFormatter" };
  await run(Butler.create(root, { config: { datastore: { formatters } } }));
  await using butler = await run(Butler.open(root, { writable: true }));
  await run(Butler.transaction(butler, describe));
  return await fill(butler);
}
