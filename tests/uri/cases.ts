import { fc } from "../support/fast_check.ts";

const PIECES = [
  ...["a", "b", "raw", "v1.2", "x_y-z", ".fits", ".gz", ".fz", ".json", "c", "d", "e"],
  ...[" ", "#", "?", "%", "+", "%20", "%2B", "%2b", "&", "=", ";", ",", ":", "@", "(", "'", "é", "星", "🔭", "$DATA"],
];
const STARTS = [
  "/",
  "/",
  "/",
  "",
  "",
  "",
  "~/",
  "file:///",
  "file://localhost/",
  "file:",
  "s3://bucket/",
  "s3://p@bucket/",
  "https://host:8443/",
  "mem://store/",
];

const name = fc.array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 3 }).map((pieces) => pieces.join(""));
const step = fc.oneof({ weight: 12, arbitrary: name }, { weight: 1, arbitrary: fc.constantFrom("..", "..", ".", "") });
const steps = fc.array(step, { maxLength: 3 });
const ending = fc.constantFrom("", "", "", "/");
const sometimes = <A>(...values: A[]) => fc.constantFrom(undefined, undefined, undefined, ...values);

/** Text to parse, with arguments for each operation on it. */
export const uriCase = fc.record({
  start: fc.constantFrom(...STARTS),
  steps,
  last: step,
  ending,
  depth: fc.nat(3),
  options: fc.record({
    root: sometimes("/base dir/", "s3://bucket/base"),
    forceAbsolute: sometimes(false, false),
    forceDirectory: sometimes(true, false),
  }),
  tail: fc.tuple(steps, name, ending).map(([steps, last, ending]) => [...steps, last].join("/") + ending),
  name,
  extension: fc.constantFrom("", ".txt", "yaml", ".fits.gz"),
}).map(({ start, steps, last, ending, depth, ...rest }) => ({
  text: start + [...steps, last].join("/") + ending,
  folder: start + steps.slice(0, depth).map((step) => `${step}/`).join(""),
  ...rest,
}));

export type UriCase = typeof uriCase extends fc.Arbitrary<infer A> ? A : never;
