// Which nestings are simple: those that HTML's parser is sure to leave as they are written.
import { isBlank } from "./text.ts";
import { type ChildNode, isElement, isText, NS, wordSet } from "./tree.ts";

const INLINE =
  wordSet(`a abbr b bdi bdo big br cite code del dfn em font i img ins kbd mark q s samp small span
  strike strong sub sup time tt u var wbr`);
const TEXT_BLOCKS = wordSet("p h1 h2 h3 h4 h5 h6 pre dt summary");
const CONTAINERS = wordSet(`article aside blockquote center details div dl figcaption figure footer header hr
  main nav ol section table ul`);
/** Elements that belong in certain parents only. */
const REQUIRED_PARENTS = new Map(
  Object.entries({
    li: wordSet("ul ol"),
    dt: wordSet("dl"),
    dd: wordSet("dl"),
    caption: wordSet("table"),
    thead: wordSet("table"),
    tbody: wordSet("table"),
    tfoot: wordSet("table"),
    tr: wordSet("thead tbody tfoot"),
    td: wordSet("tr"),
    th: wordSet("tr"),
  }),
);
/** The parts of a table that hold other parts, and no content. */
export const TABLE_STRUCTURE_TAGS = wordSet("table colgroup thead tbody tfoot tr");

/** Whether the parser leaves `child` inside `parent`, closing and moving nothing. False for any rare element. */
function staysInside(parent: string, child: string): boolean {
  if (INLINE.has(child)) return !TABLE_STRUCTURE_TAGS.has(parent);
  const parents = REQUIRED_PARENTS.get(child);
  if (parents) return parents.has(parent);
  if (!TEXT_BLOCKS.has(child) && !CONTAINERS.has(child)) return false;
  return !INLINE.has(parent) && !TEXT_BLOCKS.has(parent) && !TABLE_STRUCTURE_TAGS.has(parent);
}

/** The parser moves any text but white space out of a table's structure. */
export function mayHoldText(parent: string, text: string): boolean {
  return !TABLE_STRUCTURE_TAGS.has(parent) || isBlank(text);
}

/** The parser forgets the oldest of four equal open tags such as `<b>`, and may then mismatch their end tags. */
const MAX_INLINE_DEPTH = 4;

/** Whether `child` may open inside these elements, outermost first, with no repair by HTML's parser. */
export function opensWithoutRepair(ancestors: readonly string[], child: string): boolean {
  if (!staysInside(ancestors.at(-1) ?? "div", child)) return false;
  if (child === "a" && ancestors.includes("a")) return false;
  return !INLINE.has(ancestors.at(-MAX_INLINE_DEPTH) ?? "");
}

/** Whether these nodes are sure to come back the same from being serialised and parsed. */
export function isNestingStable(nodes: readonly ChildNode[], ancestors: string[] = []): boolean {
  const parent = ancestors.at(-1) ?? "div";
  for (const node of nodes) {
    if (isElement(node)) {
      if (node.namespaceURI !== NS.HTML || !opensWithoutRepair(ancestors, node.tagName)) return false;
      ancestors.push(node.tagName);
      if (!isNestingStable(node.childNodes, ancestors)) return false;
      ancestors.pop();
    } else if (isText(node)) {
      if (!mayHoldText(parent, node.value)) return false;
    } else if (parent === "pre") {
      // This may be the empty comment that `toPolyglot` puts at the start of `pre`, which the next pass removes.
      return false;
    }
  }
  return true;
}
