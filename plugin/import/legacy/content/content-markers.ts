import { attributeOf, type ChildNode, type Element, isComment, isElement } from "../../../html/index.ts";
import { contains, find, findAll, remove, wrapIn } from "../elements.ts";
import { isDeclaredContent, isNamedChrome, isNamedContent } from "./element-roles.ts";
import type { Measurer } from "./text-stats.ts";

const REGION_START = /^\s*(?:#|Instance)BeginEditable\b/;
const REGION_END = /^\s*(?:#|Instance)EndEditable\b/;

/** The editable regions of a page made from a Dreamweaver template, without those that hold a menu. */
export function editableRegions(body: Element, measure: Measurer): Element | undefined {
  const regions: ChildNode[][] = [];
  let open: ChildNode[] | undefined;
  // Misnested tags can leave the two comments of a region at different depths.
  const visit = (node: ChildNode): void => {
    if (isComment(node) && REGION_START.test(node.data)) {
      open = [];
      regions.push(open);
    } else if (isComment(node) && REGION_END.test(node.data)) open = undefined;
    else if (open && !holdsEnd(node)) open.push(node);
    else if (isElement(node)) node.childNodes.forEach(visit);
  };
  const holdsEnd = (node: ChildNode): boolean =>
    isComment(node) ? REGION_END.test(node.data) : isElement(node) && node.childNodes.some(holdsEnd);
  body.childNodes.forEach(visit);
  const heaviest = regions.reduce((most, region) => Math.max(most, measure(region).weight), 0);
  // Rows cannot stand without their table, and a small region is not the page.
  const rows = regions.flat().some((node) => /^t[rdh]$/.test(node.nodeName));
  if (heaviest === 0 || rows || measure(regions.flat()).weight < 0.4 * measure(body).weight) return undefined;
  const kept = regions.filter((region) => {
    const size = measure(region);
    return size.weight === heaviest || (size.own > 0 && size.linkDensity < 0.6);
  });
  const boxes = kept.map((region) => wrapIn("div", region));
  return wrapIn("div", boxes);
}

/** The cell between a FrontPage page's shared borders. FrontPage puts a comment just before it. */
export function frontPageCell(body: Element): Element | undefined {
  return find(body, (element) => {
    if (element.tagName !== "td") return false;
    const siblings = element.parentNode?.childNodes ?? [];
    const before = siblings.slice(0, siblings.indexOf(element)).findLast((n) => isElement(n) || isComment(n));
    return before !== undefined && isComment(before) && before.data.trim() === "msnavigation";
  });
}

/** Removes what FrontPage's navigation bars and page banners wrote. */
export function removeFrontPageBars(body: Element): void {
  for (const parent of [body, ...findAll(body, (element) => element.childNodes.some(isComment))]) {
    let bar: ChildNode[] | undefined;
    for (const node of parent.childNodes) {
      const bot = isComment(node) && /^\s*webbot\s+bot="?Navigation/i.test(node.data) ? node.data : "";
      if (/startspan/i.test(bot)) bar = [];
      else if (/endspan/i.test(bot)) remove(bar?.splice(0) ?? []);
      else bar?.push(node);
    }
  }
}

/** The `h2`s beside the `h1` that have text after them. They are content, even in an element called the header. */
function sectionsUnderHeadline(body: Element, measure: Measurer): Element[] {
  const box = find(body, "h1")?.parentNode;
  if (!box || !isElement(box) || measure(box).links > 0) return [];
  const lastText = box.childNodes.findLastIndex((node) => measure(node).own > 0);
  return box.childNodes.filter((node, at): node is Element => node.nodeName === "h2" && at < lastText);
}

/**
 * The innermost element that is marked as the content and really holds it. A mere name, such as
 * `content`, is believed only when next to nothing of the page's own text is outside it.
 */
export function markedContent(body: Element, measure: Measurer, family: number): Element | undefined {
  const marked = findAll(body, (element) => isDeclaredContent(element) || isNamedContent(element));
  if (marked.length === 0) return undefined;
  const all = measure(body);
  const sections = sectionsUnderHeadline(body, measure);
  const ownInChrome = (parent: Element, content: Element): number =>
    parent.childNodes.filter(isElement).reduce((sum, child) => {
      if (child === content) return sum;
      const isOutside = isNamedChrome(child) && !find(child, (each) => each === content);
      const isBoilerplate =
        child.tagName === "h1" || (isOutside && (family === 1 || measure(child).links > 0));
      return sum + (isBoilerplate ? measure(child).own : ownInChrome(child, content));
    }, 0);
  return marked
    .filter((element) => {
      const size = measure(element);
      // A page of contents has nothing but links in its `main`.
      const listing = isDeclaredContent(element) && size.weight >= 0.3 * all.weight;
      return size.words > 0 && (listing || size.own >= 0.3 * all.own);
    })
    .findLast((element) => {
      const size = measure(element);
      const outside = all.own - size.own - ownInChrome(body, element);
      if (isDeclaredContent(element)) return outside <= size.words - size.shared;
      if (size.weight < 0.3 * all.weight || sections.some((each) => !contains(element, each))) return false;
      return outside <= (family === 1 ? 30 + 0.05 * size.own : 3);
    });
}

/** A short description of an element, for the report. */
export function describe(element: Element): string {
  const id = attributeOf(element, "id");
  const [name] = attributeOf(element, "class")?.trim().split(/\s+/) ?? [];
  return element.tagName + (id ? `#${id}` : name ? `.${name}` : "");
}
