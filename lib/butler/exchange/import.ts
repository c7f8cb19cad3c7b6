/** Loads an export file: definitions first, then datasets in batches, then tags and validity ranges. */
import type { DatasetRef } from "../../datasets/dataset.ts";
import { leftoverSources } from "../../datastore/moves.ts";
import { checkIngestMode, type IngestMode, planArrivals } from "../../datastore/plan_files.ts";
import { zipMemberName } from "../../datastore/zip_members.ts";
import { elementOf } from "../../dimensions/universe.ts";
import { concatenate, type Content, exists, failOn, read, resolve, size, type Storage } from "../../resource/mod.ts";
import { checkAborted, during, fail, type WorkOptions } from "../../result/mod.ts";
import { decodeText } from "../../text/decode.ts";
import { describe, isAbsolute, join, joinStored, parse, relativeTo, type Uri, withoutFragment } from "../../uri/mod.ts";
import { requireDatasetType } from "../dataset_types.ts";
import { type Butler, sessionOf, writableRegistry } from "../session.ts";
import { transact } from "../transaction.ts";
import { convertManifest } from "./convert.ts";
import { conformType, define, matchTypes, standardizeRef, type Types } from "./definitions.ts";
import type { ExportedFile, Manifest } from "./manifest.ts";
import { addMemberships, resolveMemberships } from "./memberships.ts";
import { parseExport } from "./read_export.ts";
import { inBatches, type Receipt, receive, storedIds, subjectsOf } from "./receive.ts";

/** What to import, and how. */
export interface ImportOptions extends WorkOptions {
  /** The folder that the paths in the export start from; by default, the datastore's root. */
  readonly directory?: Uri | string;
  /** The export file, `export.yaml` by default. A relative name is looked for in `directory` first. */
  readonly filename?: Uri | string;
  /** The export itself, in place of a file. */
  readonly content?: string | Content;
  /** How the files get into the datastore, as for `ingest`. The default is `auto`. */
  readonly transfer?: IngestMode;
  /** Elements whose records are left out. */
  readonly skipDimensions?: readonly string[];
  /** False records neither sizes nor checksums. */
  readonly recordSizes?: boolean;
  /** Registers the datasets, and leaves their files out. */
  readonly withoutDatastore?: boolean;
  /** For an export older than universe 6: by instrument, the seconds after midnight TAI at which its days start. */
  readonly dayOffsets?: Readonly<Record<string, number>>;
}

/** The file is parsed as one string, and V8 holds none much longer. */
const MOST_BYTES = 500_000_000;

async function findExport(storage: Storage, name: Uri | string, directory: Uri | undefined): Promise<Uri> {
  const given = parse(name, { forceAbsolute: false });
  if (directory === undefined || isAbsolute(given)) return resolve(storage, name);
  const [inside, outside] = [join(directory, given), resolve(storage, name)];
  return await exists(storage, inside) || !await exists(storage, outside) ? inside : outside;
}

function checkLength(length: number): void {
  if (length > MOST_BYTES) {
    fail("LimitExceeded", `the export has more than ${MOST_BYTES} bytes; export in several parts`);
  }
}

async function textOfFile(storage: Storage, file: Uri): Promise<string> {
  checkLength(await size(storage, file));
  return decodeText(await read(storage, file), { source: describe(file) });
}

async function textOfContent(content: string | Content): Promise<string> {
  if (typeof content === "string") return content;
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of Symbol.asyncIterator in Object(content) ? content : [content]) {
    if (!(chunk instanceof Uint8Array)) fail("InvalidArgument", `"content" takes text, bytes or a stream of bytes`);
    checkLength(length += chunk.length);
    chunks.push(chunk);
  }
  return decodeText(concatenate(chunks));
}

function sourceOf(folder: Uri, path: string): Uri {
  const source = joinStored(folder, path);
  if (zipMemberName(source) !== undefined) failOn("Unsupported", "import", source, "ingest the archive that holds it");
  const climbs = path.includes("..") || path.includes("%");
  if (climbs && !isAbsolute(parse(path, { forceAbsolute: false })) && relativeTo(source, folder) === undefined) {
    fail("CorruptData", `the path "${path}" leads out of "${describe(folder)}"`);
  }
  return source;
}

async function typesOf(butler: Butler, { types, files }: Manifest): Promise<Types> {
  const all = new Map(await matchTypes(butler, types.map((type) => conformType(butler.universe, type)), true));
  for (const name of new Set(files.map(({ refs }) => refs[0].type))) {
    if (!all.has(name)) all.set(name, await requireDatasetType(sessionOf(butler).catalog, name));
  }
  return all;
}

