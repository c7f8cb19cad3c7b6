/** What a store's configuration says about one kind of dataset. */
import { type ConfigData, isMapping } from "../config/value.ts";
import type { DatasetType } from "../datasets/dataset.ts";
import { componentClassName, type StorageClass, storageClassOrBare } from "../datasets/storage_class.ts";
import { fail } from "../result/mod.ts";
import { permits } from "./constraints.ts";
import { setting, type Store, type StoreContext } from "./datastore.ts";
import { dimensionsName, lookUp, type LookupSubject } from "./lookup.ts";
import { makeNamer, type Namer } from "./naming.ts";
import { parseTemplate } from "./template.ts";

/** A kind of dataset, or one component of it. */
export interface Kind {
  readonly type: DatasetType;
  readonly instrument?: string;
  readonly component?: string;
}

/** A formatter's name, with the parameters for writing. */
export interface Formatter {
  readonly name: string;
  readonly parameters: ConfigData;
}

/** How one store treats one kind. The parts that can be misconfigured are worked out when they are first needed. */
export interface Policy {
  readonly subject: LookupSubject;
  readonly storageClass: StorageClass;
  readonly accepts: boolean;
  readonly disassembles: boolean;
  formatter(): Formatter;
  namer(): Namer;
}

const MOST_POLICIES_KEPT = 2000;
const knownPolicies = new WeakMap<Store, Map<string, Policy>>();

function once<A>(compute: () => A): () => A {
  let value: A | undefined;
  return () => value ??= compute();
}

function formatterFor(store: Store, subject: LookupSubject, storageClass: StorageClass): Formatter {
  const entry = lookUp(store.formatters, subject) ?? storageClass.formatter;
  const name = isMapping(entry) ? entry.formatter : entry;
  if (typeof name !== "string") {
    const wanted = `"${subject.names[0]}" or its storage class "${storageClass.name}"`;
    fail("InvalidConfig", `datastore "${store.ledgerName.datastore}" has no formatter for ${wanted}`);
  }
  const layers = [setting(store.config.formatters, "default", name), setting(entry, "parameters")];
  return { name, parameters: Object.assign({}, ...layers.filter(isMapping)) };
}

function templateFor(store: Store, subject: LookupSubject): string {
  const text = lookUp(store.templates, subject) ?? store.templates.get("default")?.value;
  if (typeof text === "string") return text;
  fail("InvalidConfig", `datastore "${store.ledgerName.datastore}" has no file template for "${subject.names[0]}"`);
}

function makePolicy({ catalog, storageClasses }: StoreContext, store: Store, kind: Kind): Policy {
  const { type, instrument, component } = kind;
  const whole = storageClassOrBare(storageClasses, type.storageClass);
  const storageClass = component ? storageClassOrBare(storageClasses, componentClassName(whole, component)) : whole;
  const names = [type.name, dimensionsName(type.dimensions), storageClass.name];
  const subject = { instrument, names: component ? [`${type.name}.${component}`, ...names, whole.name] : names };
  const isComposite = component === undefined && Object.keys(whole.components ?? {}).length > 0;
  return {
    subject,
    storageClass,
    accepts: store.constraints.every((constraints) => permits(constraints, subject)),
    disassembles: isComposite &&
      (lookUp(store.disassembled, subject) ?? setting(store.config, "composites", "default")) === true,
    formatter: once(() => formatterFor(store, subject, storageClass)),
    namer: once(() => makeNamer(catalog.universe, parseTemplate(templateFor(store, subject)), type, component)),
  };
}

/** A store's policy for a kind. */
export function policyOf(context: StoreContext, store: Store, kind: Kind): Policy {
  let policies = knownPolicies.get(store);
  if (policies === undefined || policies.size > MOST_POLICIES_KEPT) knownPolicies.set(store, policies = new Map());
  const { type, instrument, component } = kind;
  const key = `${type.name} ${type.dimensions} ${type.storageClass} ${component ?? ""} ${instrument ?? ""}`;
  let policy = policies.get(key);
  if (policy === undefined) policies.set(key, policy = makePolicy(context, store, kind));
  return policy;
}
