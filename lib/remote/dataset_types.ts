/** The dataset types of a served repository. */
import type { Catalog } from "../datasets/catalog.ts";
import type { DatasetType } from "../datasets/dataset.ts";
import type { Universe } from "../dimensions/universe.ts";
import { isButlerError } from "../result/mod.ts";
import type { Connection } from "./connection.ts";
import { decodeDatasetType, type Fields } from "./wire/client_values.ts";

/** The part of a catalog that knows them. */
export type TypeCatalog = Pick<Catalog, "datasetTypes" | "datasetType">;

/** Nearly every operation starts from a definition, so each is kept until the next listing of them all. */
export function servedTypes(connection: Connection, universe: Universe): TypeCatalog {
  let known = new Map<string, Promise<DatasetType | undefined>>();
  const fetchOne = (name: string): Promise<DatasetType | undefined> =>
    connection.ask({
      path: `dataset_type/${name}`,
      decode: (reply: { dataset_type: Fields }) => decodeDatasetType(universe, reply.dataset_type),
    }).catch((thrown) => isButlerError(thrown, "MissingDatasetType") ? undefined : Promise.reject(thrown));
  return {
    async datasetTypes(): Promise<DatasetType[]> {
      const types = await connection.ask({
        path: "query_dataset_types",
        body: { search: ["*"] },
        decode: (reply: { dataset_types: Fields[] }) =>
          reply.dataset_types.map((type) => decodeDatasetType(universe, type)),
      });
      known = new Map(types.map((type) => [type.name, Promise.resolve(type)]));
      return types.sort((a, b) => a.name < b.name ? -1 : 1);
    },
    async datasetType(name): Promise<DatasetType | undefined> {
      // No other text names a type, and other text could name another route.
      if (typeof name !== "string" || !/^[a-z_]\w*$/i.test(name)) return undefined;
      const asked = known.get(name) ?? known.set(name, fetchOne(name)).get(name)!;
      let type: DatasetType | undefined;
      try {
        return type = await asked;
      } finally {
        if (type === undefined) known.delete(name);
      }
    },
  };
}
