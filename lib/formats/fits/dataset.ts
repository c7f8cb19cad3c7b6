// FITS as a dataset format: the storage class, the component and the parameters choose what is read.
import { gzipSync } from "node:zlib";
import { fail } from "../../result/mod.ts";
import { type ByteSource, bytesSource, type Codec, readAll, type ReadRequest, type WriteRequest } from "../format.ts";
import { answerFromTable } from "../table/select.ts";
import { chooseBox } from "./box.ts";
import { exposureBox, exposureMetadata, findExposure, PLANES, readExposure, readPlane } from "./exposure.ts";
import { nameOf, readData, readFile } from "./file.ts";
import { numberOf, withoutLayout } from "./header.ts";
import { hasPixels, imageBox, readImage } from "./read_image.ts";
import { columnsOf, isTableUnit, readTable } from "./read_table.ts";
import { findUnit, scanUnits, type Unit } from "./scan.ts";
import type { PixelBox } from "./types.ts";
import { encode, isExposure } from "./write.ts";

type View = "exposure" | "image" | "table" | "file";

const BOX_COMPONENTS: Readonly<Record<string, (box: PixelBox) => unknown>> = {
  bbox: (box) => box,
  dimensions: ({ width, height }) => ({ width, height }),
  xy0: ({ x, y }) => ({ x, y }),
};
const IMAGE_COMPONENTS = [...PLANES, "metadata", ...Object.keys(BOX_COMPONENTS)];
const TABLE_COMPONENTS = ["columns", "rowcount", "schema"];
const CPP_COMPONENTS = [
  ...["psf", "wcs", "photoCalib", "visitInfo", "apCorrMap", "coaddInputs", "transmissionCurve", "filter"],
  ...["detector", "validPolygon", "summaryStats"],
];

export function viewOfClass(storageClass: string): View | undefined {
  if (/^(Exposure|MaskedImage)[A-Z]?$/.test(storageClass)) return "exposure";
  if (/^(Image|Mask|DecoratedImage)[A-Z]?$/.test(storageClass)) return "image";
  return /(Catalog|Table)$|^(Defects|DataFrame|Arrow.*)$/.test(storageClass) ? "table" : undefined;
}

function chooseView(usual: View, { storageClass, readAs, component = "", parameters = {} }: ReadRequest): View {
  const view = viewOfClass(readAs ?? "") ?? viewOfClass(storageClass) ?? usual;
  if (view !== "file") return view;
  if (TABLE_COMPONENTS.includes(component) || parameters.columns !== undefined) return "table";
  if (IMAGE_COMPONENTS.includes(component) && component !== "metadata") return "exposure";
  return parameters.bbox === undefined ? "file" : "exposure";
}

function checkRequest(view: View, { component, parameters = {} }: ReadRequest): void {
  if (component !== undefined && CPP_COMPONENTS.includes(component)) {
    const hint = component === "wcs"
      ? `the header's WCS keywords are in the component "metadata"`
      : "Butler.getBytes gives the file";
    fail(
      "Unsupported",
      `the component "${component}" is a serialised C++ object, which only Rubin's software decodes; ${hint}`,
    );
  }
  const known = view === "table" ? [...TABLE_COMPONENTS, "metadata"] : IMAGE_COMPONENTS;
  if (component !== undefined && !known.includes(component)) {
    fail("Unsupported", `the component "${component}" is not supported (supported: ${known.join(", ")})`);
  }
  const [foreign, subject] = view === "table" ? ["bbox", "a table"] : ["columns", "an image"];
  if (parameters[foreign] !== undefined) {
    fail("InvalidArgument", `the parameter "${foreign}" does not apply to ${subject}`);
  }
}

async function answerFromUnit(unit: Unit, request: ReadRequest): Promise<unknown> {
  const { component, parameters = {} } = request;
  checkRequest(isTableUnit(unit) ? "table" : "image", request);
  if (component === "metadata") return withoutLayout(unit.header, unit.layout);
  if (isTableUnit(unit)) {
    if (component === "rowcount") return numberOf(unit.header, "NAXIS2");
    if (component === "columns") return [...columnsOf(unit).keys()];
    return answerFromTable(await readTable(unit, parameters.columns), { ...request, parameters: {} });
  }
  if (!hasPixels(unit)) return await readData(unit) ?? fail("MissingKey", `HDU ${unit.index} holds no data`);
  const box = chooseBox(imageBox(unit), parameters);
  if (component === undefined || component === "image") return await readImage(unit, box);
  return BOX_COMPONENTS[component]?.(box) ?? fail("MissingKey", `HDU ${unit.index} has no ${component}`);
}

