/** PostgreSQL and S3 on loopback, and proxies that count what is asked of them. */
import { connect, createServer, type Socket } from "node:net";
import { Butler, run } from "../../mod.ts";
import { psql, startPostgres } from "../../tests/support/postgres.ts";
import { s3Environment, startS3 } from "../../tests/support/s3.ts";
import { startFront } from "../../tests/support/servers.ts";
import { kept, nameOf } from "./inputs.ts";
import { fillSurvey, type Shape } from "./survey.ts";

/** Running totals. */
export interface Traffic {
  readonly roundTrips: number;
  readonly requests: number;
}

/** How a program reaches both servers. */
export interface Route {
  readonly database: string;
  readonly bucket: string;
  readonly env: Record<string, string>;
}

/** A proxy that counts a round trip whenever a client speaks after the server has. */
async function countRoundTrips(url: string): Promise<{ url: string; count(): number } & Disposable> {
  const address = new URL(url);
  const [host, port] = [address.hostname, Number(address.port)];
  const sockets = new Set<Socket>();
  let count = 0;
  const proxy = createServer({ noDelay: true }, (client) => {
    const server = connect({ host, port, noDelay: true });
    let isAnswered = true;
    client.on("data", () => [count, isAnswered] = [count + Number(isAnswered), false]);
    server.on("data", () => isAnswered = true);
    for (const [from, to] of [[client, server], [server, client]]) {
      sockets.add(from.on("error", () => to.destroy()));
      from.pipe(to);
    }
  });
  await new Promise<void>((resolve) => proxy.listen(0, "127.0.0.1", resolve));
  address.port = `${(proxy.address() as { port: number }).port}`;
  return {
    url: address.href,
    count: () => count,
    [Symbol.dispose](): void {
      for (const socket of sockets) socket.destroy();
      proxy.close();
    },
  };
}

/** Both servers, by a direct route for timing and by a counted one. */
export interface Servers {
  readonly direct: Route;
  readonly counted: Route;
  traffic(): Traffic;
}

/** Starts what is needed, and leaves it to `stack` to stop. `postgres` is the URL of a server that runs already. */
export async function startServers(stack: AsyncDisposableStack, postgres?: string): Promise<Servers> {
  const database = postgres ?? stack.use(await startPostgres({ durable: true })).url;
  const s3 = stack.use(await startS3());
  const bucket = await s3.makeBucket();
  const [proxy, front] = [stack.use(await countRoundTrips(database)), stack.use(await startFront(s3.endpoint))];
  return {
    direct: { database, bucket, env: s3.env },
    counted: { database: proxy.url, bucket, env: s3Environment(front.url) },
    traffic: () => ({ roundTrips: proxy.count(), requests: front.requests.length }),
  };
}

async function createSurvey(root: string, shape: Shape, route: Route, namespace: string, files?: string) {
  await psql(route.database, `DROP SCHEMA IF EXISTS ${namespace} CASCADE`);
  const config = { registry: { db: route.database, namespace }, datastore: { root: files ?? "<butlerRoot>" } };
  await run(Butler.create(root, { config, forceConfigRoot: false, env: route.env }));
  // The rows are right by construction, so the triggers that check foreign keys are skipped while they are loaded.
  const settings = `SET search_path = ${namespace}; SET session_replication_role = replica; SET work_mem = '256MB';`;
  await fillSurvey(root, shape, (script) => psql(route.database, settings + script));
  // A server in use does this by itself within minutes.
  const tables = `SELECT string_agg(schemaname || '."' || tablename || '"', ', ') FROM pg_tables WHERE schemaname =`;
  await psql(route.database, `VACUUM ANALYZE ${await psql(route.database, `${tables} '${namespace}'`)}`);
}

/** Makes a survey with its registry in PostgreSQL and its files on S3; only its configuration is in `root`. */
export function createServedSurvey(root: string, shape: Shape, route: Route): Promise<void> {
  const name = `bench_${crypto.randomUUID().slice(0, 8)}`;
  return createSurvey(root, shape, route, name, route.bucket + name);
}

/** A survey on PostgreSQL that is kept, in the server and below `data`, for as long as the server has this URL. */
export function postgresSurvey(data: string, shape: Shape, route: Route): Promise<string> {
  const name = nameOf(shape);
  return kept(data, `${name}_port_${new URL(route.database).port}`, (root) => createSurvey(root, shape, route, name));
}
