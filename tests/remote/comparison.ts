// Puts the same generated queries to a repository directly and through servers.
import { Butler, run } from "../../mod.ts";
import { isHuge, judge, ourAnswer, type Python } from "../query/comparison.ts";
import { type Case, generateCases } from "../query/generator.ts";

type Answer = Awaited<ReturnType<typeof ourAnswer>>;

/** The first `count` queries of a seed that are of a size for the reference. */
export async function casesFor(python: Python, root: string, seed: number, count: number) {
  await using butler = await run(Butler.open(root));
  const profile = await python("queries.profile", root) as Parameters<typeof generateCases>[1];
  const cases: (Case & { expected: Answer })[] = [];
  for (const each of generateCases(butler.universe, profile, seed)) {
    if (await isHuge(butler, each)) continue;
    if (cases.push({ ...each, expected: await ourAnswer(root, butler, each) }) === count) break;
  }
  return cases;
}

const brief = (answer: Answer) =>
  "refused" in answer ? answer.refused : `${answer.rows.length} rows: ${JSON.stringify(answer.rows).slice(0, 400)}`;
const kindOf = (answer: Answer) => "refused" in answer ? answer.refused.split(":")[0] : undefined;

/**
 * How the queries come out through a server. Each is also counted and explained, which must agree with its rows.
 * @param ownAnswer For the reference's server: what the reference answers on the repository directly.
 */
export async function compareServed(
  url: string,
  cases: Awaited<ReturnType<typeof casesFor>>,
  ownAnswer?: (each: Case) => Promise<Answer>,
) {
  await using butler = await run(Butler.open(url, { env: { BUTLER_RUBIN_ACCESS_TOKEN: undefined } }));
  const tally = { "same rows": 0, "both empty": 0, "both refuse": 0, "as the reference": 0, "different": 0 };
  const differences: string[] = [];
  for (const { expected, ...each } of cases) {
    const served = await ourAnswer(url, butler, each).catch((thrown) => ({
      refused: `Inconsistent: ${thrown.message}`,
    }));
    let outcome = kindOf(served) === kindOf(expected)
      ? judge(each, served, expected) as keyof typeof tally
      : "different";
    // Where the two programs differ, the reference's server gives the reference's answer.
    const own = outcome === "different" && kindOf(served) !== "Inconsistent" ? await ownAnswer?.(each) : undefined;
    if (own && judge(each, expected, own) === "different" && judge(each, served, own) !== "different") {
      outcome = "as the reference";
    }
    tally[outcome]++;
    if (outcome === "different") {
      differences.push(`${JSON.stringify(each)}\n  directly: ${brief(expected)}\n  served: ${brief(served)}`);
    }
  }
  return { tally, differences };
}
