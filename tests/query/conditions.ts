// Makes `where` expressions in the language that both programs share.
import { elementOf, recordFields, type Universe } from "../../lib/dimensions/universe.ts";
import { formatTime, MAX_TIME, SECOND } from "../../lib/time/mod.ts";

export interface Dice {
  between(low: number, high: number): number;
  below(count: number): number;
  chance(share: number): boolean;
  pick<A>(items: readonly A[]): A;
  some<A>(items: readonly A[], most: number): A[];
}

interface ProfiledType {
  readonly name: string;
  readonly dimensions: readonly string[];
  readonly holders: readonly string[];
  readonly ids: readonly string[];
}

/** Samples of what a repository holds, as the reference reads it. */
export interface Profile {
  readonly records: Readonly<Record<string, readonly Record<string, unknown>[]>>;
  /** RA, declination and radius in degrees. */
  readonly places: readonly (readonly number[])[];
  readonly instants: readonly string[];
  readonly collections: readonly string[];
  readonly types: readonly ProfiledType[];
}

const COMPARISONS = ["=", "=", "!=", "<", "<=", ">", ">="];
const MISTAKES = [
  "visitt = 1",
  "detector.purpos = 'x'",
  "instrument = 3",
  "band",
  "band = 'r' AND",
  "(band = 'r'",
  "band IN ()",
  'band = "r"',
  "band = :unbound",
  "band < NULL",
  "band IN (1..3)",
  "visit.timespan OVERLAPS 'noon'",
  "visit.timespan OVERLAPS T'2020-13-01'",
  "visit.region OVERLAPS POINT(1)",
  "NOT visit.region OVERLAPS POINT(1, 2)",
  "visit.seq_num IN (9..2)",
  "visit.seq_num % 1.5 = 0",
  "1 < 2 < 3",
  "nothing.run = 'x'",
  "GLOB(visit.seq_num, '1*')",
];

function quoted(value: unknown, type: string): string {
  if (type === "string") return `'${String(value).replaceAll("'", "")}'`;
  return type === "float" && Number.isInteger(value) ? `${value}.0` : String(value);
}

