import type { Problem } from "../../plugin/index.ts";

export const EXIT_NEEDS_ATTENTION = 1;
export const EXIT_COULD_NOT_RUN = 2;

/** File names and titles come from outside, and must not send escape sequences to the terminal. */
function withoutControlCharacters(text: string): string {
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
  process.stdout.write(`${withoutControlCharacters(text)}\n`);
}

export function printJson(value: unknown): void {
  clearProgress();
  process.stdout.write(`${JSON.stringify(value)}\n`);
}

/** A warning or an error, on stderr. */
export function warn(text: string): void {
  clearProgress();
  process.stderr.write(`${withoutControlCharacters(text)}\n`);
}

export function problemLine({ item, message }: Problem): string {
  return `${item}: ${message}`;
}

export function warnProblems(...lists: Problem[][]): void {
  for (const problem of lists.flat()) warn(problemLine(problem));
}

/** A counter that redraws itself on a terminal, and prints nothing anywhere else. */
export function progressCounter(label: string): (done: number, total?: number) => void {
  return (done, total) => {
    if (!process.stderr.isTTY) return;
    const share = total ? ` of ${total} (${Math.floor((100 * done) / total)}%)` : "";
    process.stderr.write(`\r\x1b[K${label} ${done}${share}`);
    progressShown = true;
  };
}

/** "1 file", "2 files". */
export function pluralise(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** The line that ends a run: the counts that are not zero, and the time since the process started. */
export function summaryLine(counts: Record<string, number>, ifAllZero: string): string {
  const parts = Object.entries(counts).flatMap(([what, count]) => (count > 0 ? `${count} ${what}` : []));
  return `${parts.join(", ") || ifAllZero} (${process.uptime().toFixed(1)} s)`;
}

/** The end of a command's help. */
export function helpExamples(...lines: string[]): string {
  return `\nExample${lines.length > 1 ? "s" : ""}:\n${lines.map((line) => `  ${line}`).join("\n")}`;
}
