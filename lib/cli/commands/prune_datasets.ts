import * as Butler from "../../api/butler.ts";
import * as Collections from "../../api/collections.ts";
import { fail, run } from "../../result/mod.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { PRUNE_DATASETS } from "../definitions/removal.ts";
import { printDatasets } from "../output/datasets.ts";
import { counted, quotedNames } from "../output/text.ts";
import { findDatasets, finishEarlierDeletes, openRepository, orAll } from "../repository.ts";

type Options = Input<typeof PRUNE_DATASETS>;

/** Why the options make no sense, if they do not. The reference calls this a failure, not bad usage. */
function contradiction({ purge, disassociate, unstore, collections, quiet, dryRun }: Options): string | undefined {
  if (quiet && dryRun) return "--quiet would hide all that --dry-run shows";
  if (purge && disassociate.length > 0) return "--purge takes datasets out of every tag, so leave out --disassociate";
  if (purge || disassociate.length > 0) return undefined;
  if (!unstore) return "give --disassociate, --unstore or --purge";
  return collections.length === 0 ? 'name the collections to search, or "*" with --find-all' : undefined;
}

/** What happens to the datasets, to follow "will be" or "were". */
function fate({ purge, disassociate, unstore }: Options): string {
  if (purge) return "removed from the registry and from storage";
  const untagged = disassociate.length > 0 ? [`taken out of ${quotedNames(disassociate)}`] : [];
  return [...untagged, ...(unstore ? ["removed from storage"] : [])].join(" and ");
}

export default async function pruneDatasets(options: Options, context: Context): Promise<void> {
  const { purge, disassociate: tags, where, dryRun, quiet, format } = options;
  const reason = contradiction(options);
  if (reason !== undefined) fail("InvalidArgument", `Cannot prune: ${reason}`);
  await using butler = await openRepository(options.repo, context, { writable: !dryRun });
  if (!dryRun && (purge || options.unstore)) await finishEarlierDeletes(butler, context);
  if (purge && (await run(Collections.get(butler, purge))).type !== "RUN") {
    fail("WrongCollectionType", `Cannot purge "${purge}": it is not a run`);
  }
  const collections = options.collections.length > 0 ? options.collections : purge ? [purge] : tags;
  const search = { datasetType: options.datasets, collections, where, findFirst: !options.findAll, limit: 0 };
  const refs = await findDatasets(butler, search, context);
  const show = (): Promise<void> => printDatasets(butler, [refs], { format, types: orAll(options.datasets) }, context);
  const subject = counted(refs.length, "dataset");
  if (dryRun) {
    context.say(`${subject} would be ${fate(options)}:`);
    return await show();
  }
  const asks = options.confirm && !quiet;
  if (asks && (refs.length === 0 || !await context.confirm(`${subject} will be ${fate(options)}:`, show))) return;
  const steps = purge
    ? { purge: true, unstore: true, disassociate: true }
    : { unstore: options.unstore, disassociate: tags.length > 0, tags };
  await run(Butler.pruneDatasets(butler, refs, { ...steps, ...context.work("Pruning") }));
  if (!quiet && !asks) await show();
  if (!quiet) context.say(`${subject} ${refs.length === 1 ? "was" : "were"} ${fate(options)}.`);
}
