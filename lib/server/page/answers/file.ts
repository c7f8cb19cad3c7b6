/** The files of a dataset. A request names one by UUID and component, never by path. */
import { storedFiles } from "../../../butler/stored_files.ts";
import type { DatasetRef, DatasetType } from "../../../datasets/dataset.ts";
import type { Artifact } from "../../../datastore/datastore.ts";
import { during, fail } from "../../../result/mod.ts";
import { basename, format, unescapePath } from "../../../uri/mod.ts";
import type { Call, Reply } from "../../route.ts";
import type { StoredFile } from "../replies.ts";
import { datasetOf } from "./common.ts";

/** Without its folder, or the archive that it is in. */
function nameOf({ uri }: Artifact): string {
  const member = /^zip-path=(.*)/s.exec(uri.fragment)?.[1];
  return member === undefined ? basename(uri) : unescapePath(member).split("/").at(-1)!;
}

export async function describeFiles({ butler, sign }: Call, ref: DatasetRef): Promise<StoredFile[]> {
  const [files] = await storedFiles(butler, [ref]);
  return files.map((file) => {
    const { component, formatter, size } = file;
    const part = component === undefined ? "" : `/${encodeURIComponent(component)}`;
    return { name: nameOf(file), component, formatter, size, url: sign(`page/dataset/${ref.id}/file${part}`) };
  });
}

export async function fileOf(call: Call): Promise<{ type: DatasetType; file: Artifact }> {
  const { ref, type } = await datasetOf(call);
  const [files] = await storedFiles(call.butler, [ref]);
  const file = files.find(({ component }) => component === call.params.component) ??
    fail("DatasetNotFound", "no datastore has this file");
  return { type, file };
}

export async function download(call: Call): Promise<Reply> {
  const { file } = await during("Cannot download", () => fileOf(call));
  return { file: { uri: format(file.uri), name: nameOf(file) } };
}
