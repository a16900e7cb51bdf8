import { escapeHtml } from "../../../html/index.ts";

const DIRECTIVE = /<!--\s?#(set|echo)\s+var\s*=\s*"([^"]*)"(?:\s+value\s*=\s*"([^"]*)")?\s*-->/gi;

/**
 * Fills in what a page's server-side includes set and then echo, which is how a shared header gets its title.
 * The server's own variables have no value here.
 */
export function echoVariables(text: string): string {
  const values = new Map<string, string>();
  return text.replace(DIRECTIVE, (_, verb: string, name: string, value = "") => {
    if (verb.toLowerCase() === "echo") return values.get(name) ?? "";
    // Bounded, since each echo repeats it.
    values.set(name, escapeHtml(value.slice(0, 300)).replace(/&amp;(?=#?\w+;)/g, "&"));
    return "";
  });
}
