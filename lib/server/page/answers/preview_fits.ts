/** What to show of a FITS file: its first image or else its first table, and its headers. */
import { nameOf } from "../../../formats/fits/file.ts";
import { hasPixels, imageAxes } from "../../../formats/fits/read_image.ts";
import { columnsOf, isTableUnit, readTable } from "../../../formats/fits/read_table.ts";
import { scanUnits, type Unit } from "../../../formats/fits/scan.ts";
import type { ByteSource } from "../../../formats/mod.ts";
import type { Preview } from "../replies.ts";
import { firstOf } from "./common.ts";
import { columnsToRead, MOST_DECODED, tablePreview, TOO_LARGE } from "./preview_table.ts";

const MOST_HEADERS = 100;
const MOST_CARDS = 1000;

function headerPreview(unit: Unit): Preview {
  const cards = Object.entries(unit.header).flatMap(([key, values]) =>
    [values].flat().map((value) => [key, value === true ? "T" : value === false ? "F" : String(value ?? "")])
      .map((card) => [...card, Object.hasOwn(unit.comments, key) ? unit.comments[key] : ""])
  );
  const content = isTableUnit(unit) ? "table" : hasPixels(unit) ? imageAxes(unit).join(" × ") : "";
  const title = [`HDU ${unit.index}`, nameOf(unit), content].filter(Boolean).join(" · ");
  return { kind: "header", title, cards: firstOf(cards, MOST_CARDS) };
}

async function dataPreview(units: readonly Unit[], size: number): Promise<Preview[]> {
  if (units.some(hasPixels)) return [size > MOST_DECODED ? TOO_LARGE : { kind: "image" }];
  const unit = units.find(isTableUnit);
  if (unit === undefined) return [];
  if (unit.dataLength > MOST_DECODED) return [TOO_LARGE];
  const names = [...columnsOf(unit).keys()];
  return [tablePreview(await readTable(unit, columnsToRead(names, unit.dataLength)), names.length)];
}

export async function fitsPreviews(source: ByteSource): Promise<Preview[]> {
  const units: Unit[] = [];
  const notes: Preview[] = [];
  for await (const unit of scanUnits(source)) {
    if (units.length === MOST_HEADERS) {
      notes.push({ kind: "note", text: `Only the first ${MOST_HEADERS} headers are shown.` });
      break;
    }
    units.push(unit);
  }
  return [...await dataPreview(units, source.size), ...units.map(headerPreview), ...notes];
}
