import * as Butler from "../../api/butler.ts";
import * as Datastore from "../../api/datastore.ts";
import * as Formats from "../../api/formats.ts";
import * as Resource from "../../api/resource.ts";
import { splitComponent } from "../../datasets/dataset.ts";
import { formatOfFile } from "../../formats/choose.ts";
import { USE_GET_BYTES } from "../../formats/documents.ts";
import { viewOfClass } from "../../formats/fits/dataset.ts";
import { fail, run, unwrap } from "../../result/mod.ts";
import { decodeText } from "../../text/decode.ts";
import { keepingHashes } from "../../uri/mod.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { GET } from "../definitions/datasets.ts";
import { findOne, spellOut } from "../one_dataset.ts";
import { printText, printValue } from "../output/values.ts";
import { runOutput } from "../remedy.ts";
import { openRepository } from "../repository.ts";

type Options = Input<typeof GET>;

/** A dataset that has been found. */
interface Subject {
  /** The extension of its file, if all of that one file is asked for. */
  readonly extension?: string;
  readonly storageClass: string;
  bytes(): Promise<Uint8Array>;
  value(): Promise<unknown>;
}

const TEXT_EXTENSIONS = [".yaml", ".json", ".txt", ".py"];

function isFits(extension: string | undefined): boolean {
  return formatOfFile(extension ?? "")?.extension === ".fits";
}

async function subjectOf(butler: Butler.Butler, options: Options): Promise<Subject> {
  const ref = await findOne(butler, options);
  const { parent, component } = splitComponent(ref.type);
  const parameters = options.columns.length > 0 ? { columns: options.columns } : undefined;
  const [[artifact]] = await run(Datastore.artifacts(butler, [ref]));
  const isWhole = artifact !== undefined && (artifact.component ?? component ?? parameters) === undefined;
  return {
    // The name of a file inside an archive follows the archive's own.
    extension: isWhole ? /\.[^./#]+(\.gz|\.fz)?(?=#[^.]*$|$)/.exec(artifact.path)?.[0] : undefined,
    storageClass: (await run(Butler.datasetType(butler, parent))).storageClass,
    bytes: () => run(Butler.getBytes(butler, ref)),
    async value(): Promise<unknown> {
      const result = await Butler.get(butler, ref, { parameters })();
      if (result._tag === "Right") return result.right;
      const { kind, message } = result.left;
      return fail(kind, message.replace(USE_GET_BYTES, "--output with the same extension saves the file"), result.left);
    },
  };
}

async function encode({ extension, bytes, value }: Subject, name: string, context: Context): Promise<Uint8Array> {
  const wanted = formatOfFile(name);
  if (/\.png$/i.test(name) && extension !== ".png") {
    return await run(Formats.previewPng(isFits(extension) ? await bytes() : await value() as Formats.Image));
  }
  const keepsFile = extension !== undefined && (wanted === undefined || wanted === formatOfFile(extension));
  if (
    keepsFile && wanted === undefined && /\.\w+$/.test(name) && !name.toLowerCase().endsWith(extension.toLowerCase())
  ) {
    context.warn(`"${name}" gets the stored ${extension} file as it is: its extension names no format to convert to`);
  }
  if (keepsFile) return await bytes();
  const contents = await value();
  const isDocument = wanted?.extension === ".json" || wanted?.extension === ".yaml";
  const plain = isDocument && Formats.isTable(contents)
    ? unwrap(Formats.rows(contents, { shortFloats: true, bytesAsText: true }))
    : contents;
  return await run(Formats.encode(plain, name));
}

async function print(subject: Subject, { format }: Options, context: Context): Promise<void> {
  const { extension = "", storageClass, bytes } = subject;
  if (isFits(extension) && viewOfClass(storageClass) !== "table") {
    return await printValue(await run(Formats.summarizeFits(await bytes())), format, context);
  }
  if (format === "table" && TEXT_EXTENSIONS.includes(extension)) return printText(decodeText(await bytes()), context);
  const value = await subject.value();
  const { pixels } = (value ?? {}) as Partial<Formats.Image>;
  if (ArrayBuffer.isView(pixels)) {
    fail("Unsupported", "Cannot print an image\nSave it with --output FILE.fits, or a preview with --output FILE.png.");
  }
  await printValue(value, format, context);
}

export default async function get(given: Options, context: Context): Promise<void> {
  const options = await spellOut(given, context);
  const { output, collections, clobber } = options;
  await using butler = await openRepository(options.repo, context, { collections });
  const subject = await subjectOf(butler, options);
  if (output === undefined) return await print(subject, options, context);
  const writing = Resource.write(keepingHashes(output), await encode(subject, output, context), {
    ...context.access,
    overwrite: clobber,
  });
  await runOutput(writing);
}
