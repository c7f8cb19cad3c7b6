/** The storage classes that every repository knows. Python's names identify types and converters; we run none of them. */
import { type ConfigData, deepFreeze } from "../value.ts";

const AFW = "lsst.afw.image";
const IMAGES = "lsst.images";
const ISR = "lsst.ip.isr";
const PARQUET = "lsst.daf.butler.formatters.parquet";
const SCARLET = "lsst.meas.extensions.scarlet.io";
const TASK_METADATA = "lsst.pipe.base.TaskMetadata";
const PROPERTY_SET = "lsst.daf.base.PropertySet";
const VISIT_INFO_MAKER = "lsst.obs.base.MakeRawVisitInfoViaObsInfo";
const ASSEMBLER = "lsst.obs.base.exposureAssembler.ExposureAssembler";
const CUT_OUT = { parameters: ["bbox"] };
const AFW_CUT_OUT = { delegate: ASSEMBLER, parameters: ["bbox", "origin"] };

/** Classes that have nothing but a type, by the module that holds it. `A=B` is the class A, whose type is named B. */
const PLAIN = {
  "": "int StructuredDataList=list",
  "lsst.afw": "TablePersistable=table.io.Persistable Camera=cameraGeom.Camera Polygon=geom.Polygon " +
    "PeakCatalog=detection.PeakCatalog MatchingKernel=math.Kernel Background=math.BackgroundList",
  [AFW]: "CoaddInputs ApCorr=ApCorrMap PhotoCalib DecoratedImage FilterLabel",
  "lsst.afw.table": "Catalog=BaseCatalog SimpleCatalog SourceCatalog ExposureCatalog",
  "lsst.geom": "Extent2I Point2I",
  [ISR]: "IsrCalib Defects CrosstalkCalib Linearizer PhotonTransferCurveDataset StrayLightData BrighterFatterKernel",
  [IMAGES]: "Bounds Transform BackgroundMap ImageField=fields.BaseField CellCoaddProvenance=cells.CoaddProvenance " +
    "ConvolutionKernel=convolution_kernels.ConvolutionKernel",
  "lsst.daf": "PropertyList=base.PropertyList ButlerLogRecords=butler.ButlerLogRecords Timespan=butler.Timespan",
  "lsst.pipe": "ObjectMaskCatalog=tasks.objectMasks.ObjectMaskCatalog RegionTimeInfo=base.utils.RegionTimeInfo",
  "lsst.pipe.tasks.sspAuxiliaryFile": "SSPAuxiliaryFile",
  "lsst.skymap": "SkyMap=BaseSkyMap",
  "lsst.meas.algorithms": "QECurve=Curve",
  "lsst.meas.transiNet.modelPackages.formatters": "NNModelPackagePayload",
  "lsst.obs.fiberspectrograph": "FiberSpectrum",
  "lsst.obs.base.visit_geometry": "VisitGeometry",
  "lsst.pex.config": "Config",
  "lsst.verify": "MetricValue=Measurement",
  "lsst.analysis.tools.interfaces": "MetricMeasurementBundle",
  "lsst.drp.tasks.fit_visit_background": "VisitBackgroundModel",
  "lsst.ts.observatory.control.utils.extras.vignetting_correction": "VignettingCorrection",
  "astropy": "AstropyQTable=table.QTable AstropyUnit=units.UnitBase",
  "healsparse": "HealSparseCoverage",
  "matplotlib.figure": "Plot=Figure",
  "numpy": "NumpyArray=ndarray Thumbnail=ndarray",
  "qp": "QPEnsemble=Ensemble",
  "rail.core.model": "PZModel=Model PhotozModel=Model",
  "spectractor.extractor": "SpectractorSpectrum=spectrum.Spectrum SpectractorImage=images.Image",
  "spectractor.fit.fitter": "SpectractorFitParameters=FitParameters",
};

function plainClasses(): ConfigData {
  return Object.fromEntries(
    Object.entries(PLAIN).flatMap(([module, names]) =>
      names.split(" ").map((entry) => {
        const [name, type = name] = entry.split("=");
        return [name, { pytype: module === "" ? type : `${module}.${type}` }];
      })
    ),
  );
}

/** Converters that are one method of each source type. */
function by(method: string, ...types: string[]): ConfigData {
  return Object.fromEntries(types.map((type) => [type, `${type}.${method}`]));
}

/** A class with one converter. */
function converting(pytype: string, source: string, converter: string, more: ConfigData = {}): ConfigData {
  return { pytype, ...more, converters: { [source]: converter } };
}

