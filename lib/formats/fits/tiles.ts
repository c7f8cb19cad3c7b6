// Reads a region of a tile-compressed image: its rows of the table, then its tiles.
import { fail } from "../../result/mod.ts";
import { readExactly } from "../format.ts";
import { fetchRanges, type Range } from "../ranges.ts";
import { type NumericArray, sizeOf } from "../table/table.ts";
import { rowsOf } from "./columns.ts";
import { axesOf, countOf } from "./header.ts";
import { bytesPer, checkSize, newArray, type StoredType, viewOf } from "./numbers.ts";
import { forEachPoint, indexIn, intersect, type Region, wholeRegion } from "./region.ts";
import type { Unit } from "./scan.ts";
import { type PackedTile, tileCodec } from "./tile_codec.ts";

/** Tiles that lie at most this far apart come in one request. */
const GAP = 16 << 10;

export async function readTiles(unit: Unit, type: StoredType, region: Region): Promise<NumericArray> {
  const { source, header, dataStart } = unit;
  const rows = rowsOf(unit);
  const axes = axesOf(header, "ZNAXIS");
  const steps = axes.map((length, axis) => countOf(header, `ZTILE${axis + 1}`, axis === 0 ? length : 1));
  const grid = wholeRegion(axes.map((length, axis) => Math.ceil(length / steps[axis])));
  if (sizeOf(grid.size) !== rows.count || rows.width === 0) {
    fail("CorruptData", `the image claims ${sizeOf(grid.size)} tiles, and its table has ${rows.count}`);
  }
  const codec = tileCodec(header, rows);
  const low = region.start.map((start, axis) => Math.floor(start / steps[axis]));
  const high = region.start.map((start, axis) => Math.floor((start + region.size[axis] - 1) / steps[axis]));
  const [first, last] = [indexIn(grid, low), indexIn(grid, high)];
  const view = viewOf(await readExactly(source, dataStart + first * rows.width, dataStart + (last + 1) * rows.width));

  const tiles: { area: Region; packed: PackedTile; range: Range }[] = [];
  forEachPoint({ start: low, size: high.map((at, axis) => at - low[axis] + 1) }, 0, (point) => {
    const index = indexIn(grid, point);
    const area = intersect({ start: point.map((at, axis) => at * steps[axis]), size: steps }, wholeRegion(axes));
    const packed = codec.locate(view, (index - first) * rows.width, index, sizeOf(area.size));
    tiles.push({ area, packed, range: { start: dataStart + packed.start, end: dataStart + packed.end } });
  });
  if (tiles.reduce((sum, { range }) => sum + range.end - range.start, 0) > rows.heapLength) {
    fail("CorruptData", "the tiles claim more bytes than the heap has");
  }
  checkSize(sizeOf(region.size) * bytesPer(type));

  const bytesAt = await fetchRanges(source, tiles.map((tile) => tile.range), GAP);
  let pixels: NumericArray | undefined;
  for (const { area, packed, range } of tiles) {
    const decoded = codec.decode(packed, bytesAt(range));
    // Room for the image is made only once a tile has borne the header out.
    const into = (pixels ??= newArray(type, sizeOf(region.size))) as Int32Array;
    const shared = intersect(area, region);
    forEachPoint(shared, 1, (point) => {
      const from = indexIn(area, point);
      into.set(decoded.subarray(from, from + shared.size[0]) as Int32Array, indexIn(region, point));
    });
  }
  return pixels!;
}
