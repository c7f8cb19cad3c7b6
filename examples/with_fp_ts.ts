// Prints the size of each file, or why there is none, with fp-ts in place of `run` and `try`.
//   deno run -A examples/with_fp_ts.ts REPO/butler.yaml missing.txt
import { pipe } from "npm:fp-ts@2.16.11/lib/function.js";
import * as TE from "npm:fp-ts@2.16.11/lib/TaskEither.js";
import { type ButlerError, Resource, Uri } from "../mod.ts";

const sizeOf = (place: string): TE.TaskEither<ButlerError, number> =>
  pipe(TE.fromEither(Uri.parse(place, { cwd: Deno.cwd() })), TE.flatMap((uri) => Resource.size(uri)));

for (const place of Deno.args) {
  const report = TE.match(({ kind, message }: ButlerError) => `${kind}: ${message}`, (size: number) => `${size} bytes`);
  console.log(await pipe(sizeOf(place), report)());
}
