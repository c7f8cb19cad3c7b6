import { fail } from "../result/mod.ts";

const REASONS = {
  move: "the repository would lose files that it has records of",
  direct: "the files would still belong to the repository that they are in",
};

/** The reference offers every mode to every command. This refuses those that a command cannot honour. */
export function modeExcept<Mode extends string, Refused extends keyof typeof REASONS>(
  mode: Mode,
  ...refused: Refused[]
): Exclude<Mode, Refused> {
  const found = refused.find((name: string) => name === mode);
  if (found !== undefined) fail("InvalidArgument", `Cannot use --transfer ${found}: ${REASONS[found]}; try copy`);
  return mode as Exclude<Mode, Refused>;
}
