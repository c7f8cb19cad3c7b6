/** Checks that a datastore's configuration can store the repository's dataset types. */
import type { DatasetType } from "../datasets/dataset.ts";
import { messageOf } from "../result/mod.ts";
import type { Store, StoreContext } from "./datastore.ts";
import type { LookupEntry } from "./lookup.ts";
import { type Kind, policyOf } from "./policy.ts";

/** What is to be checked. */
export interface Inventory {
  readonly types: readonly DatasetType[];
  readonly instruments: readonly string[];
  /** Tells whether a configuration may use a name as a key. */
  readonly isKnownName: (name: string) => boolean;
}

function problemsOfKind(context: StoreContext, store: Store, kind: Kind): string[] {
  const policy = policyOf(context, store, kind);
  if (!policy.accepts) return [];
  if (policy.disassembles) {
    const components = Object.keys(policy.storageClass.components!);
    return components.flatMap((component) => problemsOfKind(context, store, { ...kind, component }));
  }
  return [policy.formatter, policy.namer].flatMap((check) => {
    try {
      check();
      return [];
    } catch (thrown) {
      return [messageOf(thrown)];
    }
  });
}

function problemOfKey(store: Store, { name, instrument }: LookupEntry, inventory: Inventory): string[] {
  const configured = `datastore "${store.ledgerName.datastore}" is configured for`;
  const isSpecial = ["default", "write_recipes", "all", "__null__"].includes(name) || name.endsWith("+");
  return [
    ...(isSpecial || inventory.isKnownName(name)
      ? []
      : [`${configured} "${name}", which is not a dataset type or a storage class`]),
    ...(instrument === undefined || inventory.instruments.includes(instrument)
      ? []
      : [`${configured} the instrument "${instrument}", which has no record`]),
  ];
}

/** Every problem, each once. */
export function configurationProblems(context: StoreContext, inventory: Inventory): string[] {
  const problems = context.datastore.stores.flatMap((store) => {
    const kinds = inventory.types.flatMap((type) => {
      const instruments = type.dimensions.includes("instrument") ? inventory.instruments : [];
      return [{ type }, ...instruments.map((instrument) => ({ type, instrument }))];
    });
    const constraints = store.constraints.flatMap(({ accept, reject }) => [accept, reject]);
    const keys = [store.templates, store.formatters, ...constraints].flatMap((table) => [...table.values()]);
    return [
      ...kinds.flatMap((kind) => problemsOfKind(context, store, kind)),
      ...keys.flatMap((entry) => problemOfKey(store, entry, inventory)),
    ];
  });
  return [...new Set(problems)];
}
