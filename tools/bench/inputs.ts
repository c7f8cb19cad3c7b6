/** The repositories and files that workloads read. Each is made once, and kept in a folder under a name for its size. */
import { cpSync, existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Butler, Formats, Query, run } from "../../mod.ts";
import { referenceProgram } from "../reference.ts";
import { fillSurvey, runSqlite, type Shape } from "./survey.ts";
import { dataIdOf, DETECTORS, valueOf } from "./task.ts";

/** The path of a file in the benchmark's own folder. */
export const benchFile = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

/** Runs a program to its end, and gives what it printed. */
export async function execute(program: string, args: string[], env: Record<string, string> = {}): Promise<string> {
  const { success, stdout, stderr } = await new Deno.Command(program, { args, env }).output();
  if (!success) throw new Error(`${program} failed: ${new TextDecoder().decode(stderr)}`);
  return new TextDecoder().decode(stdout);
}

/** The folder of this name below `data`. One whose making was cut short is made again. */
export async function kept(data: string, name: string, make: (folder: string) => unknown): Promise<string> {
  const folder = `${data}/${name}`;
  if (existsSync(`${folder}.done`)) return folder;
  if (existsSync(folder)) await Deno.remove(folder, { recursive: true });
  await Deno.mkdir(folder, { recursive: true });
  await make(folder);
  await Deno.writeTextFile(`${folder}.done`, "");
  return folder;
}

/** A name that tells shapes apart. */
export function nameOf({ visits, runs, tracts, spareRuns = 0 }: Shape): string {
  return `survey_${visits}_${runs}_${tracts}_${spareRuns}`;
}

/** The shape with records for so many datasets, and no datasets. */
export function blankShape(count: number): Shape {
  return { visits: Math.ceil(count / DETECTORS), runs: 0, tracts: 2 };
}

/** A repository with nothing in it. */
export function empty(data: string): Promise<string> {
  return kept(data, "empty", (root) => run(Butler.create(root)));
}

/** A survey on SQLite, without statistics. */
export function survey(data: string, shape: Shape): Promise<string> {
  return kept(data, nameOf(shape), async (root) => {
    await run(Butler.create(root));
    await fillSurvey(root, shape);
  });
}

/** The same survey after `ANALYZE`. */
export function analyzedSurvey(data: string, shape: Shape): Promise<string> {
  return kept(data, `${nameOf(shape)}_analyzed`, async (root) => {
    cpSync(await survey(data, shape), root, { recursive: true });
    runSqlite(root, "ANALYZE;");
  });
}

/** Puts small dictionaries into the run `output`. */
export async function stock(root: string, count: number, env?: Record<string, string>): Promise<void> {
  await using butler = await run(Butler.open(root, { run: "output", env }));
  const items = Array.from({ length: count }, (_, n) => ({ type: "calexp", dataId: dataIdOf(n), value: valueOf(n) }));
  await run(Butler.putMany(butler, items));
}

/** A repository with so many datasets and their files, with or without statistics. */
export function stocked(data: string, count: number, analyzed = false): Promise<string> {
  return kept(data, `stocked_${count}${analyzed ? "_analyzed" : ""}`, async (root) => {
    cpSync(await (analyzed ? stocked(data, count) : survey(data, blankShape(count))), root, { recursive: true });
    if (analyzed) runSqlite(root, "ANALYZE;");
    else await stock(root, count);
  });
}

/** An export of `stocked`, with its files. */
export function exported(data: string, count: number): Promise<string> {
  return kept(data, `exported_${count}`, async (directory) => {
    await using butler = await run(Butler.open(await stocked(data, count), { collections: ["output"] }));
    const datasets = await run(Query.datasets(butler, "calexp"));
    await run(Butler.exportDatasets(butler, { datasets }, { directory, transfer: "copy" }));
  });
}

/** A folder of files to ingest: `0.yaml`, `1.yaml`, ... */
export function looseFiles(data: string, count: number): Promise<string> {
  return kept(data, `files_${count}`, async (folder) => {
    for (let n = 0; n < count; n++) {
      Deno.writeFileSync(`${folder}/${n}.yaml`, await run(Formats.encode(valueOf(n), "value.yaml")));
    }
  });
}

/** A Parquet table of so many rows, or a compressed FITS image with sides of so many pixels. */
export async function dataFile(data: string, kind: "parquet" | "RICE_1" | "GZIP_2", size: number): Promise<string> {
  const name = kind === "parquet" ? "table.parq" : "image.fits";
  const make = (folder: string): Promise<string> =>
    execute(referenceProgram("python"), [benchFile("make_file.py"), `${folder}/${name}`, kind, `${size}`]);
  return `${await kept(data, `${kind}_${size}`, make)}/${name}`;
}
