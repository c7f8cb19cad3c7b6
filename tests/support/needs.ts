// Tests that need something the machine may lack say so, and are skipped with the reason. In CI they fail instead.
import { existsSync } from "node:fs";
import { isReferenceInstalled, PROJECT_ROOT } from "../../tools/reference.ts";

/** Real repositories and files, kept beside the checkout. They are extras: tests pass without them. */
export const SAMPLE_DATA = Deno.env.get("BUTLER_SAMPLE_DATA") ?? `${PROJECT_ROOT}../shared/data`;

export interface Need {
  readonly name: string;
  readonly met: boolean;
  readonly optional?: boolean;
}

export const REFERENCE: Need = { name: "the Python reference (deno task setup)", met: isReferenceInstalled() };
export const SAMPLES: Need = { name: "the sample data", met: existsSync(SAMPLE_DATA), optional: true };

/** `Deno.test`, for a test with needs. */
export function testWith(needs: readonly Need[], name: string, fn: (t: Deno.TestContext) => void | Promise<void>) {
  const unmet = needs.filter((need) => !need.met);
  if (unmet.length === 0) return Deno.test(name, fn);
  const reason = `needs ${unmet.map((need) => need.name).join(" and ")}`;
  if (Deno.env.get("CI") === "true" && unmet.some((need) => !need.optional)) {
    return Deno.test(name, () => Promise.reject(new Error(`This test ${reason}`)));
  }
  Deno.test({ name: `${name} (skipped: ${reason})`, ignore: true, fn });
}
