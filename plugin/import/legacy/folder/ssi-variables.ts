/** The server-side include directives that need no file: `#set`, `#echo` and `#if`. */
import { escapeHtml } from "../../../html/index.ts";

const DIRECTIVE =
  /<!--\s?#\s?(set|echo|if|elif|else|endif|config|flastmod|fsize|printenv)\b((?:\s+\w+\s*=\s*(?:"[^"]*"|'[^']*'|[^\s"'>]+?))*)\s*-->/gi;
const ATTRIBUTE = /(\w+)\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+))/g;
const VARIABLE = /(?<!\\)\$(?:\{(\w+)\}|(\w+))/g;
const COMPARISON = /^\s*["']?\$\{?(\w+)\}?["']?\s*(?:(!=|==?)\s*["']?([^"'/$&|]*?)["']?\s*)?$/;

/** Undefined if only the old server could tell: its own variables are in capitals, and it knew more operators. */
function evaluate(expression: string, values: Map<string, string>): boolean | undefined {
  const [, name, operator, other] = COMPARISON.exec(expression) ?? [];
  if (name === undefined) return undefined;
  const value = values.get(name);
  if (value === undefined && (!operator || name === name.toUpperCase())) return undefined;
  return operator ? ((value ?? "") === other) === (operator !== "!=") : value !== "";
}

/** Applies the directives, also inside attributes. `isUnsure` if a condition could not be tested, and was taken as true. */
export function applyVariables(page: string): { text: string; isUnsure: boolean } {
  const values = new Map<string, string>();
  /** The open `#if`s. Once one `isSettled`, its later branches are left out. */
  const open: { isShown: boolean; isSettled: boolean }[] = [];
  let [text, from, isUnsure] = ["", 0, false];
  for (const { 0: whole, 1: written = "", 2: rest = "", index } of page.matchAll(DIRECTIVE)) {
    const isShown = open.every((branch) => branch.isShown);
    if (isShown) text += page.slice(from, index);
    from = index + whole.length;
    const pairs = [...rest.matchAll(ATTRIBUTE)].map(([, name = "", ...value]) => [
      name.toLowerCase(),
      value.join(""),
    ]);
    const { var: name = "", value = "", expr = "" }: Record<string, string> = Object.fromEntries(pairs);
    const verb = written.toLowerCase();
    if (verb === "if") open.push({ isShown: false, isSettled: false });
    const branch = open.at(-1);
    if (verb === "endif") open.pop();
    else if (branch && /^(?:if|elif|else)$/.test(verb)) {
      const result = !branch.isSettled && (verb === "else" || evaluate(expr, values));
      branch.isShown = result ?? true;
      branch.isSettled ||= result === true;
      isUnsure ||= result === undefined;
    } else if (isShown && verb === "echo") {
      const shown = escapeHtml(values.get(name) ?? "").replace(/&amp;(?=#?\w+;)/g, "&");
      text += shown;
    } else if (isShown && verb === "set") {
      const expanded = value.replace(VARIABLE, (_, braced, bare) => values.get(braced ?? bare) ?? "");
      // The length is limited, since each `#echo` repeats the value.
      values.set(name, expanded.replaceAll("\\$", "$").slice(0, 300));
    }
  }
  // After an `#if` that is never closed, the rest of the page is kept.
  return { text: text + page.slice(from), isUnsure };
}
