// Splits text into rows of cells. CSV libraries do not take ECSV's runs of spaces, so CSV and ECSV share this.
import { fail } from "../../result/mod.ts";
import { checkLimit } from "./limits.ts";

/** One row of a text table. */
export interface TextRow {
  /** The line of the file on which it starts, from 1. */
  readonly line: number;
  /** Its cells, without their quotes and the spaces around them. */
  readonly cells: readonly string[];
}

/** A table whose cells are still text. Every row has one cell for each name. */
export interface TextTable {
  /** The columns' names. */
  readonly names: readonly string[];
  /** The rows below the header. */
  readonly rows: readonly TextRow[];
  /** What stood between the cells. */
  readonly separator: string;
}

const [TAB, LF, CR, SPACE, QUOTE, HASH] = [9, 10, 13, 32, 34, 35];

function closingQuote(text: string, opening: number, line: number): number {
  for (let at = opening + 1;; at += 2) {
    at = text.indexOf('"', at);
    if (at < 0) fail("CorruptData", `the quote that opens on line ${line} is never closed`);
    if (text.charCodeAt(at + 1) !== QUOTE) return at;
  }
}

/** Gives the rows that are not blank lines. A space as the separator stands for any run of spaces. */
export function* splitRows(text: string, separator: string, skipComments = false): Generator<TextRow> {
  const between = separator.charCodeAt(0);
  const blank = (code: number): boolean => code === SPACE || (code === TAB && between !== TAB);
  const endsLine = (at: number): boolean => at >= text.length || text[at] === "\n" || text[at] === "\r";
  let at = 0;
  let line = 1;
  let [rowCount, cellCount] = [0, 0];

  function skipBlanks(): void {
    while (blank(text.charCodeAt(at))) at++;
  }
  function plainCell(): string {
    const start = at;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === between || code === LF || code === CR) break;
    }
    return text.slice(start, at).trim();
  }
  function quotedCell(): string {
    const end = closingQuote(text, at, line);
    const cell = text.slice(at + 1, end).replaceAll('""', '"');
    const opened = line;
    line += cell.match(/\r\n?|\n/g)?.length ?? 0;
    at = end + 1;
    if (plainCell() !== "") fail("CorruptData", `line ${opened} has text after a closing quote; write a quote as ""`);
    return cell;
  }
  function cells(): string[] {
    const found: string[] = [];
    checkLimit("rows", ++rowCount);
    for (;; at++) {
      skipBlanks();
      if (between === SPACE && endsLine(at)) return found;
      checkLimit("cells", ++cellCount);
      found.push(text.charCodeAt(at) === QUOTE ? quotedCell() : plainCell());
      if (endsLine(at)) return found;
    }
  }

  for (; at < text.length; line++) {
    skipBlanks();
    if (skipComments && text.charCodeAt(at) === HASH) { while (!endsLine(at)) at++; }
    if (!endsLine(at)) yield { line, cells: cells() };
    at += text.charCodeAt(at) === CR && text.charCodeAt(at + 1) === LF ? 2 : 1;
  }
}

/** A cell in quotes. */
export function quoted(cell: string): string {
  return `"${cell.replaceAll('"', '""')}"`;
}
