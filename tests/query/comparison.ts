// Puts the same generated queries to both programs.
import { isDeepStrictEqual } from "node:util";
import * as Butler from "../../lib/api/butler.ts";
import * as Query from "../../lib/api/query.ts";
import { buildQueries } from "../../lib/butler/query/build.ts";
import { driverOf } from "../../lib/butler/query/mod.ts";
import { restrictionBy } from "../../lib/query/constraints.ts";
import { and } from "../../lib/query/expression.ts";
import { columnsIn, conjuncts, dimensionsOf } from "../../lib/query/walk.ts";
import { effect, run } from "../../lib/result/mod.ts";
import { isRegion, regionToBase64 } from "../../lib/sky/mod.ts";
import { isTimespan } from "../../lib/time/mod.ts";
import { copyFolder } from "../support/folders.ts";
import { SAMPLE_DATA } from "../support/needs.ts";
import { type Case, generateCases } from "./generator.ts";

const MOST_JOINED_ROWS = 20_000;
// The reference multiplies conditions out, and a few nested ones then pass SQLite's depth limit or fill the memory.
const OVERWHELMED = /^Overwhelmed|Expression tree is too large/;

export type Python = (name: string, ...args: unknown[]) => Promise<unknown>;
type Row = Record<string, unknown>;
type Answer = { readonly rows: Row[] } | { readonly refused: string };

/** A repository to copy, or export files for the reference to import. */
export interface Corpus {
  readonly name: string;
  readonly copy?: string;
  readonly exports?: readonly string[];
  readonly embellished?: boolean;
}

export const SMALL_SURVEY: Corpus = {
  name: "small",
  exports: ["base.yaml", "datasets.yaml", "spatial.yaml"],
  embellished: true,
};
export const PACKAGED_CORPORA: readonly Corpus[] = [
  SMALL_SURVEY,
  { name: "ci_hsc", exports: ["ci_hsc-subset.yaml", "ci_hsc-subset-skymap.yaml"] },
  { name: "lsstcam", exports: ["lsstcam-subset.yaml"] },
  { name: "rc2-v0", exports: ["hsc-rc2-subset-v0.yaml"] },
];
export const SAMPLE_CORPORA: readonly Corpus[] = [
  ...["latiss", "imsim", "lsstCamSim", "prompt"].map((name) => ({ name, copy: `${SAMPLE_DATA}/repos/${name}` })),
  ...["dc2", "hsc-check", "hsc-rc2-subset"].map((name) => ({ name, exports: [`${SAMPLE_DATA}/exports/${name}.yaml`] })),
];

/** Makes a corpus's repository. `registry` is that section of its configuration. */
export async function buildCorpus(python: Python, corpus: Corpus, root: string, registry?: unknown) {
  if (corpus.copy !== undefined) await copyFolder(await Deno.realPath(corpus.copy), root);
  else await python("queries.build", root, corpus.exports, registry ?? null, corpus.embellished ?? false);
}

function plain(value: unknown): unknown {
  if (isTimespan(value)) return [String(value.begin), String(value.end)];
  if (value instanceof Uint8Array) return value.toBase64();
  if (typeof value === "bigint") return String(value);
  return typeof value === "object" && isRegion(value) ? regionToBase64(value) : value;
}

export async function ourAnswer(root: string, shared: Butler.Butler, { request, opening }: Case): Promise<Answer> {
  await using own = opening && await run(Butler.open(root, { collections: opening }));
  const butler = own ?? shared;
  const rows: Row[] = [];
  for await (const batch of Query.stream(butler, request)) {
    if (batch._tag === "Left") {
      if (["Unexpected", "Database"].includes(batch.left.kind)) {
        throw new Error(JSON.stringify(request), { cause: batch.left });
      }
      return { refused: `${batch.left.kind}: ${batch.left.message}` };
    }
    for (const result of batch.right as Row[]) {
      const { dataId, id, run, type } = result;
      const row = request.kind === "datasets" ? { ...dataId as Row, "#id": id, "#run": run, "#type": type } : result;
      rows.push(Object.fromEntries(Object.entries(row).map(([name, value]) => [name, plain(value)])));
    }
  }
  const [count, reasons] = [await run(Query.count(butler, request)), await run(Query.explain(butler, request))];
  if (count !== rows.length || (reasons.length === 0) !== (count > 0)) {
    throw new Error(
      `${JSON.stringify(request)} has ${rows.length} rows, a count of ${count}, and the reasons [${reasons}]`,
    );
  }
  return { rows };
}

