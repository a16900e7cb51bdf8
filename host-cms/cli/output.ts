import type { Problem } from "../../plugin/index.ts";

/** One line or several. A problem is shown as `item: message`. */
type Lines = string | (string | Problem)[];

let progressShown = false;

function write(stream: NodeJS.WriteStream, text: string): void {
  if (progressShown) process.stderr.write("\r\x1b[K");
  progressShown = false;
  stream.write(`${text}\n`);
}

function writeLines(stream: NodeJS.WriteStream, lines: Lines): void {
  for (const line of [lines].flat()) {
    const text = typeof line === "string" ? line : `${line.item}: ${line.message}`;
    // File names and titles come from outside, and must not send escape sequences to the terminal.
    write(stream, text.replace(/[^\P{Cc}\n\t]/gu, "\uFFFD"));
  }
}

export const print = (lines: Lines): void => writeLines(process.stdout, lines);
export const printJson = (value: unknown): void => write(process.stdout, JSON.stringify(value));
export const warn = (lines: Lines): void => writeLines(process.stderr, lines);

/** Exit code 1 means that the command ran, but something needs attention. */
export function exitOneIf(needsAttention: boolean): void {
  if (needsAttention) process.exitCode = 1;
}

/** A counter that redraws itself on a terminal, and prints nothing anywhere else. */
export function progressLine(label: string): (done: number, total?: number) => void {
  return (done, total) => {
    if (!process.stderr.isTTY) return;
    const share = total ? ` of ${total} (${Math.floor((100 * done) / total)}%)` : "";
    process.stderr.write(`\r\x1b[K${label} ${done}${share}`);
    progressShown = true;
  };
}

const BAR_WIDTH = 24;

/** The same, with a bar once the total is known. */
export function progressBar(label: string, done: number, total?: number): void {
  const filled = total ? Math.floor(BAR_WIDTH * Math.min(done / total, 1)) : 0;
  const bar = total ? `[${"#".repeat(filled).padEnd(BAR_WIDTH, "-")}] ` : "";
  progressLine(bar + label)(done, total);
}

/** "1 file", "2 files". */
export function countLabel(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** The line that ends a run: the counts that are not zero, and the time since the process started. */
export function runSummaryLine(
  counts: Record<string, number>,
  problems: Problem[],
  ifAllZero: string,
): string {
  const all = Object.entries({ ...counts, "needing attention": problems.length });
  const parts = all.flatMap(([what, count]) => (count > 0 ? `${count} ${what}` : []));
  return `${parts.join(", ") || ifAllZero} (${process.uptime().toFixed(1)} s)`;
}
