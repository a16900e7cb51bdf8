import { readFileSync } from "node:fs";
import { join } from "node:path";

export const ROOT = join(import.meta.dirname, "../../..");

/** The code block of a page in docs/ that starts with these words. */
export function exampleIn(page, start) {
  const blocks = readFileSync(join(ROOT, "docs", page), "utf8").matchAll(/^```\w*\n(.*?)^```$/gms);
  const found = [...blocks].find(([, code]) => code.startsWith(start));
  if (!found) throw new Error(`docs/${page} has no example that starts with ${start}`);
  return found[1];
}
