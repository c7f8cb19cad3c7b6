// Saves part of a visit's image as a PNG. Only the rows or tiles in the box are read, from S3 too.
//   deno run -A examples/cutout.ts REPO sky best 3 48,48,32,32 star.png
import { Butler, Formats, run } from "../mod.ts";

const [repo, type, collections, visit, bbox, output] = Deno.args;
await using butler = await run(Butler.open(repo, { collections }));
const image = await run(Butler.get<Formats.Image>(butler, type, { visit: Number(visit) }, { parameters: { bbox } }));
await Deno.writeFile(output, await run(Formats.previewPng(image)));
console.log(`Saved ${image.shape.join(" x ")} pixels as ${output}`);