async function answerFromExposure(source: ByteSource, view: View, request: ReadRequest): Promise<unknown> {
  const { component, parameters = {} } = request;
  const storedAs = request.readAs ?? request.storageClass;
  const lone = view === "image" && component === undefined;
  const plane = PLANES.find((name) => name === component) ?? (lone ? "image" : undefined);
  const wantsMask = lone && storedAs.startsWith("Mask");
  const units = await findExposure(source, wantsMask ? ["mask"] : plane ? [plane] : component ? [] : PLANES);
  if (!units) {
    if (component === "metadata" || (component ?? parameters.bbox) === undefined) {
      return await answerFromFile(source, request);
    }
    fail("Unsupported", 'the file holds several images that are not one exposure; choose one with the parameter "hdu"');
  }
  const box = exposureBox(units, parameters);
  if (plane) {
    return (wantsMask ? await readPlane(units, "mask", box) : undefined) ?? await readPlane(units, plane, box) ??
      fail("MissingKey", `the file has no ${plane}`);
  }
  if (component === undefined) return await readExposure(units, parameters);
  return component === "metadata" ? exposureMetadata(units, box) : BOX_COMPONENTS[component](box);
}

async function answerFromFile(source: ByteSource, request: ReadRequest): Promise<unknown> {
  if (request.component === undefined) return await readFile(source);
  return await answerFromUnit((await findUnit(source, () => true))!, request);
}

async function read(stored: ByteSource, request: ReadRequest, usual: View): Promise<unknown> {
  const { component, parameters: { hdu, bbox } = {} } = request;
  if (hdu !== undefined) {
    const matches = (unit: Unit): boolean =>
      [String(unit.index), nameOf(unit).toUpperCase()].includes(String(hdu).toUpperCase());
    const unit = await findUnit(stored, matches) ?? fail("MissingKey", `the file has no HDU "${hdu}"`);
    return await answerFromUnit(unit, request);
  }
  const view = chooseView(usual, request);
  checkRequest(view, request);
  // What needs most of the file takes it in one request.
  const source = component === undefined && bbox === undefined ? bytesSource(await readAll(stored)) : stored;
  if (view === "file") return await answerFromFile(source, request);
  if (view !== "table") return await answerFromExposure(source, view, request);
  return await answerFromUnit(
    await findUnit(source, isTableUnit) ?? fail("MissingKey", "the file holds no table"),
    request,
  );
}

async function write(value: unknown, { storageClass, parameters, extension }: WriteRequest): Promise<Uint8Array> {
  if (value instanceof Uint8Array) {
    await Array.fromAsync(scanUnits(bytesSource(value)));
    return value;
  }
  const view = viewOfClass(storageClass);
  const { kind, pixels } = Object(value);
  if ((view === "exposure" || view === "image") && kind !== "fits" && !isExposure(value) && pixels === undefined) {
    fail("InvalidArgument", `storage class "${storageClass}" needs an image, an exposure or a FITS file's bytes`);
  }
  if (view === "table" && (kind === "image" || isExposure(value))) {
    fail("InvalidArgument", `storage class "${storageClass}" needs a table or a FITS file's bytes`);
  }
  const tiled = extension?.endsWith(".fz") || (view === "exposure" && parameters?.recipe !== "noCompression");
  const bytes = encode(value, { compression: tiled ? "GZIP_2" : "none" });
  return extension?.endsWith(".gz") ? new Uint8Array(gzipSync(bytes)) : bytes;
}

/** The codec for a formatter. `usual` is what it gives when the storage class does not say. */
export function fitsCodec(usual: "exposure" | "image" | "auto"): Codec {
  return { read: (source, request) => read(source, request, usual === "auto" ? "file" : usual), write };
}
