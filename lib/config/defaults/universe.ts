import { type ConfigData, deepFreeze } from "../value.ts";

const STORAGE = "lsst.daf.butler.registry.dimensions";
const TABLE = { cls: `${STORAGE}.table.TableDimensionRecordStorage` };
const GOVERNOR = { cls: `${STORAGE}.governor.BasicGovernorDimensionRecordStorage` };
const OBSERVATION_PACKER = "lsst.daf.butler.instrument.ObservationDimensionPacker";
const SKY_MAP_PACKER = "lsst.skymap.packers.SkyMapDimensionPacker";
const ID = { name: "id", type: "int" };

function cached(nested: ConfigData): ConfigData {
  return { cls: `${STORAGE}.caching.CachingDimensionRecordStorage`, nested };
}

function text(name: string, length: number, doc?: string): ConfigData {
  return { name, type: "string", length, ...(doc === undefined ? {} : { doc }) };
}

function field(name: string, type: "int" | "float" | "bool", doc: string): ConfigData {
  return { name, type, doc };
}

/** The dimensions of a new repository: version 8 of the `daf_butler` universe. */
export const DEFAULT_UNIVERSE: ConfigData = deepFreeze({
  version: 8,
  namespace: "daf_butler",
  skypix: {
    common: "htm7",
    htm: { class: "lsst.sphgeom.HtmPixelization", max_level: 24 },
    healpix: { class: "lsst.sphgeom.HealpixPixelization", max_level: 17 },
  },
  elements: {
    instrument: {
      doc: "A camera on a telescope. Filters, detectors, exposures and visits each belong to one.",
      keys: [text("name", 32)],
      metadata: [
        field("visit_max", "int", "Every visit ID is below this number."),
        field("visit_system", "int", "ID of the visit system to use when none is named."),
        field("exposure_max", "int", "Every exposure ID is below this number."),
        field("detector_max", "int", "Every detector ID is below this number."),
        text("class_name", 64, "Import path of the Python class that describes the camera."),
      ],
      governor: true,
      storage: GOVERNOR,
    },
    band: {
      doc: "A range of wavelengths, such as r, shared by like filters of any camera.",
      keys: [text("name", 32)],
      storage: cached({ cls: `${STORAGE}.query.QueryDimensionRecordStorage`, view_of: "physical_filter" }),
    },
    physical_filter: {
      doc: "One camera's own piece of filter glass.",
      keys: [text("name", 32)],
      requires: ["instrument"],
      implies: ["band"],
      storage: cached(TABLE),
    },
    subfilter: {
      doc: "A slice of a band, for modelling what changes with colour inside it.",
      keys: [ID],
      requires: ["band"],
      storage: cached(TABLE),
    },
    detector: {
      doc: "One sensor in a camera's focal plane.",
      keys: [ID, text("full_name", 32)],
      requires: ["instrument"],
      metadata: [
        text("name_in_raft", 32),
        text("raft", 32, "The block of sensors that it is mounted in."),
        text("purpose", 32, "What it is for: SCIENCE, WAVEFRONT, GUIDE or a camera's own word."),
      ],
      storage: cached(TABLE),
    },
    group: {
      doc: "Exposures that the telescope's control system labelled as belonging together.",
      keys: [text("name", 64)],
      requires: ["instrument"],
      storage: TABLE,
    },
    day_obs: {
      doc: "An observing night, numbered YYYYMMDD. The number changes in local daytime.",
      keys: [ID],
      requires: ["instrument"],
      storage: TABLE,
    },
    visit: {
      doc: "Back-to-back exposures of one field through one filter, treated as a single image.",
      keys: [ID, text("name", 64)],
      requires: ["instrument"],
      implies: ["physical_filter", "day_obs"],
      metadata: [
        field("seq_num", "int", "The seq_num of its earliest exposure."),
        field("exposure_time", "float", "Seconds of open shutter, summed over its exposures."),
        text("target_name", 64, "The field or object pointed at."),
        text("observation_reason", 68, "Why it was observed."),
        text("science_program", 64, "The survey or proposal that asked for it."),
        field("azimuth", "float", "Typical azimuth of the pointing, in degrees."),
        field("zenith_angle", "float", "Typical distance of the pointing from the zenith, in degrees."),
      ],
      storage: TABLE,
    },
    exposure: {
      doc: "One readout of a camera, of the sky or for calibration.",
      keys: [ID, text("obs_id", 64)],
      requires: ["instrument"],
      implies: ["physical_filter", "group", "day_obs"],
      metadata: [
        field("exposure_time", "float", "Seconds of open shutter."),
        field("dark_time", "float", "Seconds over which dark current built up."),
        text("observation_type", 16, "Its kind: science, bias, dark, flat and so on."),
        text("observation_reason", 68, "Why it was observed."),
        field("seq_num", "int", "Its place in the observatory's running count, often within a night."),
        field("seq_start", "int", "First seq_num of the series that it may belong to."),
        field("seq_end", "int", "Last seq_num of the series that it may belong to."),
        text("target_name", 64, "The field or object pointed at."),
        text("science_program", 64, "The survey, proposal or engineering task that asked for it."),
        field("tracking_ra", "float", "ICRS right ascension followed, in degrees; null off the sky."),
        field("tracking_dec", "float", "ICRS declination followed, in degrees; null off the sky."),
        field("sky_angle", "float", "Rotation of the camera against the sky, in degrees; null if not fixed."),
        field("azimuth", "float", "Azimuth of the pointing as it began, in degrees; may be null."),
        field("zenith_angle", "float", "Distance of the pointing from the zenith as it began, in degrees."),
        field("has_simulated", "bool", "Whether any of its pixels or headers came from a simulator."),
        field("can_see_sky", "bool", "Whether dome and shutter both let light from the sky through."),
      ],
      storage: TABLE,
    },
    skymap: {
      doc: "A tiling of the sky with overlapping tracts, each cut into patches.",
      keys: [text("name", 64), { name: "hash", type: "hash", nbytes: 40, doc: "Digest of the tiling's definition." }],
      metadata: [
        field("tract_max", "int", "Every tract ID is below this number."),
        field("patch_nx_max", "int", "Patches across a tract."),
        field("patch_ny_max", "int", "Patches up a tract."),
      ],
      governor: true,
      storage: GOVERNOR,
    },
    tract: {
      doc: "A tile of a sky map, with a projection of its own.",
      keys: [ID],
      requires: ["skymap"],
      storage: TABLE,
    },
    patch: {
      doc: "One cell of a tract's grid.",
      keys: [ID],
      requires: ["skymap", "tract"],
      metadata: [
        { name: "cell_x", type: "int", nullable: false, doc: "Its column in the grid." },
        { name: "cell_y", type: "int", nullable: false, doc: "Its row in the grid." },
      ],
      storage: TABLE,
    },
    visit_detector_region: {
      doc: "The piece of sky that one detector saw in one visit.",
      requires: ["visit", "detector"],
      populated_by: "visit",
      storage: TABLE,
    },
    visit_system: {
      doc: "A rule for grouping exposures into visits. It uses no exposure twice; two rules may share a visit.",
      keys: [ID, text("name", 32)],
      requires: ["instrument"],
      storage: cached(TABLE),
    },
    visit_definition: {
      doc: "Which exposures make up which visit.",
      requires: ["exposure", "visit"],
      populated_by: "visit",
      always_join: true,
      storage: TABLE,
    },
    visit_system_membership: {
      doc: "Which visits each visit system produces.",
      requires: ["visit", "visit_system"],
      populated_by: "visit",
      always_join: true,
      storage: TABLE,
    },
    ssp_hypothesis_table: {
      doc: "Trial distances from the Sun, with their rates of change, for finding solar system objects.",
      keys: [text("name", 64)],
      storage: TABLE,
    },
    ssp_hypothesis_bundle: {
      doc: "The share of a hypothesis table that one search job tries.",
      keys: [ID],
      requires: ["ssp_hypothesis_table"],
      storage: TABLE,
    },
    ssp_balanced_index: {
      doc: "A job number that spreads later solar system steps evenly.",
      keys: [ID],
      requires: ["ssp_hypothesis_table"],
      storage: TABLE,
    },
  },
  topology: {
    spatial: { observation_regions: ["visit_detector_region", "visit"], skymap_regions: ["patch", "tract"] },
    temporal: { observation_timespans: ["exposure", "visit", "day_obs"] },
  },
  packers: {
    visit_detector: { fixed: ["instrument"], dimensions: ["instrument", "visit", "detector"], cls: OBSERVATION_PACKER },
    exposure_detector: {
      fixed: ["instrument"],
      dimensions: ["instrument", "exposure", "detector"],
      cls: OBSERVATION_PACKER,
    },
    tract_patch: { fixed: ["skymap"], dimensions: ["skymap", "tract", "patch"], cls: SKY_MAP_PACKER },
    tract_patch_band: { fixed: ["skymap"], dimensions: ["skymap", "tract", "patch", "band"], cls: SKY_MAP_PACKER },
  },
});
