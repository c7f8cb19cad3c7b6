/** Text on its way to a terminal. */

// Controls can move the cursor or retitle a window, and direction overrides can make one name look like another.
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;
const SHORT_ESCAPES: Readonly<Record<string, string>> = { "\t": "\\t", "\n": "\\n", "\r": "\\r" };

function hex(character: string, digits: number): string {
  return character.charCodeAt(0).toString(16).padStart(digits, "0");
}

function escape(character: string): string {
  return SHORT_ESCAPES[character] ?? (character <= "\xff" ? `\\x${hex(character, 2)}` : `\\u${hex(character, 4)}`);
}

/** Text for one line, with its control characters spelled out. */
export function safeLine(text: string): string {
  return text.replace(UNSAFE, escape);
}

/** The same, keeping line feeds and tabs. */
export function safeText(text: string): string {
  return text.replace(UNSAFE, (character) => character === "\n" || character === "\t" ? character : escape(character));
}

/** JSON with the same meaning, and escapes for the controls that JSON itself lets through. */
export function safeJson(json: string): string {
  return json.replace(UNSAFE, (character) => character < " " ? character : `\\u${hex(character, 4)}`);
}

/** A count with its noun: "1 dataset", "1,200 datasets". */
export function counted(count: number, noun: string): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${noun}${count === 1 ? "" : "s"}`;
}

/** A size in decimal units: "512 B", "1.2 GB". */
export function formatBytes(bytes: number): string {
  const units = ["B", "kB", "MB", "GB", "TB", "PB"];
  let power = 0;
  while (power < units.length - 1 && bytes >= 999.95 * 1000 ** power) power++;
  return `${(bytes / 1000 ** power).toFixed(power === 0 ? 0 : 1)} ${units[power]}`;
}

const STYLES = { bold: "1", dim: "2", red: "1;31", yellow: "1;33" } as const;

/** Gives text a style, or leaves it as it is where there is no colour. */
export type Paint = (style: keyof typeof STYLES, text: string) => string;

/** Painting that is on or off. */
export function painter(colour: boolean): Paint {
  return (style, text) => colour ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
}

/** Names in quotes, with commas between. */
export function quotedNames(names: readonly string[]): string {
  return names.map((name) => `"${name}"`).join(", ");
}