/** An older class, which a type of `lsst.images` converts itself to. */
function legacy(pytype: string, successors: string[], more: ConfigData = {}): ConfigData {
  return { pytype, ...more, converters: by("to_legacy", ...successors.map((name) => `${IMAGES}.${name}`)) };
}

/** A class of `lsst.images`, which can be made from an older type. */
function successor(name: string, source: string, more: ConfigData = {}, method = "from_legacy"): ConfigData {
  return converting(`${IMAGES}.${name}`, source, `${IMAGES}.${name}.${method}`, more);
}

/** The variants of an image class, one for each letter that stands for a pixel type. */
function variants(parent: string, letters: string, more: (letter: string) => ConfigData = () => ({})): ConfigData {
  return Object.fromEntries(Array.from(letters, (letter) => [
    parent + letter,
    { inheritsFrom: parent, pytype: `${AFW}.${parent}${letter}`, ...more(letter) },
  ]));
}

const TABLE_TYPES = {
  arrow: "pyarrow.Table",
  pandas: "pandas.core.frame.DataFrame",
  astropy: "astropy.table.Table",
  numpy: "numpy.ndarray",
  numpy_dict: "dict",
};

/** A Parquet table. Converters from the other kinds are named `<source>_to_<kind>`, except those in `special`. */
function table(kind: keyof typeof TABLE_TYPES, schema: string, special: Record<string, string> = {}): ConfigData {
  const sources = Object.entries(TABLE_TYPES).filter(([source]) => source !== kind);
  return {
    pytype: kind === "arrow" ? "pyarrow.lib.Table" : TABLE_TYPES[kind],
    converters: Object.fromEntries(sources.map(([source, type]) => [
      type,
      source in special && special[source] !== "_"
        ? special[source]
        : `${PARQUET}.${special[source] ?? ""}${source}_to_${kind}`,
    ])),
    delegate: "lsst.daf.butler.delegates.arrowtable.ArrowTableDelegate",
    derivedComponents: { columns: kind === "pandas" ? "DataFrameIndex" : "ArrowColumnList", rowcount: "int", schema },
    parameters: ["columns", "filters", ...(kind.startsWith("numpy") ? [] : ["strip_astropy_meta_yaml"])],
  };
}

/** In `table`, marks a converter whose name starts with an underscore. */
const PRIVATE = "_";
const FROM_RECORDS = "pandas.DataFrame.from_records";
const SCHEMA_TYPES = ["DataFrameSchema", "ArrowAstropySchema", "ArrowNumpySchema"].map((name) => `${PARQUET}.${name}`);

function tableSchema(name: string, method: string): ConfigData {
  const pytype = `${PARQUET}.${name}`;
  const others = SCHEMA_TYPES.filter((type) => type !== pytype);
  return { pytype, converters: { "pyarrow.Schema": `${pytype}.from_arrow`, ...by(method, ...others) } };
}

const TABLES = {
  DataFrame: table("pandas", "DataFrameSchema", { numpy: FROM_RECORDS, numpy_dict: FROM_RECORDS }),
  ArrowTable: table("arrow", "ArrowSchema"),
  ArrowAstropy: table("astropy", "ArrowAstropySchema", { numpy_dict: TABLE_TYPES.astropy }),
  ArrowNumpy: table("numpy", "ArrowNumpySchema", { astropy: "astropy.table.Table.as_array", numpy_dict: PRIVATE }),
  ArrowNumpyDict: table("numpy_dict", "ArrowNumpySchema", { pandas: PRIVATE, astropy: PRIVATE, numpy: PRIVATE }),
  DataFrameSchema: tableSchema("DataFrameSchema", "to_dataframe_schema"),
  ArrowAstropySchema: tableSchema("ArrowAstropySchema", "to_arrow_astropy_schema"),
  ArrowNumpySchema: tableSchema("ArrowNumpySchema", "to_arrow_numpy_schema"),
  ArrowSchema: { pytype: "pyarrow.Schema", converters: by("to_arrow_schema", ...SCHEMA_TYPES) },
  DataFrameIndex: {
    pytype: "pandas.Index",
    converters: { "pyarrow.Schema": `${PARQUET}.arrow_schema_to_pandas_index`, list: "pandas.Index" },
  },
  ArrowColumnList: {
    pytype: "list",
    converters: { "pyarrow.Schema": `${PARQUET}.arrow_schema_to_column_list`, ...by("to_list", "pandas.Index") },
  },
  AstropyTable: { pytype: TABLE_TYPES.astropy, converters: by("asAstropy", "lsst.afw.table.Catalog") },
};

