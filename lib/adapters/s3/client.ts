// The only module that names the AWS SDK. It loads on first use, since that takes longer than all the rest of a start.
import { failOn } from "../../resource/port.ts";
import { isButlerError, messageOf } from "../../result/mod.ts";
import type { Uri } from "../../uri/mod.ts";
import { fetchHandler } from "./fetch_handler.ts";
import type { Address, Settings } from "./settings.ts";

// Its type is inferred, since spelling it out would name the package twice.
const loadSdk = () => import("npm:@aws-sdk/client-s3@3.1194.0");

type Sdk = Awaited<ReturnType<typeof loadSdk>>;

/** A client of one service, with one identity. */
export type Client = InstanceType<Sdk["S3"]>;

const SOCKETS = 64;
const CONNECT_MILLISECONDS = 30_000;
const SILENCE_MILLISECONDS = 180_000;

// Shared by the whole process, so that connections and credentials outlive a single operation.
const clients = new Map<string, Promise<Client>>();

async function connect(
  { endpoint, credentials, profile, region, maxAttempts }: Settings,
  streams: boolean,
): Promise<Client> {
  const { S3 } = await loadSdk();
  const agent = { keepAlive: true, maxSockets: SOCKETS };
  return new S3({
    endpoint,
    profile,
    maxAttempts,
    credentials: credentials && { ...credentials },
    region: region ?? await new S3({ profile }).config.region().catch(() => "us-east-1"),
    forcePathStyle: endpoint !== undefined,
    followRegionRedirects: true,
    expectContinueHeader: false,
    // Many stores other than Amazon's refuse the newer checksum headers. The signature covers each body anyway.
    requestChecksumCalculation: "WHEN_REQUIRED",
    responseChecksumValidation: "WHEN_REQUIRED",
    requestHandler: streams ? fetchHandler(SILENCE_MILLISECONDS) : {
      httpAgent: agent,
      httpsAgent: agent,
      connectionTimeout: CONNECT_MILLISECONDS,
      socketTimeout: SILENCE_MILLISECONDS,
    },
  });
}

/** The client for these settings; with `streams`, one that is only for long downloads. */
export function clientFor(settings: Settings, streams = false): Promise<Client> {
  const key = JSON.stringify([settings, streams]);
  if (!clients.has(key)) clients.set(key, connect(settings, streams));
  return clients.get(key)!;
}

/** Signs a URL for one method on one object. */
export async function signUrl(
  client: Client,
  address: Address,
  method: "GET" | "PUT",
  expiresIn: number,
): Promise<string> {
  const { GetObjectCommand, PutObjectCommand } = await loadSdk();
  const { getSignedUrl } = await import("npm:@aws-sdk/s3-request-presigner@3.1184.0");
  return method === "GET"
    ? await getSignedUrl(client, new GetObjectCommand(address), { expiresIn })
    : await getSignedUrl(client, new PutObjectCommand(address), { expiresIn });
}

/** The HTTP status of a failed request, if there was a reply, and how often the SDK sent it. */
export function outcomeOf(thrown: unknown): { readonly httpStatusCode?: number; readonly attempts?: number } {
  return (thrown as { $metadata?: object } | undefined)?.$metadata ?? {};
}

/** Throws a failure of the SDK as one of ours. The SDK's error is not kept as the cause: it holds the signed request. */
export function failFrom(thrown: unknown, action: string, uri: Uri): never {
  if (isButlerError(thrown)) throw thrown;
  const { httpStatusCode: status, attempts = 1 } = outcomeOf(thrown);
  const name = thrown instanceof Error ? thrown.name : "";
  if (name === "NoSuchBucket") failOn("NotFound", action, uri, "its bucket does not exist");
  if (status === 404 && name !== "NoSuchUpload") failOn("NotFound", action, uri);
  if (status === 412 && action === "write") failOn("AlreadyExists", action, uri);
  if (name === "CredentialsProviderError") {
    failOn("PermissionDenied", action, uri, `no AWS credentials were found (${messageOf(thrown)})`);
  }
  const answer = /^Unknown|^\d+$|^Error$/.test(name) ? `${status}` : `${status} ${name}`;
  if (status === 401 || status === 403) failOn("PermissionDenied", action, uri, `the store denied access (${answer})`);
  const reason = status === undefined ? messageOf(thrown) || name : `the store answered ${answer}`;
  failOn("Io", action, uri, attempts > 1 ? `${reason}, after ${attempts} attempts` : reason);
}