/** Whether a query pairs up so many unrelated records that the reference would take minutes and gigabytes. */
export async function isHuge(butler: Butler.Butler, { request, opening }: Case): Promise<boolean> {
  const built = await effect(() => buildQueries(butler, { ...opening && { collections: opening }, ...request }))();
  for (const { selection } of built._tag === "Right" ? built.right : []) {
    const used = columnsIn(selection.predicate).flatMap((column) => dimensionsOf(butler.universe, column));
    const result = { kind: "dataIds", dimensions: [...selection.dimensions, ...used] } as const;
    const predicate = and(conjuncts(selection.predicate).filter((term) => restrictionBy(term)?.listed));
    const whole = { selection: { ...selection, predicate }, result, orderBy: [], limit: MOST_JOINED_ROWS };
    const counted = await effect(() => driverOf(butler).count(whole))();
    if (counted._tag === "Right" && counted.right === MOST_JOINED_ROWS) return true;
  }
  return false;
}

const OUTCOMES = [
  "same rows",
  "both empty",
  "both refuse",
  "same once unmerged",
  "too much for it",
  "different",
] as const;
export type Tally = Record<typeof OUTCOMES[number], number>;

export function judge({ request }: Case, ours: Answer, theirs: Answer): keyof Tally {
  if ("refused" in ours || "refused" in theirs) {
    return "refused" in ours && "refused" in theirs ? "both refuse" : "different";
  }
  const texts = (rows: Row[]) => rows.map((row) => JSON.stringify(row, Object.keys(row).sort()));
  // The reference lists some results more than once. Ours must not.
  const [a, b] = [texts(ours.rows), [...new Set(texts(theirs.rows))]];
  if (!isDeepStrictEqual(...(request.orderBy ? [a, b] : [a.sort(), b.sort()]) as [string[], string[]])) {
    return "different";
  }
  return a.length === 0 ? "both empty" : "same rows";
}

/** Runs `count` queries on a repository, and gives how they came out, with each difference spelled out. */
export async function compareQueries(python: Python, root: string, seed: number, count: number) {
  await using butler = await run(Butler.open(root));
  const profile = await python("queries.profile", root) as Parameters<typeof generateCases>[1];
  const cases: Case[] = [];
  for (const each of generateCases(butler.universe, profile, seed)) {
    if (!await isHuge(butler, each) && cases.push(each) === count) break;
  }
  const tally = Object.fromEntries(OUTCOMES.map((outcome) => [outcome, 0])) as Tally;
  const [differences, unjudged]: string[][] = [[], []];
  const brief = (answer: Answer) =>
    "refused" in answer ? answer.refused : `${answer.rows.length} rows: ${JSON.stringify(answer.rows).slice(0, 400)}`;
  for (const each of cases) {
    const [theirs, ours] = await Promise.all([
      python("queries.answer", root, each, "directly") as Promise<Answer>,
      ourAnswer(root, butler, each),
    ]);
    let outcome = judge(each, ours, theirs);
    if ("refused" in theirs && OVERWHELMED.test(theirs.refused)) outcome = "too much for it";
    if (outcome === "different" && ("rows" in ours || ours.refused.startsWith("AmbiguousCalibration"))) {
      // The reference merges rows before it tests regions and counts calibrations; docs/queries.md has the effects.
      const unmerged = await python("queries.answer", root, each, "unmerged") as Answer;
      const sameReason = "rows" in unmerged || unmerged.refused.startsWith("CalibrationLookupError");
      if (sameReason && judge(each, ours, unmerged) !== "different") outcome = "same once unmerged";
    }
    tally[outcome]++;
    if (outcome === "too much for it") unjudged.push(JSON.stringify(each));
    if (outcome === "different") {
      differences.push(`${JSON.stringify(each)}\n  ours: ${brief(ours)}\n  reference: ${brief(theirs)}`);
    }
  }
  await python("queries.close");
  return { tally, differences, unjudged };
}
