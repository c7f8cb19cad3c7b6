import { type DataId, formatDataId } from "../dimensions/data_id.ts";

/** What a kind of dataset is called, which dimensions label it, and what it holds. */
export interface DatasetType {
  /** Such as `calexp`. */
  readonly name: string;
  /** Its required and implied dimensions, in the universe's order. */
  readonly dimensions: readonly string[];
  /** Such as `StructuredDataDict`. */
  readonly storageClass: string;
  /** Whether its datasets can be certified into calibration collections. */
  readonly isCalibration: boolean;
}

/** One registered dataset. */
export interface DatasetRef {
  /** Its UUID, in lower case with hyphens. */
  readonly id: string;
  /** The name of its dataset type; `type.component` stands for one component of it. */
  readonly type: string;
  /** Its required values, then the implied ones. */
  readonly dataId: DataId;
  /** The run that it was written to. */
  readonly run: string;
}

/** Splits `calexp.wcs` into the registered type's name and the component. */
export function splitComponent(name: string): { readonly parent: string; readonly component?: string } {
  const dot = name.indexOf(".");
  return dot < 0 ? { parent: name } : { parent: name.slice(0, dot), component: name.slice(dot + 1) };
}

/** A dataset as messages show it. */
export function describeDataset(ref: Omit<DatasetRef, "id">): string {
  return `"${ref.type}" ${formatDataId(ref.dataId)} in run "${ref.run}"`;
}
