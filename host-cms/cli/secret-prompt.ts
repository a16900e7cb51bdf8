import { createInterface } from "node:readline/promises";
import { Writable } from "node:stream";
import { OffprintError } from "../../plugin/index.ts";

export function canPrompt(): boolean {
  return process.stdin.isTTY === true && process.stderr.isTTY === true;
}

/** Asks on the terminal, and shows nothing of what is typed. */
export async function promptForSecret(question: string): Promise<string> {
  const output = new Writable({ write: (_chunk, _encoding, done) => done() });
  const lines = createInterface({ input: process.stdin, output, terminal: true, historySize: 0 });
  const closed = new Promise<string>((resolve) => lines.once("close", () => resolve("")));
  process.stderr.write(`${question}: `);
  const secret = (await Promise.race([lines.question("").catch(() => ""), closed])).trim();
  lines.close();
  process.stderr.write("\n");
  if (secret === "") throw new OffprintError("no-secret", "no secret was given, so nothing was done.");
  return secret;
}
