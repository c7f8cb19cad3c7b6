/** Files that are about to join a store. Planning changes nothing. */
import { describeDataset } from "../datasets/dataset.ts";
import type { ArtifactRecord } from "../datasets/ledger.ts";
import type { Storage, TransferMode } from "../resource/mod.ts";
import { fail } from "../result/mod.ts";
import type { Uri } from "../uri/mod.ts";
import type { Store, StoreContext } from "./datastore.ts";
import type { Subject } from "./naming.ts";
import { type Policy, policyOf } from "./policy.ts";

/** Where a new file's bytes come from. */
export type Origin = { readonly content: Uint8Array } | {
  readonly source: Uri;
  readonly mode: TransferMode;
  readonly from?: Storage;
};

/** One file of one store, and the datasets in it. */
export interface PlannedFile {
  readonly store: Store;
  readonly datasetIds: readonly string[];
  /** With an origin, the plain path below the root to create. Without, the path to record for a file that stays put. */
  readonly path: string;
  readonly origin?: Origin;
  readonly formatter: string;
  readonly storageClass: string;
  readonly component?: string;
  readonly checksum?: string;
  /** The size to record, in place of the size that is written. */
  readonly size?: number;
  /** The records to write as they are, for a file from another repository. The path of each is only its fragment. */
  readonly records?: readonly ArtifactRecord[];
}

/** A store's policy for a dataset, or for one component of it. */
export function policyFor(context: StoreContext, store: Store, { ref, type }: Subject, component?: string): Policy {
  const { instrument } = ref.dataId;
  return policyOf(context, store, {
    type,
    component,
    instrument: instrument === undefined ? undefined : `${instrument}`,
  });
}

/** Those of these stores that take a dataset, which must be at least one. */
export function acceptingStores(context: StoreContext, stores: readonly Store[], subject: Subject): Store[] {
  const accepting = stores.filter((store) => policyFor(context, store, subject).accepts);
  if (accepting.length === 0) fail("NotAccepted", `no datastore accepts ${describeDataset(subject.ref)}`);
  return accepting;
}
