// Geometry of boxes. An empty box has NaN for its longitudes, which makes every comparison false.
import type { Vertices } from "./polygon.ts";
import type { Box } from "./region.ts";
import {
  angleBetween,
  edgeNormal,
  fromRadians,
  latitudeOf,
  longitudeOf,
  RIGHT_ANGLE,
  TURN,
  type Vector,
  wrapAngle,
} from "./vector.ts";

// The margin, a tenth of a milliarcsecond, that lsst.sphgeom leaves around a polygon's bounding box.
const BOUNDS_MARGIN = 5e-10;

/** The range of a box's longitudes, in radians. */
export function boxWidth(box: Box): number {
  return box.east - box.west + (box.west > box.east ? TURN : 0);
}

function hasLongitude(box: Box, lon: number): boolean {
  return box.west > box.east ? lon >= box.west || lon <= box.east : lon >= box.west && lon <= box.east;
}

/** Tells whether a point is inside a box or on its boundary. */
export function boxContains(box: Box, point: Vector): boolean {
  const lat = latitudeOf(point);
  return lat >= box.south && lat <= box.north && hasLongitude(box, longitudeOf(point));
}

/** Tells whether two boxes' ranges meet, both in longitude and in latitude. */
export function boxesOverlap(a: Box, b: Box): boolean {
  if (Number.isNaN(a.west + b.west)) return false;
  return a.south <= b.north && b.south <= a.north && (hasLongitude(a, b.west) || hasLongitude(b, a.west));
}

/** Tells whether all of `inner` is in `outer`. */
export function boxCovers(outer: Box, inner: Box): boolean {
  if (inner.south < outer.south || inner.north > outer.north) return false;
  return boxWidth(outer) >= TURN || wrapAngle(inner.west - outer.west) + boxWidth(inner) <= boxWidth(outer);
}

/** The angle from a point to the nearest point of a box that is not empty. */
export function angleToBox(point: Vector, box: Box): number {
  const [lon, lat] = [longitudeOf(point), latitudeOf(point)];
  if (hasLongitude(box, lon)) return Math.max(0, box.south - lat, lat - box.north);
  const side = Math.cos(lon - box.west) > Math.cos(lon - box.east) ? box.west : box.east;
  const foot = Math.atan2(point.z, Math.cos(lat) * Math.cos(lon - side));
  const candidates = foot > box.south && foot < box.north ? [foot] : [box.south, box.north];
  return Math.min(...candidates.map((candidate) => angleBetween(point, fromRadians(side, candidate))));
}

/** The smallest box around a polygon, with a small margin. */
export function boundingBox(polygon: Vertices): Box {
  let from = polygon[polygon.length - 1];
  let [south, north] = [RIGHT_ANGLE, -RIGHT_ANGLE];
  let lon = longitudeOf(from);
  let [west, east] = [lon, lon];
  let [goesEast, goesWest] = [false, false];
  for (const to of polygon) {
    const lat = latitudeOf(to);
    [south, north] = [Math.min(south, lat), Math.max(north, lat)];
    // An edge that climbs at one end and falls at the other reaches the extreme latitude of its great circle.
    const normal = edgeNormal(from, to);
    const [climbsFirst, climbsLast] = [normal.x * from.y - normal.y * from.x, normal.x * to.y - normal.y * to.x];
    const extreme = RIGHT_ANGLE - Math.abs(latitudeOf(normal));
    if (climbsFirst > 0 && climbsLast < 0) north = Math.max(north, extreme);
    if (climbsFirst < 0 && climbsLast > 0) south = Math.min(south, -extreme);

    const eastward = from.x * to.y - from.y * to.x;
    goesEast ||= eastward > 0;
    goesWest ||= eastward < 0;
    lon += Math.atan2(eastward, from.x * to.x + from.y * to.y);
    [west, east] = [Math.min(west, lon), Math.max(east, lon)];
    from = to;
  }
  south = Math.max(south - BOUNDS_MARGIN, -RIGHT_ANGLE);
  north = Math.min(north + BOUNDS_MARGIN, RIGHT_ANGLE);
  // A boundary that never turns back goes round a pole, or through it.
  if (!goesWest) return { kind: "box", west: 0, east: TURN, south, north: RIGHT_ANGLE };
  if (!goesEast) return { kind: "box", west: 0, east: TURN, south: -RIGHT_ANGLE, north };
  return { kind: "box", west: wrapAngle(west - BOUNDS_MARGIN), east: wrapAngle(east + BOUNDS_MARGIN), south, north };
}
