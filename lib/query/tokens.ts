/** Cuts a `where` expression into tokens, and points at mistakes in it. */
import { type ErrorKind, fail } from "../result/mod.ts";

export interface Token {
  readonly kind: "time" | "string" | "range" | "number" | "name" | "bind" | "symbol" | "end";
  /** As written, but keywords, which count as symbols, are in upper case. */
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/** A stretch of an expression's text. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** The most characters that an expression may have. */
export const LONGEST_EXPRESSION = 1_000_000;

const CONTEXT = 60;
const KEYWORDS: ReadonlySet<string> = new Set(["AND", "OR", "NOT", "IN", "OVERLAPS"]);
const SPACE = /\s*/y;
const PATTERNS: readonly (readonly [Token["kind"], RegExp])[] = [
  ["time", /T'[^'\n]*'/iy],
  ["string", /(?:'[^'\n]*')+/y],
  ["range", /-?\d+\s*\.\.\s*-?\d+(?:\s*:\s*\d+)?/y],
  ["number", /(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?/iy],
  ["name", /[a-z_]\w*(?:\.[a-z_]\w*){0,2}/iy],
  ["bind", /:[a-z_]\w*/iy],
  ["symbol", /(?!==|<>)(?:[!<>]=|[-+*/%=<>(),])/y],
];
const ADVICE: readonly (readonly [RegExp, string])[] = [
  [/^'/, "this quote is never closed"],
  [/^["`‘’“”]/, "text goes between plain single quotes"],
  [/^==/, 'write "=" to compare'],
  [/^<>/, 'write "!=" for "is not equal"'],
  [/^&/, 'write "AND"'],
  [/^\|/, 'write "OR"'],
  [/^!/, 'write "NOT"'],
];

/** Refuses an expression, showing the line at fault with carets under the span. */
export function failAt(text: string, span: Span, reason: string, kind: ErrorKind = "InvalidQuery"): never {
  const lineStart = span.start === 0 ? 0 : text.lastIndexOf("\n", span.start - 1) + 1;
  const newline = text.indexOf("\n", span.start);
  const lineEnd = newline < 0 ? text.length : newline;
  const from = Math.max(lineStart, span.start - CONTEXT);
  const to = Math.min(lineEnd, span.start + 2 * CONTEXT);
  const before = (from > lineStart ? "..." : "") + text.slice(from, span.start);
  const line = (before + text.slice(span.start, to) + (to < lineEnd ? "..." : "")).replace(/\p{Cc}/gu, " ");
  const carets = "^".repeat(Math.max(1, [...text.slice(span.start, Math.min(span.end, to))].length));
  return fail(kind, `Cannot use the expression: ${reason}\n  ${line}\n  ${" ".repeat([...before].length)}${carets}`);
}

function tokenAt(text: string, start: number): Token {
  for (const [kind, pattern] of PATTERNS) {
    pattern.lastIndex = start;
    if (!pattern.test(text)) continue;
    const end = pattern.lastIndex;
    const written = text.slice(start, end);
    const isKeyword = kind === "name" && KEYWORDS.has(written.toUpperCase());
    return isKeyword
      ? { kind: "symbol", text: written.toUpperCase(), start, end }
      : { kind, text: written, start, end };
  }
  const rest = text.slice(start, start + 2);
  const advice = ADVICE.find(([pattern]) => pattern.test(rest))?.[1];
  return failAt(
    text,
    { start, end: start + 1 },
    advice ?? `the character ${JSON.stringify([...rest][0])} means nothing here`,
  );
}

/** The tokens of an expression. The last is of kind `end`. */
export function tokenize(text: string): Token[] {
  if (text.length > LONGEST_EXPRESSION) {
    fail("LimitExceeded", `Cannot use the expression: it is over ${LONGEST_EXPRESSION} characters; bind long lists`);
  }
  const tokens: Token[] = [];
  for (let at = 0;; at = tokens[tokens.length - 1].end) {
    SPACE.lastIndex = at;
    SPACE.test(text);
    if (SPACE.lastIndex === text.length) {
      tokens.push({ kind: "end", text: "", start: at, end: at });
      return tokens;
    }
    tokens.push(tokenAt(text, SPACE.lastIndex));
  }
}
