import type { Problem } from "../../plugin/index.ts";

export const NEEDS_ATTENTION = 1;
export const COULD_NOT_RUN = 2;

/** File names and titles come from outside, and must not drive the terminal. */
function harmless(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, "\uFFFD");
}

let progressShown = false;

function clearProgress(): void {
  if (progressShown) process.stderr.write("\r\x1b[K");
  progressShown = false;
}

/** A result, on stdout. */
export function print(text: string): void {
  clearProgress();
  process.stdout.write(`${harmless(text)}\n`);
}

export function printJson(value: unknown): void {
  clearProgress();
  process.stdout.write(`${JSON.stringify(value)}\n`);
}

/** A warning or an error, on stderr. */
export function warn(text: string): void {
  clearProgress();
  process.stderr.write(`${harmless(text)}\n`);
}

export function lineOf({ item, message }: Problem): string {
  return `${item}: ${message}`;
}

/** A counter that redraws itself on a terminal, and prints nothing anywhere else. */
export function progress(label: string): (done: number, total?: number) => void {
  return (done, total) => {
    if (!process.stderr.isTTY) return;
    const share = total ? ` of ${total} (${Math.floor((100 * done) / total)}%)` : "";
    process.stderr.write(`\r\x1b[K${label} ${done}${share}`);
    progressShown = true;
  };
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** The line that ends a run: the counts that are not zero, and the time since the process started. */
export function summary(counts: Record<string, number>, nothing: string): string {
  const parts = Object.entries(counts).flatMap(([what, count]) => (count > 0 ? `${count} ${what}` : []));
  return `${parts.join(", ") || nothing} (${process.uptime().toFixed(1)} s)`;
}
