import { attributeOf, type ChildNode, type Element, isElement, isText } from "../../../html/index.ts";
import { find, findAll, isHeading, lineOf, parentOf, remove } from "../elements.ts";
import type { Measure, Measurer } from "./text-stats.ts";
import { wordKey } from "./words.ts";

const STEP = /^(?:prev(?:ious)?|next|up|back|home|top|index|contents)(?:page|totop)?$/;
const STEP_LABEL = /^[\s,;|[\]]*(prev(?:ious)?|next|up)(?: (?:topic|page|chapter|section))?:?\s*$/i;

const isLink = (element: Element) => element.tagName === "a" && attributeOf(element, "href") !== undefined;

/** Whether this is a link such as Previous, Next or Top. */
export function isStep(element: Element): boolean {
  if (element.tagName !== "a") return false;
  const rel = element.attrs.some(({ name, value }) => name === "rel" && /^(?:prev|next|up)$/.test(value));
  return rel || STEP.test(wordKey(lineOf(element)));
}

function labelsIn(nodes: ChildNode[]): string[] {
  return nodes.flatMap((node) =>
    isText(node)
      ? (STEP_LABEL.exec(node.value)?.[1]?.toLowerCase() ?? [])
      : isElement(node) && !/^(?:code|tt|var|pre)$/.test(node.tagName)
        ? labelsIn(node.childNodes)
        : [],
  );
}

/** Whether a block names the page's neighbours, as in "Next: Bees, Up: Farm", and says little else. */
export function namesNeighbours(block: ChildNode[], size: Measure): boolean {
  return size.links >= 2 && size.own <= 12 && new Set(labelsIn(block)).size >= 2;
}

/** Whether a block is the row of letters by which an index leads to its parts. */
export function isAlphabet(block: ChildNode[], size: Measure): boolean {
  if (size.links < 4 || size.words > size.links + 4) return false;
  const links = block.filter(isElement).flatMap((node) => [node, ...findAll(node)].filter(isLink));
  return links.every((link) => attributeOf(link, "href")?.includes("#") && lineOf(link).length === 1);
}

/** Whether this is a page's own contents, or a line of them: links within the page, mostly to headings beside it. */
export function leadsToSections(element: Element): boolean {
  const parent = parentOf(element);
  if (!parent || !/^(?:a|[uod]l|menu|dir)$/.test(element.tagName)) return false;

  const links = isLink(element) ? [element] : findAll(element, isLink);
  if (links.length === 0 || links.some((link) => attributeOf(link, "href")?.[0] !== "#")) return false;
  const headings = new Set(findAll(parent, isHeading).map((each) => wordKey(lineOf(each))));
  return links.filter((link) => headings.has(wordKey(lineOf(link)))).length > links.length / 2;
}

/** Removes the bars that some generators repeat at each section of a page. Says whether there were any. */
export function removeInnerBars(root: Element, measure: Measurer): boolean {
  const bars = findAll(root, (element) => {
    const size = measure(element);
    if (size.links < 2 || size.words > 30 || size.headings > 0 || !/^(?:table|div|p)$/.test(element.tagName))
      return false;
    // An API's index may well list methods called next, previous and index.
    if (find(element, /^(?:li|dt|code|th)$/)) return false;
    const steps = findAll(element, isStep).length;
    return (steps >= 3 && size.words <= steps + 2) || (size.own <= 4 && namesNeighbours([element], size));
  });
  remove(bars);
  return bars.length > 0;
}
