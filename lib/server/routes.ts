import { PAGE_ROUTES } from "./page/routes.ts";
import { PROTOCOL_ROUTES } from "./protocol/routes.ts";
import type { Route } from "./route.ts";

/** Every route. The front finds a request's, and a worker runs it. */
export const ROUTES: readonly Route[] = [...PROTOCOL_ROUTES, ...PAGE_ROUTES];
