/** The six layouts of `query-collections`, as the reference's tables and as flat rows. */
import type * as Butler from "../../api/butler.ts";
import * as Collections from "../../api/collections.ts";
import type { CollectionInfo } from "../../datasets/collection.ts";
import { run } from "../../result/mod.ts";
import { globToRegExp } from "../../text/glob.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { QUERY_COLLECTIONS } from "../definitions/queries.ts";
import { printRows } from "../output/listing.ts";
import type { Row } from "../output/table.ts";
import { openRepository, orAll } from "../repository.ts";
import { compare } from "../results.ts";

type Options = Input<typeof QUERY_COLLECTIONS>;

/** One collection where a layout shows it. */
interface Entry {
  readonly info: CollectionInfo;
  /** How far down a tree it is. */
  readonly depth: number;
  /** In the TABLE layouts, its children or its parents. */
  readonly relatives: readonly CollectionInfo[];
}

const byName = (a: CollectionInfo, b: CollectionInfo): number => compare(a.name, b.name);

async function layOut(butler: Butler.Butler, options: Options): Promise<Entry[]> {
  const { chains, collectionType, showDatasetTypes } = options;
  const detail = { parents: chains.startsWith("INVERSE"), summary: showDatasetTypes };
  const listing = { ...detail, types: collectionType.length > 0 ? collectionType : undefined };
  const matches = await run(
    Collections.query(butler, orAll(options.glob), { ...listing, flatten: chains === "FLATTEN" }),
  );
  if (chains === "FLATTEN" || chains === "NO-CHILDREN") {
    return matches.map((info) => ({ info, depth: 0, relatives: [] }));
  }

  // One request for each level of the tree.
  const namesAround = (info: CollectionInfo): readonly string[] => info.parents?.toSorted() ?? info.children;
  const known = new Map(matches.map((info) => [info.name, info]));
  for (let level = matches; level.length > 0;) {
    const wanted = [...new Set(level.flatMap(namesAround))].filter((name) => !known.has(name));
    level = await run(Collections.query(butler, wanted, detail));
    for (const info of level) known.set(info.name, info);
  }
  const around = (info: CollectionInfo): CollectionInfo[] => namesAround(info).map((name) => known.get(name)!);
  const tree = (info: CollectionInfo, depth: number): Entry[] => [
    { info, depth, relatives: [] },
    ...around(info).flatMap((relative) => tree(relative, depth + 1)),
  ];
  const sorted = matches.toSorted(byName);
  if (chains.endsWith("TREE")) return sorted.flatMap((info) => tree(info, 0));
  return sorted.map((info) => ({ info, depth: 0, relatives: around(info) }));
}

/** An entry's lines: one for each relative and each dataset type, and at least one. */
function linesOf({ info, relatives }: Entry, options: Options, excluded: RegExp[]): [string | null, string | null][] {
  const hidesTypes = info.type === "CHAINED" && options.chains.endsWith("TREE");
  const typesOf = ({ summary }: CollectionInfo): (string | null)[] => {
    const types = hidesTypes ? [] : summary?.datasetTypes.filter((name) => !excluded.some((glob) => glob.test(name)));
    return types?.length ? types : [null];
  };
  if (relatives.length === 0) return typesOf(info).map((type) => [null, type]);
  return relatives.flatMap((relative) =>
    typesOf(relative).map((type): [string, string | null] => [relative.name, type])
  );
}

export default async function queryCollections(options: Options, context: Context): Promise<void> {
  const { chains, format, showDatasetTypes } = options;
  await using butler = await openRepository(options.repo, context);
  const entries = await layOut(butler, options);
  const excluded = options.excludeDatasetTypes.map(globToRegExp);
  const isInverse = chains.startsWith("INVERSE");
  const print = (columns: (string | false)[], rows: Row[]): Promise<number> => {
    const shown = <A>(cells: readonly A[]): A[] => cells.filter((_, index) => columns[index]);
    return printRows(context, format, {
      columns: shown(columns).map(String),
      batches: [rows.map(shown)],
      align: "left",
    });
  };

  if (format === "table") {
    const hasRelatives = entries.some(({ info, relatives }) => isInverse ? relatives.length : info.type === "CHAINED");
    const relation = chains.endsWith("TABLE") && hasRelatives && (isInverse ? "Parents" : "Children");
    // A name stands only in the first of its lines.
    const rows = entries.flatMap((entry) =>
      linesOf(entry, options, excluded).map(([relative, type], index, lines) => [
        ...(index === 0 ? ["  ".repeat(entry.depth) + entry.info.name, entry.info.type] : ["", ""]),
        relative === lines[index - 1]?.[0] ? "" : relative ?? "",
        type ?? "",
      ])
    );
    await print(["Name", "Type", relation, showDatasetTypes && "Dataset Types"], rows);
  } else {
    const relation = chains.endsWith("TABLE") && (isInverse ? "parent" : "child");
    const rows = entries.flatMap((entry) =>
      linesOf(entry, options, excluded).map((line) => [entry.info.name, entry.info.type, entry.depth, ...line])
    );
    await print(
      ["name", "type", chains.endsWith("TREE") && "depth", relation, showDatasetTypes && "dataset_type"],
      rows,
    );
  }
  if (entries.length === 0) context.say("No collection matches.");
}
