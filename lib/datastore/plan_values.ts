/** Encodes a value for each store that takes it. */
import { checkValue, componentOf } from "../datasets/storage_class.ts";
import { findFormat, writeDataset, writtenExtension } from "../formats/mod.ts";
import { fail } from "../result/mod.ts";
import { checksumOf } from "./checksum.ts";
import type { Store, StoreContext } from "./datastore.ts";
import type { Subject } from "./naming.ts";
import { acceptingStores, type PlannedFile, policyFor } from "./plan.ts";

/** The path below a store's root that a put would give a dataset, or one component of it. */
export function pathForValue(context: StoreContext, store: Store, subject: Subject, component?: string): string {
  const policy = policyFor(context, store, subject, component);
  const { name, parameters } = policy.formatter();
  return policy.namer()(subject) + writtenExtension(findFormat(name, "", context.formats), parameters);
}

async function encode(
  context: StoreContext,
  store: Store,
  subject: Subject,
  value: unknown,
  component?: string,
): Promise<PlannedFile> {
  const { storageClass, formatter } = policyFor(context, store, subject, component);
  const { name, parameters } = formatter();
  checkValue(storageClass, value);
  const path = pathForValue(context, store, subject, component);
  const format = findFormat(name, "", context.formats);
  const content = await writeDataset(format, value, { storageClass: storageClass.name, parameters });
  return {
    store,
    datasetIds: [subject.ref.id],
    path,
    origin: { content },
    formatter: name,
    storageClass: storageClass.name,
    component,
    checksum: store.config.checksum === true ? await checksumOf(content) : undefined,
  };
}

/** The files that hold a value: one in each accepting store, or one per component where a store takes it apart. */
export async function planValue(context: StoreContext, subject: Subject, value: unknown): Promise<PlannedFile[]> {
  const files: PlannedFile[] = [];
  for (const store of acceptingStores(context, context.datastore.stores, subject)) {
    const { storageClass, disassembles } = policyFor(context, store, subject);
    // Bytes are a finished file, which has no parts to take.
    if (!disassembles || value instanceof Uint8Array) {
      files.push(await encode(context, store, subject, value));
      continue;
    }
    const names = Object.keys(storageClass.components ?? {});
    const parts = names.map((name) => ({ name, part: componentOf(storageClass, value, name) }))
      .filter(({ part }) => part !== undefined && part !== null);
    if (parts.length === 0) fail("InvalidArgument", `the value has none of the components ${names.join(", ")}`);
    const extra = storageClass.component ? undefined : Object.keys(value as object).find((key) => !names.includes(key));
    if (extra !== undefined) {
      fail("InvalidArgument", `"${extra}" would be lost: it is no component of storage class "${storageClass.name}"`);
    }
    for (const { name, part } of parts) files.push(await encode(context, store, subject, part, name));
  }
  return files;
}
