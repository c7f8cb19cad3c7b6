// The FITS part of `Formats`. Its decoders load on first use.
import { toImage } from "../formats/fits/image.ts";
import type { Exposure, FitsFile, FitsWriteOptions, Header, Image, PixelPoint } from "../formats/fits/types.ts";
import { type ByteSource, bytesSource } from "../formats/format.ts";
import type { NumericArray, Table } from "../formats/table/table.ts";
import { attempt, type Effect, effect, fail, type Result, withContext } from "../result/mod.ts";

export type {
  Exposure,
  FitsFile,
  FitsWriteOptions,
  Hdu,
  Header,
  HeaderValue,
  Image,
  PixelBox,
  PixelPoint,
} from "../formats/fits/types.ts";

/** Options for making an image. */
export interface ImageOptions {
  /** Where its first pixel lies in a larger image. The default is `{ x: 0, y: 0 }`. */
  readonly origin?: PixelPoint;
  /** Its keywords. */
  readonly header?: Header;
}

/** Options for a preview. */
export interface PreviewOptions {
  /** The most pixels along either side; a larger image is binned. The default is 1024. */
  readonly maxSize?: number;
}

function trying<A>(action: string, work: () => Promise<A>): Effect<A> {
  return effect(() => work().catch((thrown) => Promise.reject(withContext(action, thrown))));
}

function sourceOf(file: Uint8Array | ByteSource): ByteSource {
  if (file instanceof Uint8Array) return bytesSource(file);
  return typeof file?.read === "function" ? file : fail("InvalidArgument", "a Uint8Array or a ByteSource is expected");
}

/** Makes an image of pixels that lie row after row; they are not copied. The shape is `[height, width]`. */
export function image(pixels: NumericArray, shape: readonly number[], options?: ImageOptions): Result<Image> {
  return attempt(() => toImage({ ...options, pixels, shape }));
}

/** Decodes every HDU of a FITS file, which may be gzipped or tile-compressed. */
export function decodeFits(file: Uint8Array | ByteSource): Effect<FitsFile> {
  return trying("Cannot decode FITS", async () => (await import("../formats/fits/file.ts")).readFile(sourceOf(file)));
}

/** Encodes a FITS file. Of an exposure, only `image` is needed. */
export function encodeFits(
  value: FitsFile | Image | Table | (Partial<Exposure> & Pick<Exposure, "image">),
  options?: FitsWriteOptions,
): Effect<Uint8Array> {
  return trying("Cannot encode FITS", async () => (await import("../formats/fits/write.ts")).encode(value, options));
}

/** Lists a file's HDUs from their headers, in the columns `hdu`, `name`, `type`, `size`, `format` and `keywords`. */
export function summarizeFits(file: Uint8Array | ByteSource): Effect<Table> {
  return trying("Cannot list HDUs", async () => (await import("../formats/fits/file.ts")).summarize(sourceOf(file)));
}

/** Draws a grey PNG of an image, or of the first one in a FITS file or its bytes. A raw's amplifiers are joined. */
export function previewPng(
  value: Image | Exposure | FitsFile | Uint8Array,
  options?: PreviewOptions,
): Effect<Uint8Array> {
  return trying(
    "Cannot draw a preview",
    async () => (await import("../formats/image/preview.ts")).preview(value, options?.maxSize),
  );
}
