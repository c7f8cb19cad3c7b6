/** Datasets that are stored inside a zip archive. Their recorded paths end in `#zip-path=NAME`. */
import type { ZipMember } from "../formats/zip.ts";
import { failOn, openSource, stat, type Storage } from "../resource/mod.ts";
import { fail } from "../result/mod.ts";
import { format, unescapePath, type Uri, withoutFragment } from "../uri/mod.ts";
import type { Artifact } from "./datastore.ts";

const PREFIX = "zip-path=";
const MOST_DIRECTORIES_KEPT = 8;

type Directory = ReadonlyMap<string, ZipMember>;

// A directory grows with its archive, so reading it for every member would make a batch quadratic.
const directories = new WeakMap<Storage, Map<string, Promise<Directory>>>();

/** The name in its archive of the file that a URI points at; undefined if it points into no archive. */
export function zipMemberName({ fragment }: Uri): string | undefined {
  return fragment.startsWith(PREFIX) ? unescapePath(fragment.slice(PREFIX.length)) : undefined;
}

/** What follows an archive's path in the record of one of its files. */
export function zipFragment(name: string): string {
  return `#${PREFIX}${name.replace(/[%#/]/g, encodeURIComponent)}`;
}

async function directoryOf(storage: Storage, archive: Uri): Promise<Directory> {
  const { size, modified, version = modified } = await stat(storage, archive) ?? failOn("NotFound", "read", archive);
  const read = async (): Promise<Directory> =>
    (await import("../formats/zip.ts")).readZip(await openSource(storage, archive, size));
  if (version === undefined) return read();
  const known = directories.get(storage) ?? directories.set(storage, new Map()).get(storage)!;
  const key = `${size} ${version} ${format(archive)}`;
  if (!known.has(key)) {
    if (known.size >= MOST_DIRECTORIES_KEPT) known.delete(known.keys().next().value!);
    known.set(key, read());
    known.get(key)!.catch(() => known.delete(key));
  }
  return known.get(key)!;
}

/** The file in an archive that an artifact names. One whose size is not the recorded one is refused. */
export async function openZipMember(
  storage: Storage,
  { uri, size }: Pick<Artifact, "uri" | "size">,
): Promise<ZipMember> {
  const name = zipMemberName(uri)!;
  const member = (await directoryOf(storage, withoutFragment(uri))).get(name) ??
    fail("CorruptData", `the archive has no "${name}"`);
  if (size >= 0 && member.size !== size) {
    fail("CorruptData", `"${name}" in the archive has ${member.size} bytes, but ${size} were recorded`);
  }
  return member;
}
