import { angleToBox, boundingBox, boxContains, boxesOverlap } from "./box.ts";
import { polygonContains, polygonsOverlap, squaredChordToPolygon, type Vertices } from "./polygon.ts";
import { type Box, type Circle, type Ellipse, makeCircle, type Polygon, type Region } from "./region.ts";
import { angleBetween, dot, fromDegrees, RIGHT_ANGLE, squaredChord, type Vector } from "./vector.ts";

// What lsst.sphgeom allows for rounding: regions this near to each other count as overlapping.
const ANGLE_MARGIN = 1.5e-8;
const CHORD_MARGIN = 2.5e-15;

/** The circle that stands for an ellipse in overlap tests and envelopes. */
export function circleAround(ellipse: Ellipse): Circle {
  return makeCircle({ ...ellipse.axes[2] }, Math.max(...ellipse.offsets) + RIGHT_ANGLE + 2 * ANGLE_MARGIN);
}

/** Tells whether a circle reaches a polygon. */
export function circleMeetsPolygon(circle: Circle, polygon: Vertices): boolean {
  return circle.squaredChord >= 0 && squaredChordToPolygon(circle.center, polygon) < circle.squaredChord + CHORD_MARGIN;
}

function circleOverlaps(circle: Circle, other: Polygon | Circle | Box): boolean {
  if (circle.squaredChord < 0) return false;
  switch (other.kind) {
    case "polygon":
      return circleMeetsPolygon(circle, other.vertices);
    case "circle":
      return other.squaredChord >= 0 &&
        angleBetween(circle.center, other.center) <= circle.radius + other.radius + 4 * ANGLE_MARGIN;
    case "box":
      return !Number.isNaN(other.west) &&
        (2 * Math.sin(angleToBox(circle.center, other) / 2)) ** 2 < circle.squaredChord + CHORD_MARGIN;
  }
}

function asBox(region: Polygon | Box): Box {
  return region.kind === "box" ? region : boundingBox(region.vertices);
}

/**
 * Tells whether two regions may overlap, as the reference's queries decide it: false only if they are surely apart.
 * An ellipse counts as its bounding circle, a polygon against a box as its bounding box, and an intersection overlaps
 * whatever all its operands overlap. Other pairs are exact.
 */
export function regionsOverlap(a: Region, b: Region): boolean {
  if (a.kind === "polygon" && b.kind === "polygon") return polygonsOverlap(a.vertices, b.vertices);
  return mixedOverlap(a, b);
}

// Apart from `regionsOverlap`, whose every call would otherwise allocate the context of these closures.
function mixedOverlap(a: Region, b: Region): boolean {
  if ("operands" in a) {
    const overlapsB = (operand: Region): boolean => regionsOverlap(b, operand);
    return a.kind === "union" ? a.operands.some(overlapsB) : a.operands.every(overlapsB);
  }
  if ("operands" in b) return mixedOverlap(b, a);
  if (a.kind === "ellipse") return mixedOverlap(circleAround(a), b);
  if (b.kind === "ellipse") return mixedOverlap(a, circleAround(b));
  if (a.kind === "circle") return circleOverlaps(a, b);
  if (b.kind === "circle") return circleOverlaps(b, a);
  return boxesOverlap(asBox(a), asBox(b));
}

function ellipseContains({ axes, offsets, cotangents }: Ellipse, point: Vector): boolean {
  if (Math.abs(offsets[0]) > RIGHT_ANGLE) return offsets[0] > 0;
  // The rim is where an elliptical cone about the centre cuts the sphere.
  const height = dot(axes[2], point);
  const spread = Math.hypot(dot(axes[0], point) * cotangents[0], dot(axes[1], point) * cotangents[1]);
  return offsets[0] > 0 ? spread >= -height : spread <= height;
}

function containsVector(region: Region, point: Vector): boolean {
  switch (region.kind) {
    case "polygon":
      return polygonContains(region.vertices, point);
    case "circle":
      return region.squaredChord >= 4 || squaredChord(region.center, point) <= region.squaredChord;
    case "box":
      return boxContains(region, point);
    case "ellipse":
      return ellipseContains(region, point);
    case "union":
      return region.operands.some((operand) => containsVector(operand, point));
    case "intersection":
      return region.operands.every((operand) => containsVector(operand, point));
  }
}

/** Tells whether a position in degrees is in a region. A query's `POINT` is looser: it overlaps a `pointRegion`. */
export function containsPoint(region: Region, ra: number, dec: number): boolean {
  return containsVector(region, fromDegrees(ra, dec));
}
