// Word gives a list as paragraphs that start with a typed marker. Word on the web gives each item a list of its own, and
// Google Docs puts a sublist beside its item. All of them say the level, from which the list is built again.

/** One way to read an item's marker. `type` is as in `<ol type>`, or "" for a bullet. */
type Numbering = { type: string; number: number };
interface Item {
  level: number;
  /** More than one where the marker is ambiguous: "i." may be a Roman 1, or follow "h.". */
  readings: Numbering[];
}
type OpenList = Numbering & { level: number; element: Element };

const BULLET: Numbering[] = [{ type: "", number: 0 }];
const WORD_MARKER = '[style*="mso-list:Ignore" i]';
const ROMAN: Record<string, number> = { i: 1, v: 5, x: 10, l: 50, c: 100 };
const CSS_TYPES: Record<string, string> = {
  "lower-alpha": "a",
  "lower-latin": "a",
  "upper-alpha": "A",
  "upper-latin": "A",
  "lower-roman": "i",
  "upper-roman": "I",
};

function romanNumber(letters: string): number {
  const values = [...letters].map((letter) => ROMAN[letter] ?? Number.NaN);
  return values.reduce((sum, value, at) => sum + (value < (values[at + 1] ?? 0) ? -value : value), 0);
}

/** Bullets are letters of a symbol font, such as "o" or "v", so letters count only with a full stop or a bracket. */
function readMarker(marker: string): Numbering[] {
  const digits = /(\d+)\D*$/.exec(marker)?.[1];
  if (digits) return [{ type: "1", number: Number(digits) }];
  const letters = /([a-z]+)[.)]$/i.exec(marker)?.[1];
  if (!letters) return /[\p{L}\p{N}][.)、．]$/u.test(marker) ? [{ type: "1", number: Number.NaN }] : BULLET;
  const lower = letters.toLowerCase();
  const [alphaType, romanType] = letters === lower ? ["a", "i"] : ["A", "I"];
  const alpha = { type: alphaType, number: (lower.length - 1) * 26 + lower.charCodeAt(0) - 96 };
  const roman = { type: romanType, number: romanNumber(lower) };
  if (Number.isNaN(roman.number)) return [alpha];
  return lower === "i" || lower.length > 1 ? [roman, alpha] : [alpha, roman];
}

function wordItem(paragraph: Element): Item | undefined {
  const marker = paragraph.querySelector(WORD_MARKER);
  const level = /mso-list:\s*l\d+\s+level(\d+)/i.exec(paragraph.getAttribute("style") ?? "")?.[1];
  if (!marker && !level) return undefined;
  marker?.remove();
  // The built-in list styles have their level in their name.
  const named = /^MsoList(?:Bullet|Number)(\d)/.exec(paragraph.className)?.[1];
  return { level: Number(level ?? named ?? 1), readings: readMarker(marker?.textContent.trim() ?? "") };
}

function levelledItem(item: HTMLElement): Item | undefined {
  const [level, list] = [
    Number(item.getAttribute("aria-level") ?? item.dataset.ariaLevel),
    item.parentElement,
  ];
  if (!level || !list) return undefined;
  if (list.localName !== "ol") return { level, readings: BULLET };
  const index = [...list.children].filter(({ localName }) => localName === "li").indexOf(item);
  const type = CSS_TYPES[item.style.listStyleType || list.style.listStyleType] ?? "1";
  // Without a start, the item goes on from the one before it.
  return { level, readings: [{ type, number: Number(list.getAttribute("start") ?? Number.NaN) + index }] };
}

/** The items in the document's order, in runs that have nothing else between them. */
function findRuns(root: Element): [Element, Item][][] {
  const runs: [Element, Item][][] = [[]];
  const visit = (node: Node, isInItem: boolean): void => {
    const element = node instanceof HTMLElement ? node : undefined;
    const item = element?.matches("li") ? levelledItem(element) : element?.matches("p") && wordItem(element);
    const isBreak = element ? element.matches("br, hr, img, td, th, li") : node.nodeValue?.trim();
    if (element && item) runs.at(-1)?.push([element, item]);
    else if (isBreak && !isInItem) runs.push([]);
    for (const child of [...node.childNodes]) visit(child, isInItem || !!item);
    if (element?.matches("td, th") && !isInItem) runs.push([]);
  };
  visit(root, false);
  return runs;
}

function newList(doc: Document, { type, number }: Numbering, level: number): OpenList {
  const element = doc.createElement(type ? "ol" : "ul");
  if (type && type !== "1") element.setAttribute("type", type);
  if (type && number > 1) element.setAttribute("start", String(number));
  return { type, level, element, number: Number.isNaN(number) ? 0 : number - 1 };
}

function buildLists(doc: Document, run: [Element, Item][]): Element[] {
  const [lists, open]: [Element[], OpenList[]] = [[], []];
  for (const [source, { level, readings }] of run) {
    while ((open.at(-1)?.level ?? 0) > level) open.pop();
    let list = open.at(-1)?.level === level ? open.pop() : undefined;
    const follows = ({ type, number }: Numbering): boolean =>
      type === list?.type && (!type || Number.isNaN(number) || number === list.number + 1);
    if (!list || !readings.some(follows)) {
      list = newList(doc, readings[0] as Numbering, level);
      const parentItem = open.at(-1)?.element.lastElementChild;
      if (parentItem) parentItem.append(list.element);
      else lists.push(list.element);
    }
    list.number++;
    open.push(list);
    list.element.appendChild(doc.createElement("li")).append(...source.childNodes);
    source.remove();
  }
  return lists;
}

export function rebuildLists(root: Element): void {
  for (const run of findRuns(root)) {
    let first = run[0]?.[0];
    if (!first) continue;
    while (first.parentElement?.matches("ul, ol")) first = first.parentElement;
    const place = root.ownerDocument.createTextNode("");
    first.before(place);
    place.replaceWith(...buildLists(root.ownerDocument, run));
  }
  for (const list of [...root.querySelectorAll("ul, ol")].reverse())
    if (list.childElementCount === 0 && list.textContent.trim() === "") list.remove();
}
