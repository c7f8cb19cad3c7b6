/** Puts the registry's operations behind its interface, and guards the writes. */
import { fail } from "../result/mod.ts";
import { associate, disassociate, listAssociations } from "./associations.ts";
import { certify, decertify } from "./calibrations.ts";
import { editChain } from "./chains.ts";
import { listCollections } from "./collection_listing.ts";
import { registerCollection, removeCollection, setCollectionDoc } from "./collections.ts";
import { atomically, type RegistryContext, withCheckedCache } from "./context.ts";
import { datasetIdsIn, datasetsById } from "./dataset_lookup.ts";
import { registerDatasetType, removeDatasetTypes } from "./dataset_types.ts";
import { insertDatasets, removeDatasets } from "./datasets.ts";
import { findDatasets } from "./find.ts";
import { makeLedger } from "./ledger.ts";
import { fetchRecords, matchRecords } from "./record_lookup.ts";
import { insertRecords } from "./records.ts";
import type { Registry } from "./registry.ts";
import { storedDatasetType, storedDatasetTypes } from "./stored_types.ts";

/** What was learnt on opening. */
export interface Access {
  readonly writable: boolean;
  /** Managers whose tables we would leave stale: their classes, by role. */
  readonly unknownManagers: ReadonlyMap<string, string>;
  /** Tables that are known to exist. */
  readonly tables: ReadonlySet<string>;
}

/** An ObsCore table mirrors runs and tags, and follows deletions by itself. Of other managers we know nothing. */
function checkWrite({ writable, unknownManagers }: Access, changesObsCore: boolean): void {
  if (!writable) fail("ReadOnly", "Cannot write: the registry was opened read-only");
  for (const [role, className] of unknownManagers) {
    if (role === "obscore" && !changesObsCore) continue;
    const tables = role === "obscore" ? "ObsCore table" : "tables";
    fail(
      "Unsupported",
      `Cannot write: that would leave the ${tables} of the ${role} manager "${className}" stale; use the Python Butler`,
    );
  }
}

/** The registry on a connection, or on one transaction of it. */
export function makeRegistry(context: RegistryContext, access: Access): Registry {
  function read<Args extends unknown[], A>(
    operation: (context: RegistryContext, ...args: Args) => Promise<A>,
  ): (...args: Args) => Promise<A> {
    return (...args) => operation(context, ...args);
  }

  function write<Args extends unknown[], A>(
    operation: (context: RegistryContext, ...args: Args) => Promise<A>,
    { changesObsCore = false } = {},
  ): (...args: Args) => Promise<A> {
    return async (...args) => {
      checkWrite(access, changesObsCore);
      return await operation(context, ...args);
    };
  }

  return {
    context,
    universe: context.universe,
    writesAlone: context.dialect.name === "sqlite",
    transaction: (body) => write(atomically)((tx) => body(makeRegistry(tx, access))) as ReturnType<typeof body>,
    inTransaction: context.connection.inTransaction,
    forOneRead: async () => makeRegistry(await withCheckedCache(context), access),
    datasetTypes: async () => (await storedDatasetTypes(context)).map(({ type }) => type),
    datasetType: async (name) => (await storedDatasetType(context, name))?.type,
    collections: read(listCollections),
    findDatasets: read(findDatasets),
    datasetsById: read(datasetsById),
    datasetIdsIn: read(datasetIdsIn),
    associations: read(listAssociations),
    fetchRecords: read(fetchRecords),
    matchRecords: read(matchRecords),
    insertRecords: write(insertRecords),
    registerDatasetType: write(registerDatasetType),
    removeDatasetTypes: write(removeDatasetTypes),
    registerCollection: write(registerCollection),
    removeCollection: write(removeCollection),
    setCollectionDoc: write(setCollectionDoc),
    editChain: write(editChain),
    insertDatasets: write(insertDatasets, { changesObsCore: true }),
    removeDatasets: write(removeDatasets),
    associate: write(associate, { changesObsCore: true }),
    disassociate: write(disassociate, { changesObsCore: true }),
    certify: write(certify),
    decertify: write(decertify),
    ledger: (name) => makeLedger(context, name, access.tables.has(name.table), write(atomically<void>)),
    close: context.connection.close,
  };
}
