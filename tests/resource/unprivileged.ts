// Run as a process of its own, in the folder that the argument names. It prints what became of each operation.
import process from "node:process";
import * as Resource from "../../lib/api/resource.ts";
import type { Effect } from "../../lib/result/mod.ts";

const NOBODY = 65534;
// Root ignores permissions. Its modules are loaded by now, so the process need not be able to read them again.
if (process.getuid!() === 0) process.setuid!(NOBODY);

const [at] = Deno.args;
const outcome = (action: Effect<unknown>) =>
  action().then((result) => result._tag === "Left" ? result.left.kind : result.right ?? "done");

Deno.umask(0o222);
const underUmask = await outcome(Resource.write(`${at}/new/deep/a`, "text"));
const again = await outcome(Resource.write(`${at}/new/deep/a`, "other"));
const mode = Deno.statSync(`${at}/new/deep/a`).mode! & 0o777;
await Resource.write(`${at}/kept/a`, "text")();
Deno.chmodSync(`${at}/kept`, 0o555);
const readOnly = [
  await outcome(Resource.write(`${at}/kept/b`, "text")),
  await outcome(Resource.remove(`${at}/kept/a`)),
  await outcome(Resource.transfer(`${at}/kept/a`, `${at}/moved`, { mode: "move" })),
  await outcome(Resource.readText(`${at}/kept/a`)),
];
Deno.chmodSync(`${at}/kept`, 0o000);
const closed = [
  await outcome(Resource.exists(`${at}/kept/a`)),
  await outcome(Resource.read(`${at}/kept/a`)),
  await outcome(Resource.list(`${at}/kept/`)),
];
Deno.chmodSync(`${at}/kept`, 0o755);
console.log(JSON.stringify({ underUmask, again, mode, readOnly, closed }));