/** A `where` and its binds, mostly about the `near` elements. */
export function conditions(
  universe: Universe,
  profile: Profile,
  random: Dice,
  near: readonly string[],
  type: ProfiledType | undefined,
  bareFields: boolean,
) {
  const { between, below, chance, pick, some } = random;
  const elements = Object.keys(profile.records);
  const bind: Record<string, unknown> = {};
  const governors = new Set<string>();
  const bound = (value: unknown) => {
    const name = `v${Object.keys(bind).length}`;
    bind[name] = value;
    return chance(0.8) ? `:${name}` : name;
  };
  const someElement = (suits: (name: string) => unknown = () => true) =>
    pick((chance(0.8) && near.some(suits) ? near : elements).filter(suits));

  function time(shift = 0): string {
    const sample = BigInt(pick(profile.instants) ?? 0);
    const usable = sample > 0n && sample < MAX_TIME ? sample : 1_600_000_000n * SECOND;
    if (shift === 0 && chance(0.3)) return `T'${formatTime(usable)}/tai'`;
    const instant = usable + BigInt(shift + Math.round(between(-40, 40))) * SECOND + SECOND / 3n;
    const seconds = Number(instant) / 1e9;
    return `T'${
      pick([
        formatTime(instant, { scale: "utc", format: "iso", digits: 3 }),
        `isot/${formatTime(instant, { scale: "tt", digits: 1 })}/tt`,
        `mjd/${(seconds / 86400 + 40587).toFixed(7)}`,
        `jd/${(seconds / 86400 + 2440587.5).toFixed(6)}/utc`,
        `unix/${seconds.toFixed(1)}`,
      ])
    }'`;
  }

  function temporal(column: string): string {
    const span = () =>
      `(${chance(0.2) ? "NULL" : time(-below(5000) - 100)}, ${chance(0.2) ? "null" : time(below(90000) + 100)})`;
    return pick([
      () => `${column} OVERLAPS ${time()}`,
      () => `${time()} OVERLAPS ${column}`,
      () => `${column} OVERLAPS ${span()}`,
      () => `${column}.begin ${pick(COMPARISONS)} ${time()}`,
      () => `${column} ${pick(["=", "!="])} NULL`,
    ])();
  }

  function region(): string {
    const [x, y, size] = pick(profile.places);
    const [ra, dec, reach] = [x + between(-size, size), y + between(-size, size), between(0.05, 1) * size].map((n) =>
      +n.toFixed(5)
    );
    const corners = [ra - reach, dec - reach, ra + reach, dec - reach, ra, dec + reach].map((n) => n.toFixed(5));
    return pick([
      () => `POINT(${chance(0.3) ? bound(ra) : ra}, ${dec})`,
      () => `CIRCLE(${ra}, ${dec}, ${reach})`,
      // Near RA 0 the reference keeps some polygons that a box does not touch.
      () => x < 10 || x > 350 ? `point(${ra}, ${dec})` : `BOX(${ra}, ${dec}, ${reach}, ${2 * reach})`,
      () => `POLYGON(${corners.join(", ")})`,
      () => `REGION('CIRCLE ${ra} ${dec} ${reach}')`,
    ])();
  }

  function fieldTest(): string {
    const element = elementOf(universe, someElement());
    const field = pick(recordFields(universe, element).filter(({ type }) => type !== "region" && type !== "hash"));
    const isKey = field.name === element.keys[0]?.name;
    const isLink = universe.elements.has(field.name) &&
      (isKey || [...element.requires, ...element.implies].includes(field.name));
    const column = isKey && chance(0.8)
      ? element.name
      : (isLink || chance(0.1)) && !isKey
      ? field.name
      : `${element.name}.${field.name}`;
    for (const name of element.requires) if (elementOf(universe, name).governor) governors.add(name);
    if (field.type === "timespan") return temporal(`${element.name}.timespan`);
    if (field.type === "bool") return pick([column, `NOT ${column}`, `${column} = NULL`, `${column} != NULL`]);
    const sample = () => pick(profile.records[element.name])[field.name] ?? (field.type === "string" ? "x" : 1);
    const value = () => chance(0.2) ? bound(sample()) : quoted(sample(), field.type);
    // The reference does not see that a bound list constrains a governor.
    const listable = field.type !== "float" && !universe.elements.get(isKey ? element.name : field.name)?.governor;
    const shared = [
      () => `${column} ${pick(COMPARISONS)} ${value()}`,
      () => `${value()} ${pick(COMPARISONS)} ${column}`,
      () => isKey || isLink ? `${column} = ${value()}` : `${column} ${pick(["=", "!="])} NULL`,
      () => `${column} ${pick(["IN", "in", "NOT IN"])} (${value()}, ${value()}${chance(0.1) ? ", NULL" : ""})`,
      () => listable ? `${column} IN (${bound(Array.from({ length: below(5) }, sample))})` : `${column} != ${value()}`,
    ];
    const number = Number(sample());
    const own = field.type === "string"
      ? [
        () =>
          `GLOB(${column}, '${
            String(sample()).replace(/[\\']/g, "?").slice(0, 1 + below(4)).replace(/.(?=.$)/, "?")
          }*')`,
      ]
      : field.type === "float"
      ? [() => `-${column} ${pick(["+", "-", "*", "/"])} 2.5 < ${(-number).toFixed(2)}`]
      : [
        () =>
          `${column} ${pick(["IN", "NOT IN"])} (${Math.max(0, number - below(9))}..${number + below(60)}${
            pick(["", ":2", ":3"])
          }, ${value()})`,
        () => `${column} % ${2 + below(3)} = ${below(2)}`,
        () => `(${column} + ${below(5)}) ${pick(["*", "/", "-"])} 2 ${pick(COMPARISONS)} ${number}`,
      ];
    return pick([...shared, ...own, ...own])();
  }

  function datasetTest({ name, holders, ids }: ProfiledType): string {
    const prefix = !bareFields || chance(0.5) ? `${name}.` : "";
    return pick([
      () => `${prefix}run ${pick(["=", "!=", ">"])} '${pick(holders)}'`,
      () => `${prefix}collection IN ('${pick(holders)}', '${pick(holders)}')`,
      () => `${prefix}dataset_id IN (${some(ids, 3).map((id) => `UUID('${id}')`).join(", ")})`,
      () =>
        `${prefix}ingest_date ${pick(["<", ">"])} T'${pick(["2020-01-01", "2021-06-01", "2025-06-01", "2090-01-01"])}'`,
      () => temporal(`${name}.timespan`),
      () => temporal(`${name}.timespan`),
    ])();
  }

  function term(depth: number): string {
    if (depth > 0 && chance(0.3)) {
      return pick([`NOT (`, "("]) + term(depth - 1) + pick([" OR ", " or ", " AND "]) + term(depth - 1) + ")";
    }
    return type !== undefined && chance(0.25) ? datasetTest(type) : fieldTest();
  }

  const terms = Array.from({ length: pick([0, 1, 1, 1, 2, 2, 3]) }, () => term(2));
  const spatial = () => `${someElement((name) => elementOf(universe, name).spatialFamily)}.region`;
  if (profile.places.length > 0 && chance(0.25)) {
    terms.push(`${chance(0.1) ? "htm7.region" : spatial()} OVERLAPS ${chance(0.8) ? region() : spatial()}`);
  }
  if (chance(0.04)) terms.push(pick(MISTAKES));
  for (const name of governors) {
    if (chance(0.93)) terms.unshift(`${name} = '${pick(profile.records[name]).name}'`);
  }
  return { where: terms.join(" AND "), bind };
}