const PLANES = { image: "Image", mask: "Mask", variance: "Image" };
const CURVES = ["", "Filter", "Sensor", "Optics", "Atmosphere", "System"];

const AFW_IMAGES = {
  Image: legacy(`${AFW}.Image`, ["Image"], AFW_CUT_OUT),
  Mask: legacy(`${AFW}.Mask`, ["Mask"], AFW_CUT_OUT),
  MaskedImage: legacy(`${AFW}.MaskedImage`, ["MaskedImage"], { ...AFW_CUT_OUT, components: PLANES }),
  Exposure: legacy(`${AFW}.Exposure`, ["DifferenceImage", "VisitImage", "cells.CellCoadd"], {
    delegate: ASSEMBLER,
    parameters: ["bbox", "origin", "amp", "detector", "preserve_quantization", "exposure_record"],
    components: {
      ...PLANES,
      ...{ wcs: "Wcs", psf: "Psf", photoCalib: "PhotoCalib", visitInfo: "VisitInfo", apCorrMap: "ApCorr" },
      ...{ coaddInputs: "CoaddInputs", transmissionCurve: "TransmissionCurve", metadata: "PropertyList" },
      ...{ filter: "FilterLabel", detector: "Detector", validPolygon: "Polygon" },
      ...{ summaryStats: "ExposureSummaryStats", id: "int" },
    },
    derivedComponents: { bbox: "Box2I", dimensions: "Extent2I", xy0: "Point2I" },
  }),
  ...variants("Image", "FIU"),
  ...variants("DecoratedImage", "U"),
  ...variants("Mask", "X"),
  ...variants("MaskedImage", "FIU"),
  ...variants("Exposure", "FIU", (type) => ({
    components: { image: `Image${type}`, mask: "MaskX", variance: "ImageF" },
  })),
  Wcs: legacy("lsst.afw.geom.skyWcs.SkyWcs", ["SkyProjection"]),
  Psf: legacy("lsst.afw.detection.Psf", ["cells.CellPointSpreadFunction", "psfs.PointSpreadFunction"]),
  ExposureSummaryStats: legacy(`${AFW}.ExposureSummaryStats`, ["ObservationSummaryStats"]),
  Detector: legacy("lsst.afw.cameraGeom.Detector", ["cameras.Detector"]),
  Box2I: legacy("lsst.geom.Box2I", ["Box"]),
  VisitInfo: converting(
    `${AFW}.VisitInfo`,
    "astro_metadata_translator.ObservationInfo",
    `${VISIT_INFO_MAKER}.observationInfo2visitInfo`,
  ),
  TransmissionCurve: {
    pytype: `${AFW}.TransmissionCurve`,
    converters: by("getTransmissionCurve", ...CURVES.map((part) => `${ISR}.Intermediate${part}TransmissionCurve`)),
  },
};

const PLACED = { sky_projection: "SkyProjection", bbox: "BoxV2" };
const CALIBRATED = {
  aperture_corrections: "StructuredDataDict",
  backgrounds: "BackgroundMap",
  masked_image: "MaskedImageV2",
};

