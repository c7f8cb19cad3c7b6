export * from "./codec.ts";
export * from "./outline.ts";
export { containsPoint, regionsOverlap } from "./overlap.ts";
export * from "./pixelization.ts";
export { intersectRanges, mergeRanges, type PixelRange } from "./ranges.ts";
export type { Box, Circle, Compound, Ellipse, Polygon, Region } from "./region.ts";
export { formatRegion, isRegion, regionClassName } from "./region.ts";
export * from "./shapes.ts";
export type { Position, Vector } from "./vector.ts";
