/** Whether there is a person at a terminal. */
export const canAsk = (): boolean => Boolean(process.stdin.isTTY && process.stderr.isTTY);

/** Anything but "y" or "yes" is no, and so is the end of the input. */
export async function askYesOrNo(text: string): Promise<boolean> {
  const { createInterface } = await import("node:readline/promises");
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const ended = new Promise<string>((done) => terminal.once("close", () => done("")));
  const answer = await Promise.race([terminal.question(`${text} [y/N] `).catch(() => ""), ended]);
  terminal.close();
  return /^\s*y(?:es)?\s*$/i.test(answer);
}
