/** Results as Markdown. */
import type { Comparison } from "./compare.ts";

/** Three digits at most, and no exponent. */
function rounded(value: number): string {
  return `${Number(value.toPrecision(value < 100 ? 2 : 3))}`;
}

export function formatSeconds(seconds: number): string {
  return seconds < 1 ? `${rounded(seconds * 1000)} ms` : `${rounded(seconds)} s`;
}

export function formatBytes(bytes: number): string {
  return `${formatCount(Math.round(bytes / 1e6))} MB`;
}

export function formatCount(count: number): string {
  return count.toLocaleString("en-US");
}

/** It rounds down, so that a ratio never seems to reach a target that it misses. */
export function formatRatio(ratio: number): string {
  const scale = ratio < 1 ? 100 : ratio < 10 ? 10 : 1;
  return `${Math.floor(ratio * scale) / scale}x`;
}

/** How many times faster than the reference this program was. */
export function ratioOf({ ours, reference }: Comparison): number {
  return reference.seconds / ours.seconds;
}

/** Whether a workload has a target, and falls short of it. */
export function isMiss(comparison: Comparison): boolean {
  return ratioOf(comparison) < (comparison.target ?? 0);
}

/** A table with its columns lined up. */
export function markdownTable(head: readonly string[], rows: readonly (readonly string[])[]): string {
  const widths = head.map((_, column) => Math.max(...[head, ...rows].map((row) => row[column].length)));
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell, at) => cell.padEnd(widths[at])).join(" | ")} |`;
  return [head, widths.map((width) => "-".repeat(width)), ...rows].map(line).join("\n");
}

/** Both programs' times and peak memory, with the ratio and its target. */
export function comparisonTable(comparisons: readonly Comparison[]): string {
  const hasTargets = comparisons.some(({ target }) => target !== undefined);
  const rows = comparisons.map((comparison) => {
    const { title, target, ours, reference } = comparison;
    const verdict = target === undefined ? "" : `${target}x, ${isMiss(comparison) ? "**missed**" : "met"}`;
    return [
      title,
      formatSeconds(reference.seconds),
      formatSeconds(ours.seconds),
      formatRatio(ratioOf(comparison)),
      ...hasTargets ? [verdict] : [],
      formatRatio(reference.firstSeconds / ours.firstSeconds),
      formatBytes(reference.peakBytes),
      formatBytes(ours.peakBytes),
    ];
  });
  const times = ["Workload", "Reference", "Ours", "Ratio", ...hasTargets ? ["Target"] : [], "First round"];
  return markdownTable([...times, "Its memory", "Our memory"], rows);
}

/** Replaces what a page has between `<!-- name -->` and `<!-- end -->`. */
export function withSection(page: string, name: string, text: string): string {
  const section = new RegExp(`(<!-- ${name} -->)[^]*?(<!-- end -->)`);
  if (!section.test(page)) throw new Error(`The page has no section marked "${name}"`);
  return page.replace(section, (_, start, end) => `${start}\n\n${text}\n\n${end}`);
}
