// A proxy on loopback before the tests' PostgreSQL server, which counts statements and breaks connections.
import { Buffer } from "node:buffer";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { postgresServer } from "../support/postgres.ts";

/** What becomes of the next `COMMIT`. */
export type Fault = "lose request" | "lose reply" | "lose reply and stop";

export async function startPostgresFront() {
  const target = await postgresServer();
  const sockets = new Set<Socket>();
  const state = { statements: 0, fault: undefined as Fault | undefined, stopped: false };
  const server = createServer({ noDelay: true }, (client) => {
    if (state.stopped) return void client.destroy();
    const upstream = connect({ host: "127.0.0.1", port: target.port, noDelay: true });
    const hangUp = () => [client, upstream].forEach((socket) => socket.destroy());
    for (const socket of [client, upstream]) sockets.add(socket.on("error", hangUp).on("close", hangUp));
    let pending = Buffer.alloc(0);
    let fault: Fault | undefined;
    client.on("data", (chunk: Buffer) => {
      pending = Buffer.concat([pending, chunk]);
      while (pending.length >= 5) {
        // The opening messages start with their length, whose first byte is zero; the others start with a letter.
        const length = pending[0] === 0 ? pending.readInt32BE(0) : 1 + pending.readInt32BE(1);
        if (pending.length < length) return;
        const message = pending.subarray(0, length);
        pending = pending.subarray(length);
        if ("QS".includes(String.fromCharCode(message[0]))) state.statements++;
        if (message.toString("latin1", 5, 12) === "COMMIT\0") [fault, state.fault] = [state.fault, undefined];
        if (fault === "lose request") return hangUp();
        upstream.write(message);
      }
    });
    upstream.on("data", (chunk: Buffer) => {
      if (fault === undefined || !chunk.includes("COMMIT")) return void client.write(chunk);
      state.stopped = fault === "lose reply and stop";
      if (state.stopped) dropAll();
      hangUp();
    });
  });
  const dropAll = () => sockets.forEach((socket) => socket.destroy());
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  return {
    url: `postgresql://butler@127.0.0.1:${(server.address() as AddressInfo).port}/postgres`,
    state,
    dropAll,
    [Symbol.asyncDispose]() {
      dropAll();
      return new Promise<void>((resolve) => server.close(() => resolve()));
    },
  };
}
