/**
 * Lambert's equal-area projection about any centre. It has no seam at RA 0 and no trouble at the poles, and it shows
 * one detector as well as the whole sky. North is up and east is left.
 */
import type { SkyPoint } from "../replies.ts";

export interface SkyView {
  readonly centre: SkyPoint;
  /** Pixels to a radian, at the centre. */
  readonly scale: number;
}

/** Pixels right of and below the middle of the plot. */
export type PlotPoint = readonly [number, number];

export function inRadians(degrees: number): number {
  return degrees * Math.PI / 180;
}

export function inDegrees(radians: number): number {
  return radians * 180 / Math.PI;
}

export function toPlot({ centre, scale }: SkyView, [ra, dec]: SkyPoint): PlotPoint {
  const [east, lat, lat0] = [inRadians(ra - centre[0]), inRadians(dec), inRadians(centre[1])];
  const along = Math.cos(lat) * Math.cos(east);
  const k = scale * Math.sqrt(2 / Math.max(1e-12, 1 + Math.sin(lat0) * Math.sin(lat) + Math.cos(lat0) * along));
  return [-k * Math.cos(lat) * Math.sin(east), -k * (Math.cos(lat0) * Math.sin(lat) - Math.sin(lat0) * along)];
}

/** The angle from the centre, in radians, of what lies some pixels from it. */
export function angleAt({ scale }: SkyView, pixels: number): number {
  return 2 * Math.asin(Math.min(1, pixels / scale / 2));
}

export function toSky(view: SkyView, [x, y]: PlotPoint): SkyPoint {
  const [angle, bearing, lat0] = [angleAt(view, Math.hypot(x, y)), Math.atan2(-x, -y), inRadians(view.centre[1])];
  const north = Math.sin(angle) * Math.cos(bearing);
  const up = Math.cos(angle) * Math.sin(lat0) + north * Math.cos(lat0);
  const [across, along] = [
    Math.sin(angle) * Math.sin(bearing),
    Math.cos(angle) * Math.cos(lat0) - north * Math.sin(lat0),
  ];
  const ra = view.centre[0] + inDegrees(Math.atan2(across, along));
  return [(ra + 360) % 360, inDegrees(Math.atan2(up, Math.hypot(across, along)))];
}

export function meanPoint(points: readonly SkyPoint[]): SkyPoint {
  let [x, y, z] = [0, 0, 0];
  for (const [ra, dec] of points) {
    x += Math.cos(inRadians(dec)) * Math.cos(inRadians(ra));
    y += Math.cos(inRadians(dec)) * Math.sin(inRadians(ra));
    z += Math.sin(inRadians(dec));
  }
  return [(inDegrees(Math.atan2(y, x)) + 360) % 360, inDegrees(Math.atan2(z, Math.hypot(x, y)))];
}

/** A view that shows all the points in a plot of some size. */
export function fittingView(points: readonly SkyPoint[], width: number, height: number): SkyView {
  const boundsIn = (view: SkyView): number[] =>
    points.reduce(([left, right, top, bottom], point) => {
      const [x, y] = toPlot(view, point);
      return [Math.min(left, x), Math.max(right, x), Math.min(top, y), Math.max(bottom, y)];
    }, [0, 0, 0, 0]);
  const mean = { centre: meanPoint(points), scale: 1 };
  const [left, right, top, bottom] = boundsIn(mean);
  const centre = toSky(mean, [(left + right) / 2, (top + bottom) / 2]);
  const reach = boundsIn({ centre, scale: 1 }).map((edge, side) => Math.abs(edge) / (side < 2 ? width : height));
  return { centre, scale: Math.min(1e7, 0.4 / Math.max(...reach)) };
}
