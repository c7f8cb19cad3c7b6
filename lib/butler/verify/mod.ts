/** Checks that a repository's registry and its files agree. */
import { findSummaryFaults, rebuildSummaries, type SummaryFault } from "../../registry/audit.ts";
import { checkAborted, fail } from "../../result/mod.ts";
import { type Butler, registryOf, sessionOf, writableRegistry } from "../session.ts";
import type { Audit, Finding, VerifyOptions } from "./audit.ts";
import { checkDeletes } from "./deletes.ts";
import { checkRecords } from "./records.ts";
import { checkStrays } from "./strays.ts";

function describeFault({ collection, part, value, isSurplus }: SummaryFault): string {
  const entry = `${part.replace("dataset_type", "dataset type")} "${value}"`;
  return `the summary of "${collection}" ${isSurplus ? `names ${entry}, which is gone` : `lacks ${entry}`}`;
}

async function* checkSummaries({ registry, options }: Audit): AsyncGenerator<Finding[]> {
  const { repair = false, exactSummaries = false } = options;
  const faults = await findSummaryFaults(registry.context, repair || exactSummaries);
  // Through the registry, which knows whether this repository may be written to.
  if (repair && faults.length > 0) await registry.transaction(({ context }) => rebuildSummaries(context));
  yield faults.filter(({ isSurplus }) => exactSummaries || !isSurplus).map((fault) => ({
    problem: "summary",
    collection: fault.collection,
    detail: describeFault(fault),
    repaired: repair,
  }));
}

function startAudit(butler: Butler, options: VerifyOptions): Audit {
  const { repair, addChecksums, waitSeconds = 10 } = options;
  const registry = registryOf(butler, "verify the repository");
  if (repair || addChecksums) writableRegistry(butler, repair ? "repair the repository" : "add checksums");
  const session = sessionOf(butler);
  if (session.journal) fail("InvalidArgument", "Cannot verify the repository inside a transaction");
  if (!(waitSeconds >= 0)) fail("InvalidArgument", `Cannot verify the repository: the wait must be 0 seconds or more`);
  const stores = session.datastore.stores.filter(({ memory }) => memory === undefined);
  return { ...session, registry, options, stores, aliases: new Set(), waitSeconds };
}

/** Streams the findings in batches, none of them empty. */
export async function* verifyRepository(butler: Butler, options: VerifyOptions): AsyncGenerator<readonly Finding[]> {
  const audit = startAudit(butler, options);
  // Strays come after records, which tell what links lead to.
  for (const check of [checkRecords, checkDeletes, checkStrays, checkSummaries]) {
    checkAborted(options.signal);
    for await (const findings of check(audit)) {
      if (findings.length > 0) yield Object.freeze(findings.map((finding) => Object.freeze(finding)));
    }
  }
}
