import { fail } from "../../result/mod.ts";
import { CARD, COMMENTARY, padded } from "./header.ts";

/** Refuses text that FITS cannot hold. */
export function checkAscii(text: string, what: string): string {
  if (/[^ -~]/.test(text)) fail("InvalidArgument", `${what} holds a character other than printable ASCII`);
  return text;
}

/** Cuts text into pieces: the first of at most `first` characters, and the others of at most `rest`. */
function pieces(tokens: readonly string[], first: number, rest: number): string[] {
  const all = [""];
  for (const token of tokens) {
    if (all.at(-1)!.length + token.length > (all.length === 1 ? first : rest)) all.push(token);
    else all[all.length - 1] += token;
  }
  return all;
}

function plainValue(key: string, value: unknown): string {
  if (value === null) return "";
  if (typeof value === "boolean") return value ? "T" : "F";
  if (typeof value === "bigint" || Number.isSafeInteger(value)) return String(value);
  if (typeof value !== "number" || !Number.isFinite(value)) {
    const what = typeof value === "number" ? value : `a value of type ${typeof value}`;
    fail("InvalidArgument", `the keyword "${key}" cannot hold ${what}`);
  }
  const [digits, exponent] = String(value).split("e");
  return (digits.includes(".") ? digits : `${digits}.0`) + (exponent ? `E${exponent}` : "");
}

function valueCards(key: string, value: unknown): string[] {
  const short = /^[A-Z0-9_-]{1,8}$/.test(key) && key !== "CONTINUE" && key !== "HIERARCH";
  if (key.includes("=") || key !== key.trim()) fail("InvalidArgument", `"${key}" cannot be a keyword`);
  const head = short ? `${key.padEnd(8)}= ` : `HIERARCH ${checkAscii(key, `the keyword "${key}"`)} = `;
  if (typeof value !== "string") return [head + plainValue(key, value).padStart(short ? 20 : 0)];
  const tokens = [...checkAscii(value, `the keyword "${key}"`)].map((letter) => letter === "'" ? "''" : letter);
  const single = `${head}'${tokens.join("").padEnd(short && value !== "" ? 8 : 0)}'`;
  if (single.length <= CARD) return [single];
  const parts = pieces(tokens, CARD - head.length - 3, CARD - 13);
  // A last "&" of the text itself must not read as the mark of one more card.
  if (value.endsWith("&")) parts.push("");
  return parts.map((part, i) => `${i === 0 ? head : "CONTINUE  "}'${part}${i < parts.length - 1 ? "&" : ""}'`);
}

function cardsOf(key: string, value: unknown, comment: string | undefined): string[] {
  if (COMMENTARY.includes(key)) {
    const lines = String(value).split(/\r?\n/).flatMap((line) => pieces([...checkAscii(line, key)], 72, 72));
    return lines.map((line) => key.padEnd(8) + line);
  }
  const cards = valueCards(key, value);
  // Other writers save room by leaving out the space before the sign.
  if (cards[0].length > CARD) cards[0] = cards[0].replace(" = ", "= ");
  if (cards[0].length > CARD) fail("InvalidArgument", `the keyword "${key}" is too long for a card`);
  const last = cards.pop()!;
  const commented = comment && last.length < CARD - 3;
  return [...cards, commented ? `${last} / ${checkAscii(comment, `the comment of "${key}"`)}`.slice(0, CARD) : last];
}

/** Encodes keywords in their order, leaving out those that are undefined. An array gives a card for each element. */
export function encodeHeader(
  entries: readonly (readonly [string, unknown])[],
  comments: Readonly<Record<string, string>> = {},
): Uint8Array {
  const cards = entries.flatMap(([key, value]) => {
    const comment = Object.hasOwn(comments, key) ? comments[key] : undefined;
    return (Array.isArray(value) ? value : [value]).flatMap((one) =>
      one === undefined ? [] : cardsOf(key, one, comment)
    );
  });
  const text = [...cards, "END"].map((card) => card.padEnd(CARD)).join("");
  return new TextEncoder().encode(text.padEnd(padded(text.length)));
}
