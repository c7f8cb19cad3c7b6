/** Reads dataset types, with the tables that hold their datasets. */
import type { DatasetType } from "../datasets/dataset.ts";
import { type DimensionGroup, dimensionGroup } from "../dimensions/group.ts";
import { fail } from "../result/mod.ts";
import { didYouMean } from "../text/suggest.ts";
import { type RegistryContext, remember } from "./context.ts";
import { NOTHING, raw, type Sql, sql } from "./sql/fragment.ts";

/** A dataset type as the registry holds it. */
export interface StoredDatasetType {
  readonly id: number;
  readonly type: DatasetType;
  readonly group: DimensionGroup;
  /** Has `dataset_type_id`, `dataset_id`, the collection column and the required dimensions; for runs and tags. */
  readonly tagsTable: string;
  /** The same with a timespan, for calibration collections. */
  readonly calibsTable: string | undefined;
}

/** Reads the dataset types that a clause on `t` picks, sorted by name. */
export async function readDatasetTypes(context: RegistryContext, where: Sql): Promise<StoredDatasetType[]> {
  const rows = await context.connection.all(sql`
    SELECT t.id, t.name, t.storage_class, t.tag_association_table, t.calibration_association_table, (
      SELECT ${context.dialect.commaSeparated(raw("g.dimension_name"))}
      FROM dimension_graph_definition g WHERE g.dimension_graph_id = t.dimensions_key
    ) FROM dataset_type t ${where}`);
  return rows.map(([id, name, storageClass, tagsTable, calibsTable, dimensions]) => {
    const group = dimensionGroup(context.universe, dimensions === null ? [] : String(dimensions).split(","));
    const type = Object.freeze({
      name: name as string,
      dimensions: group.names,
      storageClass: storageClass as string,
      isCalibration: calibsTable !== null,
    });
    return { id: id as number, type, group, tagsTable: tagsTable as string, calibsTable: calibsTable?.toString() };
  }).sort((a, b) => a.type.name < b.type.name ? -1 : 1);
}

/** Every dataset type, sorted by name. */
export async function storedDatasetTypes(context: RegistryContext): Promise<readonly StoredDatasetType[]> {
  return remember(await context.connection.cache(), "types", () => readDatasetTypes(context, NOTHING));
}

/** The dataset type of this name, if there is one. */
export async function storedDatasetType(
  context: RegistryContext,
  name: string,
): Promise<StoredDatasetType | undefined> {
  if (name.includes("\0")) return undefined;
  const read = async (): Promise<StoredDatasetType | undefined> =>
    (await readDatasetTypes(context, sql`WHERE t.name = ${name}`))[0];
  return remember(await context.connection.cache(), `type ${name}`, read);
}

/** The dataset type of this name. */
export async function requireStoredType(context: RegistryContext, name: string): Promise<StoredDatasetType> {
  const stored = await storedDatasetType(context, name);
  if (stored !== undefined) return stored;
  const hint = didYouMean(name, (await storedDatasetTypes(context)).map(({ type }) => type.name));
  return fail("MissingDatasetType", `Dataset type "${name}" is not registered${hint}`);
}

/** The dataset types of these names, by name, in one statement. */
export async function requireStoredTypes(
  context: RegistryContext,
  names: readonly string[],
): Promise<Map<string, StoredDatasetType>> {
  const wanted = [...new Set(names)].sort();
  const known = new Map((wanted.length > 1 ? await storedDatasetTypes(context) : []).map((it) => [it.type.name, it]));
  const found = new Map<string, StoredDatasetType>();
  for (const name of wanted) found.set(name, known.get(name) ?? await requireStoredType(context, name));
  return found;
}
