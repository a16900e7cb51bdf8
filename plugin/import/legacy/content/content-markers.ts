import { type ChildNode, type Element, isComment, isElement } from "../../../html/index.ts";
import { removeFromTree, wrapInTag } from "../edit-tree.ts";
import { containsElement, findElements, firstElement } from "../elements.ts";
import type { BoilerplateClues } from "./classify-block.ts";
import { hasBoilerplateName, hasMainContentName, hasMainContentRole } from "./element-roles.ts";
import type { TextStatsLookup } from "./text-stats.ts";

const REGION_START = /^\s*(?:#|Instance)BeginEditable\b/;
const REGION_END = /^\s*(?:#|Instance)EndEditable\b/;

/** The editable regions of a page made from a Dreamweaver template, without those that hold a menu. */
export function dreamweaverRegions(body: Element, measure: TextStatsLookup): Element | undefined {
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
  // Table rows cannot be taken out of their table, and a small region is not the page's content.
  const rows = regions.flat().some((node) => /^t[rdh]$/.test(node.nodeName));
  if (heaviest === 0 || rows || measure(regions.flat()).weight < 0.4 * measure(body).weight) return undefined;
  const kept = regions.filter((region) => {
    const stats = measure(region);
    return stats.weight === heaviest || (stats.ownWords > 0 && stats.linkDensity < 0.6);
  });
  const boxes = kept.map((region) => wrapInTag("div", region));
  return wrapInTag("div", boxes);
}

/** The cell between a FrontPage page's shared borders. FrontPage puts a comment just before it. */
export function msFrontPageContentCell(body: Element): Element | undefined {
  return firstElement(body, (element) => {
    if (element.tagName !== "td") return false;
    const siblings = element.parentNode?.childNodes ?? [];
    const before = siblings.slice(0, siblings.indexOf(element)).findLast((n) => isElement(n) || isComment(n));
    return before !== undefined && isComment(before) && before.data.trim() === "msnavigation";
  });
}

/**
 * Removes FrontPage's navigation bars and page banners, which stand between `webbot` comments. A list of the
 * page's children is its table of contents, and stays.
 */
export function removeMsFrontPageBars(body: Element): void {
  for (const parent of [body, ...findElements(body, (element) => element.childNodes.some(isComment))]) {
    let bar: ChildNode[] | undefined;
    for (const node of parent.childNodes) {
      const bot = isComment(node) && /^\s*webbot\s+bot="?Navigation/i.test(node.data) ? node.data : "";
      if (/startspan/i.test(bot)) bar = /S-Type="?children/i.test(bot) ? undefined : [];
      else if (/endspan/i.test(bot)) removeFromTree(bar?.splice(0) ?? []);
      else bar?.push(node);
    }
  }
}

/** The `h2`s beside the `h1` that have text after them. They are content, even in an element called the header. */
function sectionsUnderHeadline(body: Element, measure: TextStatsLookup): Element[] {
  const box = firstElement(body, "h1")?.parentNode;
  if (!box || !isElement(box) || measure(box).links > 0) return [];
  const lastText = box.childNodes.findLastIndex((node) => measure(node).ownWords > 0);
  return box.childNodes.filter((node, at): node is Element => node.nodeName === "h2" && at < lastText);
}

/**
 * Finds the innermost element that is marked as the content, such as `<main>`, and really holds it. An id or class
 * like `content` is trusted only if almost none of the page's own text is outside the element.
 */
export function findMarkedMainContent(body: Element, clues: BoilerplateClues): Element | undefined {
  const { measure, hasTemplate } = clues;
  const marked = findElements(body, (element) => hasMainContentRole(element) || hasMainContentName(element));
  if (marked.length === 0) return undefined;
  const all = measure(body);
  const sections = sectionsUnderHeadline(body, measure);
  const ownWordsInBoilerplate = (parent: Element, content: Element): number =>
    parent.childNodes.filter(isElement).reduce((sum, child) => {
      if (child === content) return sum;
      const isOutside = hasBoilerplateName(child) && !firstElement(child, (each) => each === content);
      const isBoilerplate =
        child.tagName === "h1" || (isOutside && (!hasTemplate || measure(child).links > 0));
      return sum + (isBoilerplate ? measure(child).ownWords : ownWordsInBoilerplate(child, content));
    }, 0);
  return marked
    .filter((element) => {
      const stats = measure(element);
      // A table of contents has nothing but links in its `main`.
      const listing = hasMainContentRole(element) && stats.weight >= 0.3 * all.weight;
      return stats.words > 0 && (listing || stats.ownWords >= 0.3 * all.ownWords);
    })
    .findLast((element) => {
      const stats = measure(element);
      const outside = all.ownWords - stats.ownWords - ownWordsInBoilerplate(body, element);
      if (hasMainContentRole(element)) return outside <= stats.words - stats.sharedWords;
      if (stats.weight < 0.3 * all.weight || sections.some((each) => !containsElement(element, each)))
        return false;
      return outside <= (hasTemplate ? 3 : 30 + 0.05 * stats.ownWords);
    });
}
