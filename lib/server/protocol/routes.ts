import type { Route } from "../route.ts";

export const PROTOCOL_ROUTES: readonly Route[] = [];
