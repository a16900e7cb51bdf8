/** Finds a page's dates in its text and its path, for pages whose `meta` elements give none. */
import { createRequire } from "node:module";
import type { Locale, Month } from "date-fns";
import { isoTimestamp } from "../../../core/index.ts";
import { parseDate, percentDecodeFully } from "../../../format/index.ts";
import {
  attributeOf,
  BLOCK_TAGS,
  type ChildNode,
  type Element,
  isElement,
  isText,
} from "../../../html/index.ts";
import { undefinedIfThrows } from "../../read-errors.ts";
import { firstElement, hrefOf, INVISIBLE_TAGS, isHeading, parentElementOf } from "../elements.ts";

/** A date that a page shows. One that is `alone` on its line has nothing that says what it is the date of. */
export interface ShownDate {
  text: string;
  role: "created" | "modified" | "alone";
  element: Element;
  /** Where the heading above it links to. In a list of posts, that is the page whose date it is. */
  headingLink?: string;
}

const YEAR = String.raw`(?:19[89]\d|20\d\d)`;
const MONTH = String.raw`\p{L}{3,}\.?`;
const DAY = String.raw`\d\d?(?:st|nd|rd|th|er|º|\.)?`;
const SPELLINGS = [
  String.raw`${YEAR}[-/.]\d\d?[-/.]\d\d?`,
  String.raw`\d\d?[-/.] ?\d\d?[-/.] ?${YEAR}`,
  `${DAY}[ -](?:de |of )?${MONTH},?[ -](?:de )?${YEAR}`,
  `${MONTH} ${DAY},? (?:AD )?${YEAR}`,
  String.raw`${YEAR} ?[年년] ?\d\d? ?[月월] ?\d\d? ?[日일]`,
];
const DATE = new RegExp(String.raw`(?<![\p{L}\d])(?:${SPELLINGS.join("|")})(?!\d)`, "gu");
const MODIFIED_LABEL =
  /\b(?:updated?|modified|revised|last (?:change|edit|revision)\w*|stand:|aktuali[sz]|geändert|änderung|mise? à jour|modifi[éc]|actualiza|atualiza|aggiorna|bijgewerkt|gewijzigd|uppdatera|opdater|oppdater|päivitetty)|обновл|更新/i;
const CREATED_LABEL =
  /\b(?:posted|published|submitted|written|created|veröffentlicht|erstellt|geschrieben|verfasst|publi[éc]|posté|pubblicat|escrito|scritto|geplaatst|gepubliceerd|opublikowan|dodano|objavljen)|^(?:date|datum|fecha|data) ?:|опубликов|投稿/i;
const CREATED_NAME = /(?:^|[\s_-])(?:published|pubdate|submitted|posted|byline|dateline|date)(?:$|[\s_-])/i;
const MODIFIED_NAME = /updated|modified/i;
/** Parts of a page whose dates are those of other things. */
const OTHERS_NAME =
  /(?:^|\s)(?:comments?(?:-?list|-body|-meta\w*)?|sidebar|widget\S*|related\S*|event\S*|calendar)(?:$|\s)/i;
const PATH_DATE = new RegExp(
  String.raw`(?:^|[/_-])(${YEAR})(?:([/_-]?)(\d\d)\2(\d\d)(?!\d)|/(\d\d)/(?!index\.|page/))`,
);
const MAX_LINE = 120;

const namesOf = (element: Element) =>
  `${attributeOf(element, "class") ?? ""} ${attributeOf(element, "id") ?? ""}`;

function roleByName(element: Element): ShownDate["role"] | undefined {
  const names = [element, parentElementOf(element)].map((each) => (each ? namesOf(each) : ""));
  if (MODIFIED_NAME.test(names[0] ?? "") && !/published/.test(names[0] ?? "")) return "modified";
  return names.some((each) => CREATED_NAME.test(each)) ? "created" : undefined;
}

function datesInLine(line: string, element: Element): ShownDate[] {
  let from = 0;
  return [...line.matchAll(DATE)].flatMap(({ 0: text, index }) => {
    const before = line.slice(from, index);
    from = index + text.length;
    // A label is a few words. In a sentence, "published" is about something else.
    const label = before.split(" ").length <= 8 ? before : "";
    const named = MODIFIED_LABEL.test(label)
      ? "modified"
      : CREATED_LABEL.test(label)
        ? "created"
        : roleByName(element);
    const isAlone =
      /^(?:\p{L}+, )?$/u.test(line.replace(text, "")) && !/^(?:td|th|li|dt)$/.test(element.tagName);
    const role = named ?? (isAlone ? "alone" : undefined);
    return role ? { text, role, element } : [];
  });
}

