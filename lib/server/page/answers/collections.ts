/** The tree of collections, one level and one batch at a time. */
import { getCollection } from "../../../butler/collections.ts";
import { sessionOf } from "../../../butler/session.ts";
import type { CollectionInfo } from "../../../datasets/collection.ts";
import type { Call } from "../../route.ts";
import type { CollectionDetails, Some, TreeEntry } from "../replies.ts";
import { firstOf, offsetOf } from "./common.ts";

const BATCH = 100;

function toEntry({ name, type, children }: CollectionInfo): TreeEntry {
  return { name, type, size: children.length };
}

/** A folder that would hold only one other folder takes that one's name. */
function toFolder(name: string, members: readonly CollectionInfo[]): TreeEntry {
  const deeper = members[0].name.slice(0, members[0].name.indexOf("/", name.length) + 1);
  const isShared = deeper !== "" && members.every((member) => member.name.startsWith(deeper));
  return isShared ? toFolder(deeper, members) : { name, type: "FOLDER", size: members.length };
}

/** Names that share their next part, up to a slash, make a folder. A name that shares it with none stands alone. */
function inFolder(all: readonly CollectionInfo[], folder: string): TreeEntry[] {
  const groups = Map.groupBy(
    all.filter(({ name }) => name.startsWith(folder)),
    ({ name }) => name.slice(0, name.indexOf("/", folder.length) + 1 || undefined),
  );
  return Array.from(
    groups,
    ([name, members]) => members.length === 1 ? toEntry(members[0]) : toFolder(name, members),
  );
}

function entriesFor(all: readonly CollectionInfo[], query: URLSearchParams): TreeEntry[] {
  const [chain, filter] = [query.get("chain"), query.get("filter")?.toLowerCase()];
  if (filter) return all.filter(({ name }) => name.toLowerCase().includes(filter)).map(toEntry);
  if (chain === null) return inFolder(all, query.get("folder") ?? "");
  const byName = new Map(all.map((info) => [info.name, info]));
  return (byName.get(chain)?.children ?? []).map((name) => toEntry(byName.get(name)!));
}

/** The children of a `chain` in search order, the content of a `folder`, or the names that contain `filter`. */
export async function treeEntries(call: Call): Promise<Some<TreeEntry>> {
  const entries = entriesFor(await sessionOf(call.butler).catalog.collections(["*"]), call.query);
  const offset = offsetOf(call);
  return { items: entries.slice(offset, offset + BATCH), total: entries.length };
}

export async function collectionDetails({ butler, query }: Call): Promise<CollectionDetails> {
  const info = await getCollection(butler, query.get("name") ?? "", { parents: true, summary: true });
  const { type, doc, parents, children, summary } = info;
  return { type, doc, parents: firstOf(parents!, BATCH), children: firstOf(children, BATCH), ...summary! };
}
