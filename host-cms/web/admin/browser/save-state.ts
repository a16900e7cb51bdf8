import { find, icon } from "./dom.ts";
import type { Tone } from "./icons.ts";

/** Sets the editor's status line. */
export function say(tone: Tone, sentence: string): void {
  const line = find("#save-state");
  if (line.textContent === sentence) return;
  line.className = `state ${tone}`;
  line.replaceChildren(icon(tone), sentence);
}

export function sayFailure(what: string, error: unknown): void {
  say("bad", `${what} ${error instanceof Error ? error.message : error}`);
}
