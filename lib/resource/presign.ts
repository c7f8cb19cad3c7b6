import type { Uri } from "../uri/mod.ts";
import { failOn } from "./port.ts";
import { requireFile } from "./read.ts";
import { type Storage, unsupported } from "./storage.ts";

/** A URL with which anyone can GET or PUT a file for some seconds. */
export async function presign(storage: Storage, uri: Uri, method: "GET" | "PUT", seconds: number): Promise<string> {
  const action = "sign a URL for";
  requireFile(action, uri);
  if (!Number.isInteger(seconds) || seconds <= 0) {
    failOn("InvalidArgument", action, uri, `its lifetime must be a positive whole number of seconds, not ${seconds}`);
  }
  return await (storage.adapterFor(uri).presign?.(uri, method, seconds) ?? unsupported(action, uri));
}
