// From values to the bytes of a file.
import { fail } from "../../result/mod.ts";
import { concatBytes } from "../ranges.ts";
import { toTable } from "../table/build.ts";
import { isTable } from "../table/table.ts";
import { withOrigin } from "./box.ts";
import { PLANES } from "./exposure.ts";
import { COMMENTARY, filterKeys, type Layout, padded, withoutLayout } from "./header.ts";
import { toImage } from "./image.ts";
import type { Exposure, FitsFile, FitsWriteOptions, Hdu } from "./types.ts";
import { encodeHeader } from "./write_header.ts";
import { encodeImage, encodeTiles } from "./write_image.ts";
import { type Encoded, encodeTable } from "./write_table.ts";

const WCS_KEYWORD =
  /^(WCSAXES|C(RPIX|RVAL|TYPE|UNIT|DELT|ROTA)\d|(CD|PC|PV)\d_\d+|[AB]P?_(ORDER|\d+_\d+)|RADESYS|EQUINOX|L(ON|AT)POLE|LTV\d)[A-Z]?$/;
/** These point into the serialised C++ objects, which an `Exposure` does not hold. */
const ARCHIVE_KEYWORD =
  /^(AR_HDU|ARCHIVE_ID_.*|(DETECTOR|PSF|SKYWCS|PHOTOCALIB|COADD_INPUTS|AP_CORR_MAP|VALID_POLYGON|TRANSMISSION_CURVE)_ID)$/;

function exposureHdus(exposure: Exposure): Hdu[] {
  const given = exposure.metadata ?? {};
  const metadata = "AR_HDU" in given ? filterKeys(given, (key) => !ARCHIVE_KEYWORD.test(key)) : given;
  if (exposure.amplifiers) return [{ header: metadata }, ...exposure.amplifiers.map((data) => ({ header: {}, data }))];
  const image = toImage(exposure.image);
  const isOwn = (key: string): boolean =>
    WCS_KEYWORD.test(key) || (Object.hasOwn(image.header, key) && !COMMENTARY.includes(key));
  const planes = PLANES.filter((plane) => exposure[plane] !== undefined).map((plane): Hdu => {
    const data = { ...toImage(exposure[plane]), origin: image.origin };
    if (String(data.shape) !== String(image.shape)) {
      fail("InvalidArgument", `the ${plane} has the shape [${data.shape}], and the image [${image.shape}]`);
    }
    const name = plane.toUpperCase();
    const header = { INHERIT: true, EXTTYPE: name, EXTNAME: name };
    if (plane !== "image") return { header, data };
    // The metadata already holds the image's commentary, if it was read from a file.
    const rest = filterKeys(data.header, (key) => !(COMMENTARY.includes(key) && key in metadata));
    return { header: { ...filterKeys(metadata, isOwn), ...header }, data: { ...data, header: rest } };
  });
  return [{ header: filterKeys(metadata, (key) => !isOwn(key)) }, ...planes];
}

export function isExposure(value: unknown): value is Exposure {
  return ArrayBuffer.isView((value as Exposure | undefined)?.image?.pixels);
}

function hdusOf(value: unknown): readonly Hdu[] {
  const { hdus, pixels } = Object(value);
  if (Array.isArray(hdus) && (value as FitsFile).kind === "fits") return hdus;
  if (isExposure(value)) return exposureHdus(value);
  if (typeof value !== "object" || value === null) {
    fail("InvalidArgument", "an image, an exposure or a table is expected");
  }
  const isImage = (value as Hdu["data"])?.kind === "image" || (pixels !== undefined && "shape" in value);
  return [{ header: {}, data: isImage ? toImage(value) : toTable(value) }];
}

function encodeHdu({ header, comments, data }: Hdu, primary: boolean, compress: boolean): Uint8Array[] {
  function assemble({ keywords, data }: Encoded, layout: Layout, own: Readonly<Record<string, unknown>>): Uint8Array[] {
    const entries = [...Object.entries(keywords), ...Object.entries(withoutLayout(own, layout))];
    const length = data.reduce((sum, piece) => sum + piece.length, 0);
    return [encodeHeader(entries, comments), ...data, new Uint8Array(padded(length) - length)];
  }
  // Tables and tiles are extensions, so a file that begins with one gets an empty primary unit.
  const lead = primary ? assemble(encodeImage(undefined, true), "image", {}) : [];
  if (isTable(data)) {
    const own = { ...data.metadata, ...header };
    return [...lead, ...assemble(encodeTable(toTable(data), "AFW_TABLE_VERSION" in own), "table", own)];
  }
  const image = data === undefined ? undefined : toImage(data);
  const own = image ? withOrigin({ ...image.header, ...header }, image.origin) : header ?? {};
  if (compress && image && image.pixels.length > 0) return [...lead, ...assemble(encodeTiles(image), "tiles", own)];
  return assemble(encodeImage(image, primary), "image", own);
}

/** Encodes a `FitsFile`, an exposure, an image or anything that stands for a table. */
export function encode(value: unknown, { compression = "none" }: FitsWriteOptions = {}): Uint8Array {
  if (compression !== "none" && compression !== "GZIP_2") {
    fail("InvalidArgument", `the compression must be "none" or "GZIP_2", not "${compression}"`);
  }
  const hdus = hdusOf(value);
  if (hdus.length === 0) fail("InvalidArgument", "a FITS file needs at least one HDU");
  return concatBytes(hdus.flatMap((hdu, index) => encodeHdu(Object(hdu), index === 0, compression !== "none")));
}
