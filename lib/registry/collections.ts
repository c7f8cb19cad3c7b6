/** Registers, describes and removes collections. */
import type { CollectionType } from "../datasets/collection.ts";
import { formatValue } from "../dimensions/data_id.ts";
import { fail, isButlerError } from "../result/mod.ts";
import { readParents } from "./collection_listing.ts";
import { COLLECTION_TYPES, requireCollections } from "./collection_search.ts";
import { atomically, type RegistryContext } from "./context.ts";
import { isStorableText } from "./sql/encoding.ts";
import { NOTHING, raw, sql } from "./sql/fragment.ts";

/** The most characters in a collection's name. PostgreSQL cannot index much more. */
export const LONGEST_COLLECTION_NAME = 512;

function checkDoc(name: string, doc: unknown): void {
  if (isStorableText(doc)) return;
  fail("InvalidArgument", `Cannot describe collection "${name}": a description must be valid text without NUL`);
}

function checkDefinition(name: string, type: CollectionType): void {
  if (!isStorableText(name) || name === "") {
    fail("InvalidArgument", `Cannot register collection ${formatValue(name)}: a name must be text, and not empty`);
  }
  if (name.length > LONGEST_COLLECTION_NAME) {
    const reason = `a name has at most ${LONGEST_COLLECTION_NAME} characters`;
    fail("LimitExceeded", `Cannot register collection "${name.slice(0, 40)}...": ${reason}`);
  }
  if (!COLLECTION_TYPES.includes(type)) {
    const reason = `its type is ${formatValue(type)}; use one of ${COLLECTION_TYPES.join(", ")}`;
    fail("InvalidArgument", `Cannot register collection "${name}": ${reason}`);
  }
}

/** The reference commits a run's two rows one by one, so the second may be missing. */
async function isRegistered(context: RegistryContext, name: string, type: CollectionType): Promise<boolean> {
  const key = raw(context.layout.collectionKey);
  const [row] = await context.connection.all(
    sql`SELECT c.type, r.${key} FROM collection c LEFT JOIN run r ON r.${key} = c.${key} WHERE c.name = ${name}`,
  );
  if (row === undefined) return false;
  const existing = COLLECTION_TYPES[row[0] as number - 1];
  if (existing !== type) {
    fail("Conflict", `Cannot register "${name}" as a ${type} collection: it exists as a ${existing} collection`);
  }
  return type !== "RUN" || row[1] !== null;
}

/** Registers a collection, and tells whether it is new. One that exists keeps its description. */
export async function registerCollection(
  context: RegistryContext,
  name: string,
  type: CollectionType,
  doc?: string,
): Promise<boolean> {
  checkDefinition(name, type);
  checkDoc(name, doc ?? "");
  if (await isRegistered(context, name, type)) return false;
  return atomically(context, async (tx) => {
    const { connection, dialect, layout } = tx;
    const key = raw(layout.collectionKey);
    const [keyColumn, newKey] = layout.collectionKeyType === "int"
      ? [sql`${key},`, sql`${dialect.nextSerial("collection", layout.collectionKey)},`]
      : [NOTHING, NOTHING];
    const added = await connection.run(sql`
      INSERT INTO collection (${keyColumn} name, type, doc)
      VALUES (${newKey} ${name}, ${COLLECTION_TYPES.indexOf(type) + 1}, ${doc ?? null}) ON CONFLICT DO NOTHING`);
    connection.forget();
    if (added === 0 && await isRegistered(tx, name, type)) return false;
    if (type === "RUN") {
      await connection.run(
        sql`INSERT INTO run (${key}) SELECT ${key} FROM collection WHERE name = ${name} ON CONFLICT DO NOTHING`,
      );
    }
    return added > 0;
  });
}

/** Replaces a collection's description. */
export function setCollectionDoc(context: RegistryContext, name: string, doc: string): Promise<void> {
  checkDoc(name, doc);
  return atomically(context, async (tx) => {
    await requireCollections(tx, [name]);
    await tx.connection.run(sql`UPDATE collection SET doc = ${doc} WHERE name = ${name}`);
    tx.connection.forget();
  });
}

/** Removes a collection; a run takes its datasets with it. */
export function removeCollection(context: RegistryContext, name: string): Promise<void> {
  const refuse = (reason: string, cause?: unknown): never =>
    fail("StillReferenced", `Cannot remove collection "${name}": ${reason}`, cause);
  return atomically(context, async (tx) => {
    const [collection] = await requireCollections(tx, [name]);
    const parents = (await readParents(tx, [collection])).get(collection.key);
    if (parents !== undefined) refuse(`it is a child of ${parents.map(formatValue).join(", ")}; unlink it first`);
    await tx.connection.run(sql`DELETE FROM collection WHERE name = ${name}`).catch((thrown) => {
      if (!isButlerError(thrown, "MissingRecord")) throw thrown;
      const stored = "a datastore still holds some of its datasets; remove the run together with its files";
      refuse(collection.type === "RUN" ? stored : "it has just been added to a chain", thrown);
    });
    tx.connection.forget();
  });
}
