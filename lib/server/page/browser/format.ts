/** Numbers as text. */

export function numberText(count: number): string {
  return count.toLocaleString("en-US");
}

export function countText(count: number, noun: string): string {
  return `${numberText(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function sizeText(bytes: number): string {
  const power = Math.min(5, Math.max(0, Math.floor(Math.log10(bytes / 0.99995) / 3)));
  return `${(bytes / 1000 ** power).toFixed(power && 1)} ${["B", "kB", "MB", "GB", "TB", "PB"][power]}`;
}
