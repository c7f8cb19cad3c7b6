// Whole files: every unit decoded, or listed.
import { fail } from "../../result/mod.ts";
import type { ByteSource } from "../format.ts";
import { toTable } from "../table/build.ts";
import { compact, type Table } from "../table/table.ts";
import { numberOf, textOf, withoutLayout } from "./header.ts";
import { imageAxes, pixelType, readImage } from "./read_image.ts";
import { columnsOf, isTableUnit, readTable } from "./read_table.ts";
import { inUnit, scanUnits, type Unit } from "./scan.ts";
import type { FitsFile, Hdu } from "./types.ts";

export function nameOf({ header, index }: Unit): string {
  return textOf(header, "EXTNAME") ?? (index === 0 ? "PRIMARY" : textOf(header, "EXTTYPE") ?? "");
}

export async function readData(unit: Unit): Promise<Hdu["data"]> {
  if (isTableUnit(unit)) return await readTable(unit);
  if (unit.layout === "other" && unit.dataLength > 0) {
    const what = unit.index === 0 ? "random groups" : `an extension of type "${textOf(unit.header, "XTENSION")}"`;
    fail("Unsupported", `HDU ${unit.index} holds ${what}, which cannot be decoded`);
  }
  return imageAxes(unit).length > 0 ? await readImage(unit) : undefined;
}

export async function readFile(source: ByteSource): Promise<FitsFile> {
  const hdus: Hdu[] = [];
  // Every header is checked before any data is decoded, so that a truncated file fails at once.
  for (const unit of await Array.fromAsync(scanUnits(source))) {
    const [header, comments] = [withoutLayout(unit.header, unit.layout), withoutLayout(unit.comments, unit.layout)];
    hdus.push(compact({ header, comments, data: await readData(unit) }));
  }
  return Object.freeze({ kind: "fits", hdus: Object.freeze(hdus) });
}

function describe(unit: Unit): { type: string; size: string; format: string } {
  if (isTableUnit(unit)) {
    const size = `${numberOf(unit.header, "NAXIS2")} rows x ${columnsOf(unit).size} columns`;
    return { type: "table", size, format: unit.layout === "table" ? "binary" : "text" };
  }
  if (unit.layout === "other") return { type: "other", size: `${unit.dataLength} bytes`, format: "" };
  const axes = imageAxes(unit);
  if (axes.length === 0) return { type: "header", size: "", format: "" };
  const compression = unit.layout === "tiles" ? `, ${textOf(unit.header, "ZCMPTYPE")}` : "";
  return { type: "image", size: axes.join(" x "), format: pixelType(unit) + compression };
}

/** One row for each unit, from the headers alone. */
export async function summarize(source: ByteSource): Promise<Table> {
  const rows: Record<string, unknown>[] = [];
  for await (const unit of scanUnits(source)) {
    const keywords = Object.keys(withoutLayout(unit.header, unit.layout)).length;
    const description = await inUnit(unit.index, () => Promise.resolve(describe(unit)));
    // A header may hold any bytes, and this text is meant for a terminal.
    const printable = Object.entries({ name: nameOf(unit), ...description })
      .map(([key, text]) => [key, text.replace(/[^ -~]/g, "?")]);
    rows.push({ hdu: unit.index, ...Object.fromEntries(printable), keywords });
  }
  return toTable(rows);
}
