// Every format that we know, with the Python formatters that it stands for. Large decoders load on first use.
import { butlerError, fail } from "../result/mod.ts";
import { JSON_CODEC, PACKAGES_CODEC, TEXT_CODEC, USE_GET_BYTES, YAML_CODEC } from "./documents.ts";
import { type ByteSource, type Codec, type Format, readAll, type ReadRequest } from "./format.ts";

const BUTLER = "lsst.daf.butler.formatters";
const OBS = "lsst.obs.base.formatters";

function lazily(load: () => Promise<Codec>): Codec {
  let codec: Codec | undefined;
  return {
    read: async (source, request) => await (codec ??= await load()).read(source, request),
    write: async (value, request) => await (codec ??= await load()).write(value, request),
  };
}

function refusePython(_source: ByteSource, request: ReadRequest): Promise<never> {
  const subject = `a "${request.extension}" file`;
  return Promise.reject(
    butlerError("Unsupported", `only Python can decode ${subject}, and it is never executed; ${USE_GET_BYTES}`),
  );
}

function pythonOnly(formatter: string, extension: string, extensions: string[] = []): Format {
  return { formatters: [formatter], extension, extensions, read: refusePython };
}

/** Files that are handed over as they are. */
export const BYTES_FORMAT: Format = { formatters: ["bytes"], extension: ".bin", read: readAll };

const TEXT: Format = { formatters: ["text"], extension: ".txt", extensions: [".log", ".md", ".reg"], ...TEXT_CODEC };

const JSON_FORMAT: Format = {
  formatters: [`${BUTLER}.json.JsonFormatter`, "lsst.atmospec.formatters.SpectractorFitParametersFormatter"],
  extension: ".json",
  ...JSON_CODEC,
};

const YAML: Format = {
  formatters: [`${BUTLER}.yaml.YamlFormatter`],
  extension: ".yaml",
  ...YAML_CODEC,
};

const PICKLE = pythonOnly(`${BUTLER}.pickle.PickleFormatter`, ".pickle");
const PEX_CONFIG = pythonOnly("lsst.pipe.base.formatters.pexConfig.PexConfigFormatter", ".py");

/** A format whose files come in several encodings: the extension says which one a file has. */
function oneOf(formatter: string, usual: Format, others: Format[]): Format {
  const pick = (extension: string): Format => others.find((format) => format.extension === extension) ?? usual;
  return {
    ...usual,
    formatters: [formatter],
    extensions: [...usual.extensions ?? [], ...others.map((format) => format.extension)],
    read: (source, request) => pick(request.extension).read(source, request),
    async write(value, request): Promise<Uint8Array> {
      if (value instanceof Uint8Array) return value;
      const format = pick(`.${request.parameters?.format}`);
      if (!format.write) fail("Unsupported", `only Python can write a "${format.extension}" file`);
      return await format.write(value, request);
    },
  };
}

const LOGS: Format = {
  formatters: [`${BUTLER}.logs.ButlerLogRecordsFormatter`],
  extension: ".json",
  extensions: [".log"],
  ...lazily(async () => (await import("./logs.ts")).LOGS_CODEC),
};

const FITS_EXTENSIONS = [".fits.gz", ".fits.fz", ".fz", ".fit", ".fts"];

function fits(formatters: string[], view: "exposure" | "image" | "auto"): Format {
  return {
    formatters,
    extension: ".fits",
    extensions: FITS_EXTENSIONS,
    components: "any",
    parameters: ["bbox", "origin", "columns", "hdu"],
    ...lazily(async () => (await import("./fits/dataset.ts")).fitsCodec(view)),
  };
}

const FITS = fits([
  `${OBS}.fitsGeneric.FitsGenericFormatter`,
  "lsst.atmospec.formatters.SpectractorSpectrumFormatter",
  "lsst.atmospec.formatters.SpectractorImageFormatter",
  "lsst.cell_coadds.CellCoaddFitsFormatter",
], "auto");

