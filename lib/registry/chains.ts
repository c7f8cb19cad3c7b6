/** Edits the children of chains. */
import { fail } from "../result/mod.ts";
import {
  checkCollectionType,
  requireCollections,
  type StoredCollection,
  withDescendants,
} from "./collection_search.ts";
import { atomically, type CollectionKey, type RegistryContext } from "./context.ts";
import type { ChainEdit } from "./registry.ts";
import { raw, sql } from "./sql/fragment.ts";
import { insertRows } from "./sql/insert.ts";

/** The most children of one chain: their positions are 16-bit numbers. */
export const MOST_CHILDREN = 32_767;

/** Makes other editors of the chain wait, the reference among them, and then reads it and the children. */
async function lockAndRead(
  context: RegistryContext,
  name: string,
  children: readonly string[],
): Promise<readonly StoredCollection[]> {
  const { connection, dialect } = context;
  const collections = await requireCollections(context, [name, ...children]);
  if (dialect.name === "sqlite") return collections;
  // Two edits of different chains can close a cycle between them, so those that link chains take turns.
  if (collections.slice(1).some(({ type }) => type === "CHAINED")) {
    await connection.all(raw("SELECT pg_advisory_xact_lock(hashtext('butler: link chains in ' || current_schema()))"));
  }
  await connection.all(sql`SELECT 1 FROM collection WHERE name = ${name} FOR NO KEY UPDATE`);
  return requireCollections(context, [name, ...children]);
}

function insertChildren(
  context: RegistryContext,
  parent: CollectionKey,
  start: number,
  children: readonly StoredCollection[],
): Promise<number> {
  const type = context.layout.collectionKeyType;
  const columns = [{ name: "parent", type }, { name: "position", type: "int" }, { name: "child", type }] as const;
  return insertRows(
    context,
    "collection_chain",
    columns,
    children.map(({ key }, index) => [parent, start + index, key]),
  );
}

/** Moves children to one end without touching the others, unless the positions there have run out. */
async function addAtEnd(
  context: RegistryContext,
  parent: CollectionKey,
  edit: ChainEdit,
  children: readonly StoredCollection[],
): Promise<boolean> {
  const [[first, last]] = await context.connection.all(
    sql`SELECT min(position), max(position) FROM collection_chain WHERE parent = ${parent}`,
  );
  const start = edit === "prepend" ? Number(first) - children.length : Number(last ?? -1) + 1;
  if (start < -MOST_CHILDREN || start + children.length > MOST_CHILDREN) return false;
  await insertChildren(context, parent, start, children);
  return true;
}

/** Changes a chain in one step. A child that is named twice takes its first place. */
export function editChain(
  context: RegistryContext,
  name: string,
  edit: ChainEdit,
  names: readonly string[],
): Promise<void> {
  return atomically(context, async (tx) => {
    const { connection, dialect, layout } = tx;
    const [chain, ...children] = await lockAndRead(tx, name, [...new Set(names)]);
    checkCollectionType(chain, "CHAINED", "change the children of");
    if (edit !== "remove" && withDescendants(children).includes(chain)) {
      const culprit = children.find((child) => withDescendants([child]).includes(chain))!;
      fail("CollectionCycle", `Cannot add "${culprit.name}" to chain "${name}": the chain would contain itself`);
    }
    const named = new Set(children);
    const others = edit === "redefine" ? [] : chain.children.filter((child) => !named.has(child));
    if (edit !== "remove" && others.length + children.length > MOST_CHILDREN) {
      fail("LimitExceeded", `Cannot change chain "${name}": a chain has at most ${MOST_CHILDREN} children`);
    }
    const unlink = sql`DELETE FROM collection_chain WHERE parent = ${chain.key}`;
    if (edit !== "redefine") {
      const keys = children.map(({ key }) => key);
      await connection.run(sql`${unlink} AND ${dialect.isIn(raw("child"), layout.collectionKeyType, keys)}`);
    }
    if (edit === "redefine" || (edit !== "remove" && !await addAtEnd(tx, chain.key, edit, children))) {
      await connection.run(unlink);
      await insertChildren(tx, chain.key, 0, edit === "prepend" ? [...children, ...others] : [...others, ...children]);
    }
    connection.forget();
  });
}
