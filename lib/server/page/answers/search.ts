/** The results of a search, a page at a time. */
import { collectQuery, countQuery, explainQuery } from "../../../butler/query/mod.ts";
import type { Call } from "../../route.ts";
import type { Results } from "../replies.ts";
import { offsetOf, showDataset } from "./common.ts";
import { type Scope, scopeOf } from "./scope.ts";
import { regionElement } from "./sky.ts";

const PAGE_SIZE = 50;
/** Sorting and counting read every result, so beyond this many the first page waits for neither. */
const MOST_SORTED = 5000;

function requestOf({ type, options }: Scope): Scope["options"] & { kind: "datasets"; types: string } {
  return { ...options, kind: "datasets", types: type.name };
}

/** The column that was asked for, then enough others to leave no ties. */
function orderOf({ type, group }: Scope, sort: string | null): string[] {
  const terms = new Set([...sort ? [sort] : [], ...group.required, "run"]);
  return Array.from(terms, (term) => term.replace(/^(-?)run$/, `$1${type.name}.run`));
}

function whyEmpty(scope: Scope, offset: number): Promise<string[]> | string[] {
  if (scope.options.collections.length === 0) return [`No run holds a "${scope.type.name}" dataset`];
  return explainQuery(scope.butler, { ...requestOf(scope), offset });
}

export async function results(call: Call): Promise<Results> {
  const scope = await scopeOf(call);
  const { butler, type } = scope;
  const [request, offset, sort] = [requestOf(scope), offsetOf(call), call.query.get("sort")];
  const start = await collectQuery(butler, { ...request, limit: MOST_SORTED + 1 });
  const total = start.length <= MOST_SORTED ? start.length : undefined;
  const isSorted = Boolean(sort) || total !== undefined;
  const orderBy = isSorted ? orderOf(scope, sort) : undefined;
  const refs = !isSorted && offset + PAGE_SIZE < start.length
    ? start.slice(offset, offset + PAGE_SIZE + 1)
    : await collectQuery(butler, { ...request, orderBy, offset, limit: PAGE_SIZE + 1 });
  return {
    datasets: refs.slice(0, PAGE_SIZE).map(showDataset),
    offset,
    pageSize: PAGE_SIZE,
    total,
    hasMore: refs.length > PAGE_SIZE,
    isSorted,
    keys: scope.group.required.filter((name) => !scope.group.governors.includes(name)),
    reasons: refs.length === 0 ? await whyEmpty(scope, offset) : [],
    regionElement: regionElement(butler.universe, scope.group)?.name,
    isCalibration: type.isCalibration,
  };
}

export async function resultCount(call: Call): Promise<number> {
  const scope = await scopeOf(call);
  return countQuery(scope.butler, requestOf(scope));
}
