/** A one-line progress bar. */
import type { Progress } from "../../result/mod.ts";
import type { Channel } from "../io.ts";
import { formatBytes } from "./text.ts";

const QUIET_START_MILLISECONDS = 300;
const REDRAW_MILLISECONDS = 100;
const BAR_WIDTH = 20;
const CLEAR_LINE = "\r\x1b[K";

function formatDuration(seconds: number): string {
  const whole = Math.ceil(seconds);
  if (whole < 60) return `${whole}s`;
  if (whole < 3600) return `${Math.floor(whole / 60)}m ${whole % 60}s`;
  return `${Math.floor(whole / 3600)}h ${Math.floor(whole % 3600 / 60)}m`;
}

/** The line for work that is going at `rate` units a second. */
export function progressLine(label: string, { unit, done, total }: Progress, rate: number): string {
  const amount = (count: number): string => unit === "bytes" ? formatBytes(count) : String(Math.round(count));
  const noun = unit === "bytes" ? "" : ` ${unit}`;
  const speed = `${unit !== "bytes" && rate < 10 ? rate.toFixed(1) : amount(rate)}/s`;
  if (!total) return `${label} ${amount(done)}${noun}, ${speed}`;
  const filled = Math.floor(BAR_WIDTH * Math.min(1, done / total));
  const bar = "█".repeat(filled) + "░".repeat(BAR_WIDTH - filled);
  const left = rate > 0 ? `, ${formatDuration(Math.max(0, total - done) / rate)} left` : "";
  return `${label} ${bar} ${amount(done)}/${amount(total)}${noun}, ${speed}${left}`;
}

/** Draws on a terminal, and gets out of the way of other output. */
export interface ProgressBar {
  /** Starts timing a piece of work, and gives the function that takes its reports. */
  track(label: string): (progress: Progress) => void;
  clear(): void;
}

/** A bar on a channel. Work that ends quickly shows none. */
export function progressBar(channel: Channel, now: () => number = () => performance.now()): ProgressBar {
  let drawn = false;
  return {
    track(label: string): (progress: Progress) => void {
      let started = now();
      let nextDraw = started + QUIET_START_MILLISECONDS;
      let last: (Progress & { readonly time: number }) | undefined;
      return (progress) => {
        const time = now();
        // A new stage of the work has a rate of its own.
        if (last !== undefined && (progress.unit !== last.unit || progress.done < last.done)) started = last.time;
        last = { ...progress, time };
        if (time < nextDraw) return;
        nextDraw = time + REDRAW_MILLISECONDS;
        const line = progressLine(label, progress, progress.done * 1000 / Math.max(1, time - started));
        drawn = channel.write(CLEAR_LINE + line.slice(0, (channel.terminalWidth ?? Infinity) - 1));
      };
    },
    clear(): void {
      if (drawn) channel.write(CLEAR_LINE);
      drawn = false;
    },
  };
}
