/** Finds the route of a request. */
import { ROUTES } from "../routes.ts";
import { refusal } from "./refusal.ts";

const PATTERNS = ROUTES.map(({ path }) =>
  new RegExp(`^${path.replaceAll(".", "\\.").replace(/:(\w+)/g, "(?<$1>[^/]+)")}$`)
);

function decodeParams(groups: Record<string, string> = {}): Record<string, string> {
  try {
    return Object.fromEntries(Object.entries(groups).map(([name, text]) => [name, decodeURIComponent(text)]));
  } catch {
    throw refusal(400, "InvalidArgument", "The path has a bad escape");
  }
}

/** The route's position in `ROUTES`, and the values of its `:name` parts. */
export function matchRoute(method: string, path: string): { route: number; params: Record<string, string> } {
  const route = PATTERNS.findIndex((pattern) => pattern.test(path));
  if (route < 0) throw refusal(404, "NotFound", "The server has nothing at this path");
  const wanted = ROUTES[route].method;
  if (wanted !== (method === "HEAD" ? "GET" : method)) {
    throw refusal(405, "Unsupported", `This path takes ${wanted}`, { allow: wanted === "GET" ? "GET, HEAD" : wanted });
  }
  return { route, params: decodeParams(PATTERNS[route].exec(path)!.groups) };
}