const NEWER_IMAGES = {
  BoxV2: successor("Box", "lsst.geom.Box2I"),
  SkyProjection: successor("SkyProjection", "lsst.afw.geom.SkyWcs"),
  PointSpreadFunction: successor("psfs.PointSpreadFunction", "lsst.afw.detection.Psf"),
  DetectorV2: successor("cameras.Detector", "lsst.afw.cameraGeom.Detector"),
  ObservationSummaryStats: successor("ObservationSummaryStats", `${AFW}.ExposureSummaryStats`),
  ImageV2: successor("Image", `${AFW}.Image`, { ...CUT_OUT, derivedComponents: { ...PLACED, unit: "AstropyUnit" } }),
  MaskV2: successor("Mask", `${AFW}.Mask`, { ...CUT_OUT, derivedComponents: PLACED }),
  MaskedImageV2: successor("MaskedImage", `${AFW}.MaskedImage`, {
    parameters: ["bbox", "components"],
    derivedComponents: {
      ...PLACED,
      ...{ image: "ImageV2", mask: "MaskV2", variance: "ImageV2" },
      ...{ unit: "AstropyUnit", components: "StructuredDataDict" },
    },
  }),
  VisitImage: successor("VisitImage", `${AFW}.Exposure`, {
    inheritsFrom: "MaskedImageV2",
    derivedComponents: {
      ...CALIBRATED,
      ...{ psf: "PointSpreadFunction", obs_info: "ObservationInfo", summary_stats: "ObservationSummaryStats" },
      ...{ detector: "DetectorV2", photometric_scaling: "ImageField", bounds: "Bounds" },
    },
  }),
  DifferenceImage: successor("DifferenceImage", `${AFW}.Exposure`, {
    inheritsFrom: "VisitImage",
    derivedComponents: { kernel: "ConvolutionKernel", templates: "StructuredDataList" },
  }),
  CellCoadd: successor("cells.CellCoadd", "lsst.cell_coadds.MultipleCellCoadd", {
    inheritsFrom: "MaskedImageV2",
    derivedComponents: { ...CALIBRATED, psf: "CellPointSpreadFunction", provenance: "CellCoaddProvenance" },
  }, "from_legacy_cell_coadd"),
  CellPointSpreadFunction: {
    inheritsFrom: "PointSpreadFunction",
    pytype: `${IMAGES}.cells.CellPointSpreadFunction`,
    ...CUT_OUT,
  },
  ColorImage: { pytype: `${IMAGES}.ColorImage`, ...CUT_OUT, derivedComponents: { sky_projection: "SkyProjection" } },
  ObservationInfo: converting(
    "astro_metadata_translator.ObservationInfo",
    `${AFW}.VisitInfo`,
    `${VISIT_INFO_MAKER}.visitInfo2observationInfo`,
  ),
};

const BLENDS = { parameters: ["blend_id"], delegate: `${SCARLET}.ScarletModelDelegate` };

const PIPELINE_PRODUCTS = {
  StructuredDataDict: { pytype: "dict", converters: by("to_dict", TASK_METADATA) },
  PropertySet: converting(PROPERTY_SET, TASK_METADATA, `${PROPERTY_SET}.from_mapping`),
  TaskMetadata: converting(TASK_METADATA, PROPERTY_SET, `${TASK_METADATA}.from_metadata`),
  Packages: converting("lsst.utils.packages.Packages", "dict", "lsst.utils.packages.Packages"),
  FocalPlaneBackground: converting(
    "lsst.pipe.tasks.background.FocalPlaneBackground",
    "lsst.pipe.drivers.background.FocalPlaneBackground",
    "lsst.pipe.tasks.background.FocalPlaneBackground.fromSimilar",
  ),
  StampsBase: { pytype: "lsst.meas.algorithms.stamps.StampsBase", ...CUT_OUT },
  Stamps: { pytype: "lsst.meas.algorithms.Stamps", ...CUT_OUT },
  ExtendedPsfCandidates: { pytype: "lsst.pipe.tasks.extended_psf.ExtendedPsfCandidates", ...CUT_OUT },
  ExtendedPsfImage: { pytype: "lsst.pipe.tasks.extended_psf.ExtendedPsfImage", ...CUT_OUT },
  HealSparseMap: {
    pytype: "healsparse.HealSparseMap",
    derivedComponents: { coverage: "HealSparseCoverage" },
    parameters: ["pixels", "degrade_nside"],
  },
  ScarletModelData: converting(
    "lsst.scarlet.lite.io.ScarletModelData",
    `${SCARLET}.LsstScarletModelData`,
    `${SCARLET}.utils.no_conversion_from_lsst_scarlet_model_data`,
    BLENDS,
  ),
  LsstScarletModelData: converting(
    `${SCARLET}.LsstScarletModelData`,
    "lsst.scarlet.lite.io.model_data.ScarletModelData",
    `${SCARLET}.utils.scarlet_model_to_lsst_scarlet_model`,
    BLENDS,
  ),
  MultipleCellCoadd: {
    pytype: "lsst.cell_coadds.MultipleCellCoadd",
    converters: by("to_legacy_cell_coadd", `${IMAGES}.cells.CellCoadd`),
  },
  ProvenanceQuantumGraph: {
    pytype: "lsst.pipe.base.quantum_graph.ProvenanceQuantumGraph",
    parameters: ["import_mode", "quanta", "datasets", "read_init_quanta"],
    derivedComponents: { packages: "Packages", logs: "StructuredDataDict", metadata: "StructuredDataDict" },
  },
};

/** The default `storageClasses` section: each class by name. A class may come before one that it names. */
export const DEFAULT_STORAGE_CLASSES: ConfigData = deepFreeze({
  ...plainClasses(),
  ...TABLES,
  ...AFW_IMAGES,
  ...NEWER_IMAGES,
  ...PIPELINE_PRODUCTS,
});