const TABLE_PARTS = {
  components: ["columns", "rowcount", "schema"],
  parameters: ["columns", "strip_astropy_meta_yaml"],
};

const PARQUET: Format = {
  formatters: [`${BUTLER}.parquet.ParquetFormatter`],
  extension: ".parq",
  ...TABLE_PARTS,
  ...lazily(async () => (await import("./parquet/mod.ts")).PARQUET_CODEC),
};

const ECSV: Format = {
  formatters: [
    `${BUTLER}.astropyTable.AstropyTableFormatter`,
    "lsst.ts.observatory.control.utils.extras.vignetting_storage.VignettingCorrectionFormatter",
  ],
  extension: ".ecsv",
  ...TABLE_PARTS,
  ...lazily(async () => (await import("./text_table/mod.ts")).ECSV_CODEC),
};

function delimited(extension: string, separator: string): Format {
  const codec = lazily(async () => (await import("./text_table/mod.ts")).csvCodec(separator));
  return { formatters: [], extension, ...TABLE_PARTS, parameters: ["columns", "separator", "encoding"], ...codec };
}

/** The formats that a formatter name can choose. */
export const BUILT_IN_FORMATS: readonly Format[] = [
  JSON_FORMAT,
  YAML,
  TEXT,
  BYTES_FORMAT,
  PARQUET,
  ECSV,
  LOGS,
  FITS,
  fits([`${OBS}.fitsExposure.FitsExposureFormatter`, `${OBS}.fitsExposure.FitsMaskedImageFormatter`], "exposure"),
  fits([`${OBS}.fitsExposure.FitsImageFormatter`, `${OBS}.fitsExposure.FitsMaskFormatter`], "image"),
  oneOf("lsst.images.formatters.GenericFormatter", FITS, [JSON_FORMAT]),
  oneOf(`${BUTLER}.packages.PackagesFormatter`, { ...YAML, ...PACKAGES_CODEC }, [JSON_FORMAT, PICKLE, {
    ...PICKLE,
    extension: ".pkl",
  }]),
  {
    ...FITS,
    formatters: ["lsst.pipe.tasks.healSparseMapping.HealSparseMapFormatter"],
    extension: ".hsp",
    extensions: [".fits", ".fit"],
  },
  { ...TEXT, formatters: ["lsst.pipe.tasks.objectMasks.RegionFileFormatter"], extension: ".reg", extensions: [] },
  { ...BYTES_FORMAT, formatters: [`${BUTLER}.matplotlib.MatplotlibFormatter`], extension: ".png" },
  { ...BYTES_FORMAT, formatters: ["lsst.pipe.tasks.sspAuxiliaryFile.SSPAuxiliaryFileFormatter"], extension: "" },
  PICKLE,
  PEX_CONFIG,
  pythonOnly("lsst.meas.extensions.scarlet.io.ScarletModelFormatter", ".scarlet"),
  pythonOnly("lsst.meas.transiNet.modelPackages.NNModelPackageFormatter", ".zip"),
  pythonOnly("lsst.meas.photoz.base.qp_formatter.QPFormatter", ".hdf5"),
  pythonOnly("lsst.meas.photoz.base.model_formatter.ModelFormatter", ".pickle"),
  pythonOnly("lsst.pipe.base.quantum_graph.formatter.ProvenanceFormatter", ".qg"),
];

/** The formats that a file's extension can choose. */
export const FORMATS_BY_EXTENSION: readonly Format[] = [
  JSON_FORMAT,
  { ...YAML, extensions: [".yml"] },
  TEXT,
  { ...PARQUET, extensions: [".parquet"] },
  ECSV,
  delimited(".csv", ","),
  delimited(".tsv", "\t"),
  FITS,
  { ...PICKLE, extensions: [".pkl"] },
  PEX_CONFIG,
];
