import type { Variables } from "../../resource/port.ts";
import { fail, messageOf } from "../../result/mod.ts";

/** The certificates that a TLS connection trusts and presents, as PEM text. */
export interface Certificates {
  readonly caCerts?: string[];
  readonly cert?: string;
  readonly key?: string;
}

const OTHERS_MAY_ACCESS = 0o077;

function isFile(path: string): boolean {
  try {
    return Deno.statSync(path).isFile;
  } catch {
    return false;
  }
}

function readNamedBy(name: string, path: string): string {
  try {
    return Deno.readTextFileSync(path);
  } catch (thrown) {
    fail("InvalidConfig", `Cannot read the file that ${name} names: ${messageOf(thrown)}`, thrown);
  }
}

function readSecret(name: string, path: string): string {
  const text = readNamedBy(name, path);
  if ((Deno.statSync(path).mode ?? 0) & OTHERS_MAY_ACCESS) {
    fail("PermissionDenied", `Cannot use "${path}" for ${name}: other users have access to it; run "chmod 600" on it`);
  }
  return text;
}

/** The bearer token. A file is read each time, since tokens are renewed while a program runs. */
export function bearerToken(variable: Variables): string | undefined {
  const name = "LSST_HTTP_AUTH_BEARER_TOKEN";
  const value = variable(name);
  if (!value) return undefined;
  const token = (isFile(value) ? readSecret(name, value) : value).trim();
  if (!/^[!-~]+$/.test(token)) fail("InvalidConfig", `Cannot use ${name}: a token is one word of printable ASCII`);
  return token;
}

function authorities(variable: Variables): string[] | undefined {
  const name = "LSST_HTTP_CACERT_BUNDLE";
  const path = variable(name);
  if (!path) return undefined;
  if (isFile(path)) return [readNamedBy(name, path)];
  try {
    const files = Array.from(Deno.readDirSync(path), (entry) => `${path}/${entry.name}`).filter(isFile);
    return files.map((file) => Deno.readTextFileSync(file)).filter((text) => text.includes("BEGIN CERTIFICATE"));
  } catch (thrown) {
    fail("InvalidConfig", `Cannot read the certificates that ${name} names: ${messageOf(thrown)}`, thrown);
  }
}

/** The certificates that the environment names. A bearer token takes the place of a client certificate. */
export function certificates(variable: Variables): Certificates {
  const caCerts = authorities(variable);
  const [certName, keyName] = ["LSST_HTTP_AUTH_CLIENT_CERT", "LSST_HTTP_AUTH_CLIENT_KEY"];
  const [cert, key] = [variable(certName), variable(keyName)];
  if (variable("LSST_HTTP_AUTH_BEARER_TOKEN") || (!cert && !key)) return { caCerts };
  if (!cert || !key) fail("InvalidConfig", `Cannot use a client certificate: set both ${certName} and ${keyName}`);
  return { caCerts, cert: readNamedBy(certName, cert), key: readSecret(keyName, key) };
}
