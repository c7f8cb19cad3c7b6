/**
 * Orders the loops of a join and picks an index for each. SQLite cannot be left to do it: repositories have no
 * statistics, and without them it takes a governor, which every row shares, to be as selective as a visit.
 */

/** An index, by the variables (dimensions, mostly) that its columns hold. */
export interface Index {
  readonly variables: readonly string[];
  /** How many of them, from the first, a search must use. */
  readonly least: number;
  /** How many rows it spans. */
  readonly rows: number;
  /** The cost of reading one row through it; 1 for rows in the order of their storage. */
  readonly rowCost: number;
}

/** What is known of one table's size. */
export interface Estimate {
  /** Its rows that pass the conditions on its other columns. */
  readonly rows: number;
  /** For each of its variables, the number of values, given those that the variable requires. */
  readonly spread: ReadonlyMap<string, number>;
  readonly indexes: readonly Index[];
  /** Its variables whose every value can be tried in turn, to reach the columns behind them in an index. */
  readonly enumerable: readonly string[];
}

/** What the conditions say of a variable: it is one of `count` listed values, or it lies in a range. */
export interface Restriction {
  readonly count: number;
  readonly listed: boolean;
}

/** How one table is read. */
export interface Access {
  /** Its position among the estimates. */
  readonly table: number;
  /** The variables by which its index is searched. */
  readonly sought: readonly string[];
  /** Those of them of which every value is tried. */
  readonly enumerated: readonly string[];
}

type Restrictions = ReadonlyMap<string, Restriction>;

const PROBE_COST = 4;
const RANGE_SHARE = 0.1;
const MOST_STEPS_TRIED = 400;

function share({ count, listed }: Restriction, spread: number): number {
  return Math.min(count / spread, listed || count <= spread ? 1 : RANGE_SHARE);
}

/** The cheapest way to find a table's rows for one row of the loops around it. */
function cheapestAccess(
  estimate: Estimate,
  bound: ReadonlySet<string>,
  restrictions: Restrictions,
): Omit<Access, "table"> & { readonly cost: number } {
  let best = { cost: Infinity, sought: [] as string[], enumerated: [] as string[] };
  for (const { variables, least, rows, rowCost } of estimate.indexes) {
    const enumerated: string[] = [];
    let [probes, found] = [1, rows];
    const consider = (length: number, rowsFound: number): void => {
      const cost = probes * PROBE_COST + rowsFound * rowCost;
      if (length >= least && cost < best.cost) {
        best = { cost, sought: variables.slice(0, length), enumerated: [...enumerated] };
      }
    };
    consider(0, found);
    for (const [position, variable] of variables.entries()) {
      const spread = estimate.spread.get(variable)!;
      const restriction = restrictions.get(variable);
      if (bound.has(variable)) found /= spread;
      else if (restriction?.listed) [probes, found] = [probes * restriction.count, found * share(restriction, spread)];
      else {
        if (restriction !== undefined) consider(position + 1, found * share(restriction, spread));
        if (!estimate.enumerable.includes(variable)) break;
        enumerated.push(variable);
        probes *= spread;
      }
      consider(position + 1, found);
    }
  }
  return best;
}

function fanOut(estimate: Estimate, bound: ReadonlySet<string>, restrictions: Restrictions): number {
  let rows = estimate.rows;
  for (const [variable, spread] of estimate.spread) {
    const restriction = restrictions.get(variable);
    rows *= bound.has(variable) ? 1 / spread : restriction === undefined ? 1 : share(restriction, spread);
  }
  return rows;
}

/** The cheapest order that a bounded search finds, outermost loop first. The first `pinned` tables stay in front. */
export function orderJoins(estimates: readonly Estimate[], restrictions: Restrictions, pinned: number): Access[] {
  let best: { readonly order: Access[]; readonly cost: number } | undefined;
  let tried = 0;
  function extend(order: Access[], bound: ReadonlySet<string>, outerRows: number, spent: number): void {
    if (order.length === estimates.length) return void (best = { order, cost: spent });
    const open = [...estimates.keys()].filter((table) => !order.some((access) => access.table === table));
    const steps = (order.length < pinned ? [order.length] : open).map((table) => {
      const { cost, sought, enumerated } = cheapestAccess(estimates[table], bound, restrictions);
      const rows = Math.max(1, outerRows * fanOut(estimates[table], bound, restrictions));
      return { access: { table, sought, enumerated }, rows, cost: spent + outerRows * cost };
    }).sort((a, b) => a.cost + a.rows * PROBE_COST - b.cost - b.rows * PROBE_COST);
    tried += steps.length;
    for (const { access, rows, cost } of steps) {
      if (best !== undefined && (cost >= best.cost || tried > MOST_STEPS_TRIED)) continue;
      extend([...order, access], new Set([...bound, ...estimates[access.table].spread.keys()]), rows, cost);
    }
  }
  extend([], new Set(), 1, 0);
  return best!.order;
}
