import { findElement, iconElement } from "./dom.ts";
import type { StatusTone } from "./icons.ts";

export function showSaveStatus(tone: StatusTone, sentence: string): void {
  const line = findElement("#save-state");
  if (line.textContent === sentence) return;
  line.className = `state ${tone}`;
  line.replaceChildren(iconElement(tone), sentence);
}

export function showFailure(what: string, error: unknown): void {
  showSaveStatus("bad", `${what} ${error instanceof Error ? error.message : error}`);
}
