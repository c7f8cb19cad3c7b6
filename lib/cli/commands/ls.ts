import * as Resource from "../../api/resource.ts";
import * as Uri from "../../api/uri.ts";
import { fail, run, unwrap } from "../../result/mod.ts";
import { keepingHashes } from "../../uri/mod.ts";
import type { Context } from "../context.ts";
import type { Input } from "../definition.ts";
import type { LS } from "../definitions/files.ts";
import { printRows } from "../output/listing.ts";
import type { Row } from "../output/table.ts";
import { safeLine } from "../output/text.ts";

/** Rows of name and size. A folder's name ends in a slash, and it has no size. */
async function* entries(place: Uri.Uri, recursive: boolean, { access }: Context): AsyncGenerator<Row[]> {
  const found = await run(Resource.stat(place, access));
  if (found === undefined) fail("NotFound", `Cannot list "${unwrap(Uri.describe(place))}": it does not exist`);
  if (!found.isDir) yield [[unwrap(Uri.basename(place)), found.size]];
  else if (!recursive) {
    const children = await run(Resource.list(place, access));
    yield children.map(({ name, isDir, size }) => isDir ? [`${name}/`, null] : [name, size]);
  } else {
    for await (const file of Resource.listFiles(place, access)) yield [[unwrap(file).path, unwrap(file).size]];
  }
}

export default async function ls({ uri, recursive, long, format }: Input<typeof LS>, context: Context): Promise<void> {
  const batches = entries(unwrap(Resource.resolve(keepingHashes(uri), context.access)), recursive, context);
  const columns = ["name", "size"];
  if (format !== "table") await printRows(context, format, { columns, batches });
  else if (long) {
    const rows = (await Array.fromAsync(batches)).flat().map(([name, size]) => [name, size ?? ""]);
    await printRows(context, format, { columns, batches: [rows], align: ["left", "right"] });
  } else {
    for await (const rows of batches) context.print(rows.map(([name]) => `${safeLine(String(name))}\n`).join(""));
  }
}
