// Performs an operation as the `butler` command would, and meets its fate at one of its calls.
import { processIo } from "../../lib/cli/process_io.ts";
import { intercepting } from "./calls.ts";
import { OPERATIONS } from "./operations.ts";

/** `ask` goes on working while its parent sends the signal, which can then land anywhere: inside a commit, too. */
export type Fate = "kill" | "ask" | "interrupt";

const [name, root, scratch, fate, point] = Deno.args;
const io = processIo();
let count = 0;
const status = await intercepting((call) => {
  if (count++ !== Number(point)) return;
  io.out.write(`at ${call.name.replace(/\s+/g, " ").slice(0, 60)}\n`);
  if (fate === "kill" && call.layer === "file") call.writeHalf?.();
  if (fate !== "ask") Deno.kill(Deno.pid, fate === "kill" ? "SIGKILL" : "SIGINT");
}, () => OPERATIONS[name].perform({ root, scratch }, io));
io.out.write(`made ${count} calls, and ended with ${status}\n`);
if (fate === "ask" && count > Number(point)) await Deno.stdin.read(new Uint8Array(1));
Deno.exit(status);
