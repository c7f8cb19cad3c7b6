import { failOn, type S3Options, type Variables } from "../../resource/port.ts";
import { plainPath, unescapePath, type Uri } from "../../uri/mod.ts";

/** Everything that sets one client apart from another. What is left out, the AWS SDK finds in its usual places. */
export interface Settings extends S3Options {
  readonly profile?: string;
}

/** An object's address, spelled as the SDK takes it. */
export interface Address {
  readonly Bucket: string;
  readonly Key: string;
}

/** The bucket and key of `s3://[profile@]bucket/key`. */
export function addressOf(uri: Uri): Address {
  const names = uri.netloc.split("@");
  if (names.length > 2 || names.at(-1) === "") {
    failOn("InvalidUri", "reach", uri, `write it as "s3://bucket/key" or "s3://profile@bucket/key"`);
  }
  return { Bucket: names.at(-1)!, Key: plainPath(uri).replace(/^\/+/, "") };
}

function keysFrom(variable: Variables): S3Options["credentials"] {
  const [accessKeyId, secretAccessKey] = [variable("AWS_ACCESS_KEY_ID"), variable("AWS_SECRET_ACCESS_KEY")];
  if (!accessKeyId || !secretAccessKey) return undefined;
  return { accessKeyId, secretAccessKey, sessionToken: variable("AWS_SESSION_TOKEN") || undefined };
}

/** Separates `https://key:secret@host` into the endpoint and its keys. */
function splitEndpoint(text: string, uri: Uri): Pick<S3Options, "endpoint" | "credentials"> {
  const url = URL.parse(text);
  if (url === null || !/^https?:$/.test(url.protocol) || (url.username === "") !== (url.password === "")) {
    failOn("InvalidConfig", "reach", uri, `its S3 endpoint is not of the form "http[s]://[key:secret@]host[:port]"`);
  }
  const credentials = { accessKeyId: unescapePath(url.username), secretAccessKey: unescapePath(url.password) };
  return { endpoint: url.origin + url.pathname, credentials: url.username === "" ? undefined : credentials };
}

/** Works out how to reach a URI's bucket. A profile never borrows the default keys. */
export function settingsFor(uri: Uri, variable: Variables, options: S3Options): Settings {
  const profile = uri.netloc.includes("@") ? uri.netloc.split("@")[0].split(":")[0] : "";
  const named = (profile && variable(`LSST_RESOURCES_S3_PROFILE_${profile}`)) || options.endpoint ||
    variable("S3_ENDPOINT_URL") || variable("AWS_ENDPOINT_URL_S3") || variable("AWS_ENDPOINT_URL");
  const given = named ? splitEndpoint(named, uri) : {};
  const credentials = given.credentials ?? (profile ? undefined : options.credentials ?? keysFrom(variable));
  return {
    endpoint: given.endpoint,
    credentials,
    profile: credentials ? undefined : profile || variable("AWS_PROFILE") || undefined,
    region: options.region || variable("AWS_REGION") || variable("AWS_DEFAULT_REGION") || undefined,
    maxAttempts: options.maxAttempts ?? (Number(variable("AWS_MAX_ATTEMPTS")) || 5),
  };
}
