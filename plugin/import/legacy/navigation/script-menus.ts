/** Finds menus in scripts, without running them. */
import { attributeOf, type Element, escapeHtml } from "../../../html/index.ts";
import { findElements, hrefOf } from "../elements.ts";

const STRING = String.raw`"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'`;
/** A function's name, or a call or array that starts with two strings, perhaps on an object. */
const STATEMENT = new RegExp(
  String.raw`\bfunction\s+(\w+)|(?:\b(\w+)\.\w+\s*)?[([]\s*(${STRING})\s*,\s*(${STRING})`,
  "g",
);
const PAGE_URL = /(?:^|['"])([^'"\s<>]+\.(?:s?html?|php|aspx?)(?:[?#][^'"\s]*)?)(?:['"]|$)/i;
const MAX_LENGTH = 200_000;

const unquoted = (literal: string) =>
  literal.slice(1, -1).replace(/\\(.)/g, (_, char) => (/[nrt]/.test(char) ? " " : char));

/** A whole page name in a handler, as in `location.href='a.htm'` or `MM_goToURL('parent','a.htm')`. */
const PAGE_IN_HANDLER = /(?<!\+\s*)['"]([^'"<>]+\.(?:s?html?|php|aspx?)(?:[?#][^'"]*)?)['"](?!\s*\+)/i;

/** Where a link leads, or a button or cell that opens a page when it is clicked. */
export function targetOfButton(element: Element): string | undefined {
  const href = hrefOf(element);
  if (href !== undefined && !/^\s*(?:#?$|javascript:)/i.test(href)) return href;
  const clicked = href === undefined ? [element] : [element, ...findElements(element)];
  const opened = clicked
    .map((each) => PAGE_IN_HANDLER.exec(attributeOf(each, "onclick") ?? "")?.[1])
    .find(Boolean);
  const holdsLinks = href === undefined && opened && findElements(element, "a").length > 0;
  return (!holdsLinks && opened) || href;
}

export interface ScriptLink {
  label: string;
  href: string;
  /** The object or the function that it belongs to. A button that opens the menu names it in a handler. */
  owner: string;
}

/** The entries of drop-down menus that editors write as calls, such as `menu1.addItem("Board", "board.htm")`. */
export function linksInScript(script: string): ScriptLink[] {
  if (script.length > MAX_LENGTH || !/\.(?:s?html?|php|aspx?)\b/i.test(script)) return [];
  let lastFunction = "";
  return [...script.matchAll(STATEMENT)].flatMap(([, name, object, first = "", second = ""]) => {
    if (name) lastFunction = name;
    const [label, href] = [unquoted(first), PAGE_URL.exec(unquoted(second))?.[1]];
    const isLabel = /^[^<>_/]{1,60}$/.test(label) && !PAGE_URL.test(label);
    return href && isLabel ? { label, href, owner: object ?? lastFunction } : [];
  });
}

/** The markup that a script writes into the page, as far as it is spelled out, and its drop-down entries. */
export function markupOfScript(script: string): string {
  if (script.length > MAX_LENGTH) return "";
  const calls = script.matchAll(
    new RegExp(String.raw`document\.write(?:ln)?\s*\(((?:\s*(?:${STRING})\s*\+?)+)\)`, "g"),
  );
  const written = [...calls].flatMap(([, strings = ""]) => strings.match(new RegExp(STRING, "g")) ?? []);
  const links = linksInScript(script).map(
    ({ label, href }) => `<a href="${escapeHtml(href)}">${escapeHtml(label)}</a><br>`,
  );
  return written.map(unquoted).join("") + links.join("");
}
