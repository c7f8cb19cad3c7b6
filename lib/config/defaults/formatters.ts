import { asFloat } from "../../text/data.ts";
import { type ConfigData, type ConfigValue, deepFreeze, toConfig } from "../value.ts";

const BUTLER = "lsst.daf.butler.formatters";
const YAML = `${BUTLER}.yaml.YamlFormatter`;
const FITS = "lsst.obs.base.formatters.fitsExposure";
const IMAGES = "lsst.images.formatters.GenericFormatter";

/** Each formatter, with any parameters, and the storage classes that it writes. */
const WRITERS: readonly (readonly [ConfigValue, string])[] = [
  [
    `${BUTLER}.json.JsonFormatter`,
    "int TaskMetadata MetricMeasurementBundle Timespan RegionTimeInfo VisitBackgroundModel VisitGeometry",
  ],
  [YAML, "StructuredDataDict ExposureSummaryStats"],
  [{ formatter: YAML, parameters: { unsafe_dump: true } }, "PropertyList PropertySet MetricValue"],
  [{ formatter: `${BUTLER}.packages.PackagesFormatter`, parameters: { format: "yaml" } }, "Packages"],
  [`${BUTLER}.parquet.ParquetFormatter`, "DataFrame ArrowAstropy ArrowNumpy ArrowNumpyDict ArrowTable ArrowSchema"],
  [`${BUTLER}.astropyTable.AstropyTableFormatter`, "AstropyTable AstropyQTable"],
  [`${BUTLER}.pickle.PickleFormatter`, "SkyMap FocalPlaneBackground NumpyArray"],
  [`${BUTLER}.matplotlib.MatplotlibFormatter`, "Plot"],
  [`${BUTLER}.logs.ButlerLogRecordsFormatter`, "ButlerLogRecords"],
  [`${FITS}.FitsImageFormatter`, "Image ImageF ImageU"],
  [`${FITS}.FitsMaskFormatter`, "Mask MaskX"],
  [`${FITS}.FitsMaskedImageFormatter`, "MaskedImageF"],
  [`${FITS}.FitsExposureFormatter`, "DecoratedImageU Exposure ExposureF ExposureI"],
  [
    "lsst.obs.base.formatters.fitsGeneric.FitsGenericFormatter",
    "ApCorr Background BrighterFatterKernel Camera Catalog CoaddInputs CrosstalkCalib Defects Detector " +
    "ExposureCatalog FiberSpectrum FilterLabel IsrCalib Linearizer MatchingKernel PeakCatalog PhotoCalib " +
    "PhotonTransferCurveDataset Polygon Psf QECurve SimpleCatalog SourceCatalog Stamps StampsBase TablePersistable " +
    "TransmissionCurve VisitInfo Wcs",
  ],
  [
    IMAGES,
    "CellCoadd ColorImage ConvolutionKernel DifferenceImage ExtendedPsfCandidates ExtendedPsfImage ImageV2 " +
    "MaskedImageV2 MaskV2 VisitImage",
  ],
  [{ formatter: IMAGES, parameters: { format: "json" } }, "Transform SkyProjection"],
  ["lsst.atmospec.formatters.SpectractorFitParametersFormatter", "SpectractorFitParameters"],
  ["lsst.atmospec.formatters.SpectractorImageFormatter", "SpectractorImage"],
  ["lsst.atmospec.formatters.SpectractorSpectrumFormatter", "SpectractorSpectrum"],
  ["lsst.cell_coadds.CellCoaddFitsFormatter", "MultipleCellCoadd"],
  ["lsst.meas.extensions.scarlet.io.ScarletModelFormatter", "ScarletModelData LsstScarletModelData"],
  ["lsst.meas.photoz.base.model_formatter.ModelFormatter", "PZModel PhotozModel"],
  ["lsst.meas.photoz.base.qp_formatter.QPFormatter", "QPEnsemble"],
  ["lsst.meas.transiNet.modelPackages.NNModelPackageFormatter", "NNModelPackagePayload"],
  ["lsst.pipe.base.formatters.pexConfig.PexConfigFormatter", "Config"],
  ["lsst.pipe.base.quantum_graph.formatter.ProvenanceFormatter", "ProvenanceQuantumGraph"],
  ["lsst.pipe.tasks.healSparseMapping.HealSparseMapFormatter", "HealSparseMap"],
  ["lsst.pipe.tasks.objectMasks.RegionFileFormatter", "ObjectMaskCatalog"],
  ["lsst.pipe.tasks.sspAuxiliaryFile.SSPAuxiliaryFileFormatter", "SSPAuxiliaryFile"],
  ["lsst.ts.observatory.control.utils.extras.vignetting_storage.VignettingCorrectionFormatter", "VignettingCorrection"],
];

const GZIP = { algorithm: "GZIP_2" };
const LOSSLESS = { image: GZIP, mask: GZIP, variance: GZIP };

function lossy(scaling: ConfigData): ConfigData {
  const quantization = toConfig({ dither: "SUBTRACTIVE_DITHER_2", ...scaling, level: asFloat(16) });
  const plane = { algorithm: "RICE_1", quantization };
  return { image: plane, mask: GZIP, variance: plane };
}

const FITS_RECIPES = {
  noCompression: null,
  lossless: LOSSLESS,
  lossy16: lossy({ scaling: "STDEV_MASKED", mask_planes: ["NO_DATA", "INTRP"] }),
  default: LOSSLESS,
};

/** How the image formatters compress, by formatter and recipe. */
export const DEFAULT_WRITE_RECIPES: ConfigData = deepFreeze({
  [`${FITS}.StandardFitsImageFormatterBase`]: FITS_RECIPES,
  ...Object.fromEntries(
    ["Exposure", "Image", "Mask", "MaskedImage"].map((kind) => [`${FITS}.Fits${kind}Formatter`, FITS_RECIPES]),
  ),
  [IMAGES]: { lossy16: lossy({}) },
});

/** The default `datastore.formatters` section. */
export const DEFAULT_FORMATTERS: ConfigData = deepFreeze({
  write_recipes: DEFAULT_WRITE_RECIPES,
  default: { [`${FITS}.FitsExposureFormatter`]: { recipe: "default" } },
  ...Object.fromEntries(WRITERS.flatMap(([writer, names]) => names.split(" ").map((name) => [name, writer]))),
});
