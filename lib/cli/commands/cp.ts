import * as Resource from "../../api/resource.ts";
import * as Uri from "../../api/uri.ts";
import { fail, run, unwrap } from "../../result/mod.ts";
import { keepingHashes } from "../../uri/mod.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { CP } from "../definitions/files.ts";
import { UsageError } from "../exit.ts";
import { counted } from "../output/text.ts";
import { runOutput } from "../remedy.ts";

export default async function cp(input: Input<typeof CP>, context: Context): Promise<void> {
  const { access } = context;
  const place = (uri: Uri.UriLike, forceDirectory?: boolean): Uri.Uri =>
    unwrap(Resource.resolve(keepingHashes(uri), { ...access, forceDirectory }));
  const destination = place(input.destination);
  const intoFolder = await run(Resource.isDir(destination, access));
  if (!intoFolder && input.source.length > 1) {
    throw new UsageError(`several sources need a folder to go to: end "${input.destination}" with "/"`);
  }

  const pairs: Resource.TransferPair[] = [];
  for (const source of input.source.map((uri) => place(uri))) {
    const name = unwrap(Uri.plainPath(source)).split("/").findLast(Boolean) ?? source.netloc;
    const target = intoFolder ? unwrap(Uri.child(place(destination, true), name)) : destination;
    if (!await run(Resource.isDir(source, access))) {
      pairs.push({ source, target });
      continue;
    }
    const refusal = `Cannot copy "${unwrap(Uri.describe(source))}"`;
    if (!await run(Resource.exists(source, access))) fail("NotFound", `${refusal}: it does not exist`);
    if (!input.recursive) fail("InvalidArgument", `${refusal}: it is a folder; add --recursive`);
    const folder = unwrap(Uri.parse({ ...target, dirLike: undefined }, { forceDirectory: true }));
    for await (const found of Resource.listFiles(source, access)) {
      const { uri, path } = unwrap(found);
      pairs.push({ source: uri, target: unwrap(Uri.child(folder, path)) });
    }
  }
  const options = { ...access, ...context.work("Copying"), mode: input.transfer, overwrite: input.clobber };
  await runOutput(Resource.transferMany(pairs, options));
  context.log.write("VERBOSE", `Transferred ${counted(pairs.length, "file")}.`);
}
