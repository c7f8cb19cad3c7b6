/** The grammar of `where` expressions. */
import { failAt, type Span, type Token, tokenize } from "./tokens.ts";

/** A piece of an expression as it was written. */
export type Syntax =
  & Span
  & (
    | { readonly kind: "time" | "string" | "range" | "number" | "name" | "bind"; readonly text: string }
    /** Besides the operators as written there are `SIGN+`, `SIGN-`, `IS NULL`, and `PAIR` for `(begin, end)`. */
    | { readonly kind: "operation"; readonly operator: string; readonly operands: readonly Syntax[] }
    | { readonly kind: "call"; readonly name: string; readonly operands: readonly Syntax[] }
  );

/** How deep parentheses, calls and operators may nest. A run of `AND` or of `OR` is one level. */
export const DEEPEST_EXPRESSION = 100;

const COMPARISONS = ["=", "!=", "<", "<=", ">", ">=", "OVERLAPS"];

interface Parser {
  readonly text: string;
  readonly tokens: readonly Token[];
  at: number;
  depth: number;
}

function operation(operator: string, operands: readonly Syntax[], first: Span, last: Span): Syntax {
  return { kind: "operation", operator, operands, start: first.start, end: last.end };
}

function take(parser: Parser, ...symbols: readonly string[]): Token | undefined {
  const token = parser.tokens[parser.at];
  if (token.kind !== "symbol" || !symbols.includes(token.text)) return undefined;
  parser.at++;
  return token;
}

// IS and NULL are names to the tokenizer, so that they stay free for binds and columns.
function takeWord(parser: Parser, word: string): Token | undefined {
  const token = parser.tokens[parser.at];
  return token.kind === "name" && token.text.toUpperCase() === word ? parser.tokens[parser.at++] : undefined;
}

function expected(parser: Parser, what: string): never {
  const token = parser.tokens[parser.at];
  return failAt(parser.text, token, `expected ${what}${token.kind === "end" ? ", but it ends here" : " here"}`);
}

function deepen(parser: Parser): void {
  if (++parser.depth <= DEEPEST_EXPRESSION) return;
  failAt(parser.text, parser.tokens[parser.at], `it nests more than ${DEEPEST_EXPRESSION} deep`, "LimitExceeded");
}

function nested(parser: Parser, rule: (parser: Parser) => Syntax): Syntax {
  deepen(parser);
  const syntax = rule(parser);
  parser.depth--;
  return syntax;
}

/** What follows an opening parenthesis. */
function list(parser: Parser): { readonly items: Syntax[]; readonly closing: Token } {
  const items = [nested(parser, disjunction)];
  while (take(parser, ",")) items.push(nested(parser, disjunction));
  return { items, closing: take(parser, ")") ?? expected(parser, 'an operator or ")"') };
}

function operand(parser: Parser): Syntax {
  const sign = take(parser, "+", "-");
  if (sign) {
    const signed = nested(parser, operand);
    return operation(`SIGN${sign.text}`, [signed], sign, signed);
  }
  const opening = take(parser, "(");
  if (opening) {
    const { items, closing } = list(parser);
    return items.length === 1 ? items[0] : operation("PAIR", items, opening, closing);
  }
  const { kind, text, start, end } = parser.tokens[parser.at];
  if (kind === "symbol" || kind === "end") return expected(parser, "a name or a value");
  parser.at++;
  if (kind !== "name" || !take(parser, "(")) return { kind, text, start, end };
  const { items, closing } = list(parser);
  return { kind: "call", name: text, operands: items, start, end: closing.end };
}

function leftToRight(parser: Parser, symbols: readonly string[], rule: (parser: Parser) => Syntax): Syntax {
  const { depth } = parser;
  let left = rule(parser);
  for (let token = take(parser, ...symbols); token; token = take(parser, ...symbols)) {
    deepen(parser);
    const right = rule(parser);
    left = operation(token.text, [left, right], left, right);
  }
  parser.depth = depth;
  return left;
}

function product(parser: Parser): Syntax {
  return leftToRight(parser, ["*", "/", "%"], operand);
}

function membership(parser: Parser): Syntax {
  const member = leftToRight(parser, ["+", "-"], product);
  const is = takeWord(parser, "IS");
  const not = take(parser, "NOT");
  let test: Syntax;
  if (is) test = operation("IS NULL", [member], member, takeWord(parser, "NULL") ?? expected(parser, "NULL"));
  else if (take(parser, "IN")) {
    if (!take(parser, "(")) expected(parser, '"("');
    const { items, closing } = list(parser);
    test = operation("IN", [member, ...items], member, closing);
  } else return not ? expected(parser, "IN") : member;
  return not ? operation("NOT", [test], test, test) : test;
}

function negation(parser: Parser): Syntax {
  const not = take(parser, "NOT");
  if (!not) return leftToRight(parser, COMPARISONS, membership);
  const negated = nested(parser, negation);
  return operation("NOT", [negated], not, negated);
}

function series(parser: Parser, keyword: string, rule: (parser: Parser) => Syntax): Syntax {
  const operands = [rule(parser)];
  while (take(parser, keyword)) operands.push(rule(parser));
  return operands.length === 1 ? operands[0] : operation(keyword, operands, operands[0], operands[operands.length - 1]);
}

function conjunction(parser: Parser): Syntax {
  return series(parser, "AND", negation);
}

function disjunction(parser: Parser): Syntax {
  return series(parser, "OR", conjunction);
}

/** Parses an expression. Blank text gives nothing. */
export function parseExpression(text: string): Syntax | undefined {
  const parser: Parser = { text, tokens: tokenize(text), at: 0, depth: 0 };
  if (parser.tokens.length === 1) return undefined;
  const syntax = disjunction(parser);
  return parser.tokens[parser.at].kind === "end" ? syntax : expected(parser, "an operator, AND or OR");
}
