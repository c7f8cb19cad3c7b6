/** Names for the files that a repository points at and does not own. */
import type { DatasetRef } from "../../datasets/dataset.ts";
import type { Artifact } from "../../datastore/datastore.ts";
import { policyFor } from "../../datastore/plan.ts";
import { type Butler, sessionOf } from "../session.ts";
import type { Types } from "./definitions.ts";
import { subjectsOf } from "./receive.ts";

const ABSOLUTE = /^\/|^file:|^[a-z][a-z0-9+.-]*:\/\//i;

/** Tells whether a record names a file that its datastore does not own. */
export function isOutsider({ path }: Artifact): boolean {
  return ABSOLUTE.test(path);
}

/** Paths without extensions for files that have none of their own, from the butler's templates if it has any. */
export async function pathsForOutsiders(
  butler: Butler,
  types: Types,
  files: readonly { readonly ref: DatasetRef; readonly component?: string }[],
): Promise<string[]> {
  const session = sessionOf(butler);
  const store = session.datastore.stores.find(({ memory }) => memory === undefined);
  if (store === undefined) return files.map(({ ref }) => `${ref.type}/${ref.id}`);
  const subjects = await subjectsOf(butler, types, files.map(({ ref }) => ref));
  return files.map(({ ref, component }) => {
    const subject = subjects.get(ref.id)!;
    return policyFor(session, store, subject, component).namer()(subject);
  });
}
