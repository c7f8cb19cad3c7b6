/** What the checks of a repository share. */
import type { DatasetRef } from "../../datasets/dataset.ts";
import type { Store } from "../../datastore/datastore.ts";
import type { Registry } from "../../registry/registry.ts";
import { outlastWriters } from "../../registry/writers.ts";
import type { WorkOptions } from "../../result/mod.ts";
import type { Session } from "../session.ts";

/**
 * What is wrong. A recorded file is `missing`, has another `size` or `checksum`, or is `unreadable`. A `stray` file has
 * no record. `trash` is a delete that was committed and not finished. `summary` is a stale collection summary.
 */
export type Problem = "missing" | "size" | "checksum" | "unreadable" | "stray" | "trash" | "summary";

/** One thing that is wrong with a repository. */
export interface Finding {
  /** Its kind. */
  readonly problem: Problem;
  /** The file: below the datastore's root, or an absolute URI. A summary has none. */
  readonly path?: string;
  /** The datastore that has the file. */
  readonly datastore?: string;
  /** The UUID in the file's record. */
  readonly datasetId?: string;
  /** The dataset of that UUID, if it is still registered. */
  readonly dataset?: DatasetRef;
  /** The collection whose summary is stale. */
  readonly collection?: string;
  /** The particulars, in words. */
  readonly detail: string;
  /** Whether this run has put it right. */
  readonly repaired: boolean;
}

/** What to check, and what to change. */
export interface VerifyOptions extends WorkOptions {
  /** Reads every file that has a recorded checksum, and compares the two. */
  readonly checksums?: boolean;
  /** Also reports summaries that name what their collections no longer hold. Every prune leaves those, harmlessly. */
  readonly exactSummaries?: boolean;
  /** Finishes deletes, rebuilds summaries, and moves strays to `.strays` in their datastore's root. */
  readonly repair?: boolean;
  /** Records a checksum for each sound file that has none. */
  readonly addChecksums?: boolean;
  /** How long to wait for writes in progress, before leaving alone what may be theirs. The default is 10. */
  readonly waitSeconds?: number;
  /** Told, in words, what could not be judged because a write stayed in progress. */
  readonly onWarning?: (message: string) => void;
}

/** One run of the checks. */
export interface Audit extends Session {
  readonly registry: Registry;
  readonly options: VerifyOptions;
  /** The stores whose files outlast the process. */
  readonly stores: readonly Store[];
  /** Files inside a root that a record reaches through a link or an unusual spelling, by `placeOf`. */
  readonly aliases: Set<string>;
  waitSeconds: number;
}

/** How many files are looked at together. */
export const FILES_PER_BATCH = 2000;

/** Waits for the writes that are in progress. If they go on, it warns that `what` is not judged, and gives false. */
export async function writesHaveEnded(audit: Audit, what: string): Promise<boolean> {
  if (await outlastWriters(audit.registry.context, audit.waitSeconds, audit.options.signal)) return true;
  // One long transaction must not cost the whole wait for each batch.
  audit.waitSeconds = Math.min(audit.waitSeconds, 1);
  audit.options.onWarning?.(`A write is still in progress, so ${what} could not be judged; verify again after it`);
  return false;
}

/** Completes findings about records with their datasets. */
export async function withDatasets({ registry }: Audit, findings: readonly Finding[]): Promise<Finding[]> {
  const refs = await registry.datasetsById(findings.map(({ datasetId }) => datasetId!));
  return findings.map((finding) => ({ ...finding, dataset: refs.get(finding.datasetId!) }));
}
