import type { NumericArray, Table } from "../table/table.ts";

/** A keyword's value. Integers past 2^53 are `bigint`, and a keyword without a value is `null`. */
export type HeaderValue = string | number | bigint | boolean | null;

/**
 * Keywords in the file's order, without those that only describe the data's layout, such as `NAXIS` and `TFORM1`.
 * `COMMENT`, `HISTORY` and any keyword that appears more than once give an array.
 */
export type Header = Readonly<Record<string, HeaderValue | readonly HeaderValue[]>>;

/** A pixel's position, counted from 0. */
export interface PixelPoint {
  /** The column. */
  readonly x: number;
  /** The row. */
  readonly y: number;
}

/** A rectangle of pixels: its lowest corner and its size. */
export interface PixelBox extends PixelPoint {
  /** How many columns it has. */
  readonly width: number;
  /** How many rows it has. */
  readonly height: number;
}

/** An array of pixels with any number of axes. */
export interface Image {
  /** Tells it from other values. */
  readonly kind: "image";
  /** The length of each axis, slowest first: `[height, width]` for a picture. */
  readonly shape: readonly number[];
  /** The values, row after row, with the file's scaling applied. */
  readonly pixels: NumericArray;
  /** Where the first pixel lies in the image that this one was cut from. */
  readonly origin: PixelPoint;
  /** Its keywords. A mask names its bit planes here, as in `MP_SAT`. */
  readonly header: Header;
}

/** An image with its mask, its variance and its keywords. */
export interface Exposure {
  /** Tells it from other values. */
  readonly kind: "exposure";
  /** The science pixels. For a raw, its amplifiers joined, without their overscans. */
  readonly image: Image;
  /** Bit flags for each pixel, if the file has them. */
  readonly mask?: Image;
  /** The variance of each pixel, if the file has it. */
  readonly variance?: Image;
  /** For a raw that was read whole: each amplifier as it is stored, with its overscan. */
  readonly amplifiers?: readonly Image[];
  /** The primary header and the image's own, WCS keywords included. */
  readonly metadata: Header;
  /** The pixels that it covers. */
  readonly bbox: PixelBox;
}

/** One header and data unit of a FITS file. */
export interface Hdu {
  /** Its keywords. */
  readonly header: Header;
  /** The comments beside the keywords. */
  readonly comments?: Readonly<Record<string, string>>;
  /** Its image or table, if it has one. */
  readonly data?: Image | Table;
}

/** A whole FITS file. */
export interface FitsFile {
  /** Tells it from other values. */
  readonly kind: "fits";
  /** Its units, the primary one first. */
  readonly hdus: readonly Hdu[];
}

/** Options for writing FITS. */
export interface FitsWriteOptions {
  /** How images are stored. `GZIP_2` loses nothing, and makes one tile of each row. The default is `none`. */
  readonly compression?: "none" | "GZIP_2";
}
