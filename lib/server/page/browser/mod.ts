/// <reference lib="dom" />
export function startPage(): void {
  document.title = "Butler";
}
