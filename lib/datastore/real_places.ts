/** Where files really are. Before one is removed or moved, no link or other spelling may hide that it is in use. */
import type { Storage } from "../resource/mod.ts";
import { child, relativeTo, type Uri, withoutFragment } from "../uri/mod.ts";
import type { Store } from "./datastore.ts";

/** A URI with its symbolic links followed, where the scheme has them. */
export async function realPlace(storage: Storage, uri: Uri): Promise<Uri> {
  return await storage.adapterFor(uri).realPlace?.(uri) ?? withoutFragment(uri);
}

/** Gives a function that spells a real place as each store that contains it would. */
export async function spellingsInside(storage: Storage, stores: readonly Store[]): Promise<(real: Uri) => Uri[]> {
  const realRoots = await Promise.all(stores.map(({ root }) => realPlace(storage, root)));
  return (real) =>
    stores.flatMap(({ root }, index) => {
      const path = relativeTo(real, realRoots[index]);
      return path === undefined ? [] : child(root, path);
    });
}
