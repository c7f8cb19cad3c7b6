import { createHash } from "node:crypto";
import type { FitsFile, Hdu } from "../../lib/api/fits.ts";
import { type ByteSource, bytesSource, findFormat, readDataset, type ReadRequest } from "../../lib/formats/mod.ts";
import { type Column, type NumericArray, typeOfArray } from "../../lib/formats/table/table.ts";
import { effect } from "../../lib/result/mod.ts";
import { temporaryFolder } from "../support/folders.ts";
import { python } from "../support/reference.ts";

/** The same text as `digest` in fits_files.py. */
export function digest(values: NumericArray, type: string = typeOfArray(values)!) {
  const copy = values.slice();
  if (copy instanceof Float32Array || copy instanceof Float64Array) {
    if (copy.includes(NaN)) copy.forEach((value, i) => Number.isNaN(value) && (copy[i] = NaN));
  }
  return `${type} ${createHash("sha1").update(new Uint8Array(copy.buffer)).digest("hex")}`;
}

function describeColumn({ name, unit, type, shape = [], offsets, values }: Column) {
  const layout = offsets ? { lengths: [...offsets.subarray(1)].map((end, row) => end - offsets[row]) } : { shape };
  return { name, unit: unit ?? null, ...layout, values: ArrayBuffer.isView(values) ? digest(values, type) : values };
}

function describeHdu({ header, data }: Hdu) {
  const plain = (value: unknown) => typeof value === "bigint" ? `${value}n` : value;
  const keywords = Object.fromEntries(Object.entries(header).map(([key, value]) => [key, [value].flat().map(plain)]));
  if (!data) return { header: keywords };
  if (data.kind === "image") return { header: keywords, shape: data.shape, values: digest(data.pixels) };
  return { header: keywords, rowCount: data.rowCount, columns: data.columns.map(describeColumn) };
}

/** The same structure as `describe` in fits_files.py. */
export function describe(file: FitsFile) {
  return file.hdus.map(describeHdu);
}

let samples: Promise<{ folder: Awaited<ReturnType<typeof temporaryFolder>>; names: string[] }> | undefined;

/** The files that Astropy writes, once for each test file, in a folder that tests may also write to. */
export async function astropySamples() {
  samples ??= temporaryFolder().then(async (folder) => ({
    folder,
    names: await python("fits_files.write_samples", folder.path),
  }));
  const { folder, names } = await samples;
  return { path: folder.path, names, bytes: (name: string) => Deno.readFileSync(`${folder.path}/${name}`) };
}

Deno.test.afterAll(async () => await (await samples)?.folder[Symbol.asyncDispose]());

/** Reads as a datastore does. */
export function get<A>(file: Uint8Array | ByteSource, request: Partial<ReadRequest> = {}) {
  const source = file instanceof Uint8Array ? bytesSource(file) : file;
  const whole = { storageClass: "ExposureF", extension: ".fits", ...request };
  return effect(() => readDataset(findFormat("", ".fits"), source, whole) as Promise<A>);
}