/** Call this before the boilerplate is removed, since bylines and footers go with it. */
export function datesShownIn(body: Element): ShownDate[] {
  const found: ShownDate[] = [];
  let line = "";
  let holder: Element | undefined;
  let headingLink: string | undefined;
  const endLine = () => {
    const text = holder && line.replace(/\s+/g, " ").trim();
    if (holder && text && text.length <= MAX_LINE)
      found.push(...datesInLine(text, holder).map((date) => ({ ...date, headingLink })));
    [line, holder] = ["", undefined];
  };
  const visit = (node: ChildNode, parent: Element): void => {
    if (isText(node)) {
      line += node.value;
      if (/(?:19|20)\d\d/.test(node.value)) holder ??= parent;
    }
    if (
      !isElement(node) ||
      INVISIBLE_TAGS.has(node.tagName) ||
      /^(?:pre|aside|blockquote)$/.test(node.tagName)
    )
      return;
    if (node.attrs.length > 0 && OTHERS_NAME.test(namesOf(node))) return;
    const exact = node.tagName === "time" && attributeOf(node, "datetime");
    if (exact)
      return void found.push({ text: exact, role: roleByName(node) ?? "alone", element: node, headingLink });
    const breaksLine = BLOCK_TAGS.has(node.tagName) || node.tagName === "br";
    if (breaksLine) endLine();
    if (isHeading(node)) {
      const link = node.tagName === "h1" ? undefined : firstElement(node, "a");
      headingLink = link && hrefOf(link);
    }
    for (const child of node.childNodes) visit(child, node);
    if (breaksLine) endLine();
  };
  for (const child of body.childNodes) visit(child, body);
  endLine();
  return found;
}

/** For a month's name that `parseDate` cannot settle: "listopad" is October in Croatian and November in Polish. */
function parseInLanguage(text: string, language: string): string {
  const require = createRequire(import.meta.url);
  const code = /^[a-z]{2}/.exec(language.toLowerCase())?.[0] ?? "";
  const { localize }: Locale = require(`date-fns/locale/${code}`)[code];
  const [, day, name = "", year] = /^(\d+)\W+(\p{L}+)\W+(\d+)$/u.exec(text.toLowerCase()) ?? [];
  // The name beside a day is often an inflected one, which starts like the plain one.
  const names = Array.from({ length: 12 }, (_, month) => localize.month(month as Month, { width: "wide" }));
  const month = names.findIndex((each) =>
    name.startsWith(each.toLowerCase().slice(0, Math.max(4, each.length - 2))),
  );
  return parseDate(`${year}-${month + 1}-${day}`);
}

function dateInPath(path: string): string | undefined {
  const [, year, , month, day, monthAlone] = PATH_DATE.exec(path) ?? [];
  return year && undefinedIfThrows(() => parseDate(`${year}-${month ?? monthAlone}-${day ?? "01"}`));
}

/** Whether a link may lead to the page at `path` itself, as the headline of a post often does. */
function mayLeadTo(link: string, path: string): boolean {
  const name = percentDecodeFully(link)
    .replace(/#.*|(?:\/?index)?\.html?(?:#.*)?$/, "")
    .split("/")
    .findLast(Boolean);
  return !name || name.startsWith(".") || path.includes(name);
}

/** The page's own dates. A page that shows several of one kind is a list, so they are not its own. */
export function chooseDates(shown: ShownDate[], path: string, language = "") {
  const only = (role: ShownDate["role"]): string | undefined => {
    const own = shown.filter((each) => each.role === role && mayLeadTo(each.headingLink ?? "", path));
    const dates = own.map(
      ({ text }) =>
        undefinedIfThrows(() => parseDate(text.replace("AD ", ""))) ??
        undefinedIfThrows(() => parseInLanguage(text, language)),
    );
    const [first] = dates;
    return first &&
      first <= isoTimestamp() &&
      dates.every((date) => date?.slice(0, 10) === first.slice(0, 10))
      ? first
      : undefined;
  };
  const modified = only("modified");
  const created =
    only("created") ??
    dateInPath(path) ??
    (shown.every(({ role }) => role === "alone") ? only("alone") : undefined) ??
    modified;
  return created ? { created, modified: modified && modified > created ? modified : created } : undefined;
}
