/** Where a served repository is, and who may see which token. All of it is pure. */
import { type ConfigData, isMapping } from "../config/value.ts";
import type { TokenRule, Variables } from "../resource/port.ts";
import { fail } from "../result/mod.ts";

/** The `remote_butler` section of a configuration. */
export interface ServerSettings {
  /** The repository's address, with a final slash. Its routes are below it. */
  readonly url: string;
  readonly authentication: "rubin_science_platform" | "cadc";
}

/** The variable whose token goes to any server that is opened. */
export const TOKEN_VARIABLE = "BUTLER_RUBIN_ACCESS_TOKEN";

// Notebooks at these sites set the variables for the site's own services, and other programs use the same names.
const RUBIN_DOMAINS = ["lsst.cloud", "slac.stanford.edu"];
const CADC_DOMAINS = ["cadc-ccda.hia-hia.nrc-cnrc.gc.ca", "canfar.net"];

function refuse(reason: string): never {
  fail("InvalidConfig", `Cannot open the repository: ${reason}`);
}

/** Reads and checks the settings. */
export function serverSettings({ remote_butler: section }: ConfigData): ServerSettings {
  const { url: written, authentication = "rubin_science_platform" } = isMapping(section) ? section : {} as ConfigData;
  const url = typeof written === "string" ? URL.parse(written) : null;
  if (url === null || !/^https?:$/.test(url.protocol)) refuse(`"remote_butler.url" must be an http or https address`);
  if (url.username || url.password || url.search) {
    refuse(`a server's address takes no user, password or query; put a token in ${TOKEN_VARIABLE}`);
  }
  if (authentication !== "rubin_science_platform" && authentication !== "cadc") {
    refuse(`the authentication "${authentication}" is unknown; use "rubin_science_platform" or "cadc"`);
  }
  return { url: url.origin + url.pathname.replace(/\/?$/, "/"), authentication };
}

/** Whether a URL is one of the repository's own: the same scheme, host and port, and a path below its address. */
export function isOnServer({ url: base }: ServerSettings, url: string): boolean {
  return URL.parse(url)?.href.startsWith(base) ?? false;
}

function isAtSite(domains: readonly string[], url: string): boolean {
  const parsed = URL.parse(url);
  return parsed?.protocol === "https:" && domains.some((domain) => parsed.hostname.endsWith(`.${domain}`));
}

function readToken(variable: Variables, name: string): string | undefined {
  const token = variable(name)?.trim();
  if (!token) return undefined;
  // `fetch` would refuse it too, and quote it in its message.
  if (!/^[!-~]+$/.test(token)) fail("InvalidConfig", `Cannot use ${name}: a token is one word of printable ASCII`);
  return token;
}

/** Says which token a URL gets. The variables are read each time, since tokens are renewed while a program runs. */
export function tokenRule(settings: ServerSettings, variable: Variables): TokenRule {
  if (settings.authentication === "cadc") {
    // There the routes are open, and the file stores ask for the token.
    const isWanted = (url: string): boolean =>
      isAtSite(CADC_DOMAINS, settings.url) && isAtSite(CADC_DOMAINS, url) && !isOnServer(settings, url);
    return (url) => isWanted(url) ? readToken(variable, "CADC_TOKEN") : undefined;
  }
  return (url) => {
    if (!isOnServer(settings, url)) return undefined;
    return readToken(variable, TOKEN_VARIABLE) ??
      (isAtSite(RUBIN_DOMAINS, url) ? readToken(variable, "ACCESS_TOKEN") : undefined);
  };
}
