/** Says where a dataset's files are, and hands them out. A request names a dataset and a component, never a path. */
import { findRefs, requireRefs } from "../../butler/find.ts";
import { portablePath, storedFiles } from "../../butler/stored_files.ts";
import type { DatasetRef } from "../../datasets/dataset.ts";
import { nameUuid } from "../../datasets/ids.ts";
import type { Artifact } from "../../datastore/datastore.ts";
import { parameter, parseRequest } from "../../remote/wire/server_input.ts";
import { fail } from "../../result/mod.ts";
import { format } from "../../uri/mod.ts";
import { type Call, jsonReply, plainName, type Reply } from "../route.ts";
import { namedDatasets, refTexts } from "./common.ts";
import { readSearch } from "./datasets.ts";

function nameOf(file: Artifact): string {
  return plainName(portablePath(file).split("/").at(-1)!.split("#")[0]);
}

/**
 * The reference picks a reader by an address's extension, and takes two addresses for one file if they differ only in
 * their queries. So the path stands for the file, which several datasets may share, and the query for the dataset.
 */
function downloadPath(file: Artifact): string {
  const query = new URLSearchParams({ dataset: file.datasetId, ...(file.component && { component: file.component }) });
  return `v1/file/${nameUuid(file.path)}/${nameOf(file)}?${query}`;
}

function recordOf(file: Artifact): unknown {
  const { formatter, storageClass, component = null, checksum = null, size } = file;
  return { formatter, path: portablePath(file), storage_class: storageClass, component, checksum, file_size: size };
}

/** The addresses are signed, because the reference's client asks for some of them without its token. */
async function filesReply({ butler, sign }: Call, ref: DatasetRef): Promise<Reply> {
  const [files] = await storedFiles(butler, [ref]);
  const file_info = files.map((file) => ({
    url: sign(downloadPath(file)),
    datastoreRecords: recordOf(file),
    auth: "none",
  }));
  const artifact = files.length === 0 ? null : { datastore_type: "file", file_info };
  return jsonReply(`{"dataset_ref":${(await refTexts(butler, [ref]))[0]},"artifact":${JSON.stringify(artifact)}}`);
}

export async function filesById(call: Call): Promise<Reply> {
  return await filesReply(call, (await requireRefs(call.butler, [call.params.id]))[0]);
}

export async function filesByDataId(call: Call): Promise<Reply> {
  const { butler, type, dataId, collections, timespan } = await readSearch(call.butler, parseRequest(call.body));
  return await filesReply(call, (await requireRefs(butler, [{ type, dataId }], { collections, at: timespan }))[0]);
}

/** A transfer can outlast a signature, so these addresses take the token. */
export async function filesToTransfer({ butler, body, base }: Call): Promise<Reply> {
  const stored = await storedFiles(butler, await namedDatasets(butler, parseRequest(body)));
  const entries = stored.filter((files) => files.length > 0).map((files) => [
    files[0].datasetId,
    files.map((file) => ({ url: base + downloadPath(file), auth: "gafaelfawr", file_info: recordOf(file) })),
  ]);
  return jsonReply(JSON.stringify({ files: Object.fromEntries(entries) }));
}

export async function download({ butler, params, query }: Call): Promise<Reply> {
  const id = params.id ?? parameter("dataset", query.get("dataset"));
  const [ref] = await findRefs(butler, [id]);
  const [files] = await storedFiles(butler, [ref ?? fail("NotFound", `No dataset has the ID ${id}`)]);
  if (files.length === 0) fail("NotFound", `Dataset ${id} has no file: it was removed, or never stored`);
  const component = query.get("component") ?? undefined;
  const file = files.find((each) => each.component === component);
  if (file === undefined) {
    const has = files[0].component
      ? `a file for each of ${files.map((each) => each.component).join(", ")}`
      : "one file";
    if (component === undefined) fail("InvalidArgument", `Dataset ${id} has ${has}: name one in "component"`);
    fail("NotFound", `Dataset ${id} has no file for "${component}": it has ${has}`);
  }
  if (params.key !== undefined && (params.key !== nameUuid(file.path) || params.name !== nameOf(file))) {
    fail("NotFound", `The file of dataset ${id} has another address`);
  }
  return { file: { uri: format(file.uri), name: nameOf(file) } };
}
