/** Registers and removes dataset types. */
import type { DatasetType } from "../datasets/dataset.ts";
import { formatValue } from "../dimensions/data_id.ts";
import { type DimensionGroup, dimensionGroup } from "../dimensions/group.ts";
import { fail, isButlerError } from "../result/mod.ts";
import { atomically, despiteRaces, type RegistryContext } from "./context.ts";
import { isStorableText } from "./sql/encoding.ts";
import { raw, sql } from "./sql/fragment.ts";
import { insertRows } from "./sql/insert.ts";
import { storedDatasetType } from "./stored_types.ts";

const NAME = /^[A-Za-z_][A-Za-z0-9_]{0,511}$/;

function definition({ dimensions, storageClass, isCalibration }: DatasetType): string {
  return `dimensions {${dimensions.join(", ")}}, storage class ${storageClass}${
    isCalibration ? ", a calibration" : ""
  }`;
}

async function isRegistered(context: RegistryContext, type: DatasetType): Promise<boolean> {
  const existing = (await storedDatasetType(context, type.name))?.type;
  if (existing === undefined || definition(existing) === definition(type)) return existing !== undefined;
  return fail(
    "Conflict",
    `Cannot register dataset type "${type.name}" with ${definition(type)}: it exists with ${definition(existing)}`,
  );
}

/** The number that stands for a group of dimensions in `dataset_type` and in the names of tables. */
async function groupKey(context: RegistryContext, group: DimensionGroup): Promise<number> {
  if (group.names.length === 0) return 0;
  const { connection, dialect, universe } = context;
  const rows = await connection.all(sql`
    SELECT dimension_graph_id, ${dialect.commaSeparated(raw("dimension_name"))}
    FROM dimension_graph_definition GROUP BY dimension_graph_id ORDER BY dimension_graph_id`);
  const same = rows.find(([, names]) =>
    `${dimensionGroup(universe, `${names}`.split(",")).names}` === `${group.names}`
  );
  if (same !== undefined) return same[0] as number;
  const serial = dialect.nextSerial("dimension_graph_key", "id");
  const [[key]] = await connection.all(sql`INSERT INTO dimension_graph_key (id) VALUES (${serial}) RETURNING id`);
  const columns = [{ name: "dimension_graph_id", type: "int" }, { name: "dimension_name", type: "string" }] as const;
  await insertRows(context, "dimension_graph_definition", columns, group.required.map((name) => [key, name]));
  return key as number;
}

async function insertType(context: RegistryContext, type: DatasetType, group: DimensionGroup): Promise<boolean> {
  const { connection, dialect } = context;
  if (dialect.name === "postgresql") {
    // The reference takes the same locks before it numbers a group.
    await connection.runScript("LOCK TABLE dimension_graph_key, dimension_graph_definition IN EXCLUSIVE MODE");
  }
  if (await isRegistered(context, type)) return false;
  const key = await groupKey(context, group);
  const suffix = String(key).padStart(8, "0");
  const [tags, calibs] = [`dataset_tags_${suffix}`, type.isCalibration ? `dataset_calibs_${suffix}` : null];
  const { ensureDatasetTables } = await import("./schema/mod.ts");
  await ensureDatasetTables(context, group, tags, calibs);
  await connection.run(sql`
    INSERT INTO dataset_type (id, name, storage_class, dimensions_key, tag_association_table, calibration_association_table)
    VALUES (${
    dialect.nextSerial("dataset_type", "id")
  }, ${type.name}, ${type.storageClass}, ${key}, ${tags}, ${calibs})`);
  connection.forget();
  return true;
}

/** Registers a dataset type with the tables that it needs, and tells whether it is new. */
export async function registerDatasetType(context: RegistryContext, given: DatasetType): Promise<boolean> {
  if (typeof given.name !== "string" || !NAME.test(given.name)) {
    const reason = "a name is letters, digits and underscores, and does not start with a digit";
    fail("InvalidArgument", `Cannot register dataset type ${formatValue(given.name)}: ${reason}`);
  }
  if (!isStorableText(given.storageClass) || given.storageClass === "") {
    fail("InvalidArgument", `Cannot register dataset type "${given.name}": it needs the name of a storage class`);
  }
  const group = dimensionGroup(context.universe, given.dimensions);
  const type = { ...given, dimensions: group.names };
  if (await isRegistered(context, type)) return false;
  return despiteRaces(context, () => atomically(context, (tx) => insertType(tx, type, group)));
}

/** Removes those of these dataset types that exist. Their tables stay, since other types may share them. */
export function removeDatasetTypes(context: RegistryContext, names: readonly string[]): Promise<void> {
  return atomically(context, async ({ connection, dialect }) => {
    const isNamed = dialect.isIn(raw("name"), "string", names.filter(isStorableText));
    const refuse = (which: readonly unknown[], cause?: unknown): never =>
      fail("StillReferenced", `Cannot remove dataset type "${which.join('", "')}": remove its datasets first`, cause);
    const used = await connection.all(sql`
      SELECT name FROM dataset_type t
      WHERE ${isNamed} AND EXISTS (SELECT 1 FROM dataset d WHERE d.dataset_type_id = t.id) ORDER BY name`);
    if (used.length > 0) refuse(used.flat());
    await connection.run(sql`DELETE FROM dataset_type WHERE ${isNamed}`).catch((thrown) => {
      if (!isButlerError(thrown, "MissingRecord")) throw thrown;
      refuse(names, thrown);
    });
    connection.forget();
  });
}