interface SourcedFile extends ExportedFile {
  readonly source: Uri;
}

/** The files with checked data IDs. A dataset that is listed again is passed over. */
function checkFiles(butler: Butler, types: Types, files: readonly ExportedFile[], directory?: Uri): SourcedFile[] {
  const folder = directory ?? sessionOf(butler).datastore.stores.find((store) => !store.memory)?.root ?? butler.root;
  const seen = new Map<string, string>();
  return files.map((file) => {
    const refs = file.refs.map((ref) => standardizeRef(butler.universe, types.get(ref.type)!, ref)).filter(({ id }) => {
      const earlier = seen.get(id);
      if ((earlier ?? file.path) !== file.path) {
        fail("CorruptData", `"${earlier}" and "${file.path}" have one ID, ${id}`);
      }
      seen.set(id, file.path);
      return earlier === undefined;
    });
    return { ...file, refs, source: sourceOf(folder, file.path) };
  });
}

async function importBatch(
  butler: Butler,
  types: Types,
  batch: readonly SourcedFile[],
  { transfer: mode = "auto", recordSizes, withoutDatastore, signal }: ImportOptions,
): Promise<{ readonly ref: DatasetRef; readonly isNew: boolean }[]> {
  const subjects = await subjectsOf(butler, types, batch.flatMap((file) => file.refs));
  const refs = Array.from(subjects.values(), ({ ref }) => ref);
  const stored = withoutDatastore ? new Set(subjects.keys()) : await storedIds(butler, refs);
  const arrivals = batch.map(({ source, formatter, refs }) => {
    return { source, formatter, subjects: refs.filter(({ id }) => !stored.has(id)).map(({ id }) => subjects.get(id)!) };
  }).filter((arrival) => arrival.subjects.length > 0);
  const files = arrivals.length > 0
    ? await planArrivals(sessionOf(butler), arrivals, { mode, recordSizes, signal })
    : [];
  const moved = mode === "move" && !withoutDatastore
    ? [...arrivals.map(({ source }) => source), ...await leftoverSources(sessionOf(butler), batch)].map((uri) =>
      withoutFragment(uri)
    )
    : [];
  const added = await receive(butler, { refs, files, moved }, signal);
  return refs.map((ref) => ({ ref, isNew: added.has(ref.id) }));
}

async function load(
  butler: Butler,
  text: string,
  directory: Uri | undefined,
  options: ImportOptions,
): Promise<Receipt> {
  const { skipDimensions = [], dayOffsets = {}, signal, onProgress } = options;
  const { manifest, warnings } = convertManifest(
    parseExport(text),
    butler.universe,
    new Map(Object.entries(dayOffsets)),
  );
  const records = new Map(manifest.records);
  for (const name of skipDimensions) records.delete(records.has(name) ? name : elementOf(butler.universe, name).name);
  const types = await typesOf(butler, manifest);
  const files = checkFiles(butler, types, manifest.files, directory);
  const refs = files.flatMap((file) => file.refs);
  const memberships = await resolveMemberships(sessionOf(butler).catalog, manifest.memberships, refs);

  checkAborted(signal);
  await define(butler, { types, records, collections: manifest.collections });
  const [added, present]: DatasetRef[][] = [[], []];
  // A move removes its source after the commit, so all that read one file go in one batch.
  for (const batch of inBatches(Map.groupBy(files, ({ source }) => source.path).values())) {
    checkAborted(signal);
    for (const { ref, isNew } of await importBatch(butler, types, batch, options)) (isNew ? added : present).push(ref);
    onProgress?.({ unit: "datasets", done: added.length + present.length, total: refs.length });
  }
  if (memberships.length > 0) {
    await transact(butler, "import", (_, { registry }) => addMemberships(registry, memberships));
  }
  return { added, present, skipped: [], warnings };
}

/** Adds what an export describes and the repository lacks. Run again, it finishes the job, or changes nothing. */
export async function importDatasets(butler: Butler, options: ImportOptions): Promise<Receipt> {
  writableRegistry(butler, "import");
  const { storage } = sessionOf(butler);
  const { content, filename = "export.yaml", transfer = "auto" } = options;
  const directory = options.directory === undefined
    ? undefined
    : resolve(storage, options.directory, { forceDirectory: true });
  const file = content === undefined ? await findExport(storage, filename, directory) : undefined;
  const text = await during("Cannot import", () => {
    checkIngestMode(transfer);
    return file ? textOfFile(storage, file) : textOfContent(content!);
  });
  return during(
    file ? `Cannot import "${describe(file)}"` : "Cannot import",
    () => load(butler, text, directory, options),
  );
}
