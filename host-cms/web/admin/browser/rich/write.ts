import { escapeText } from "entities/escape";
import type { Mark, Node } from "prosemirror-model";
import { codeBlockTags, originalLanguage } from "./code-language.ts";
import {
  type AttributeChanges,
  type OriginalMarkup,
  originalAttribute,
  originalMarkup,
  startTag,
} from "./original-markup.ts";
import { editorSchema } from "./schema.ts";
import { splitTableSections } from "./table-sections.ts";

const { nodes, marks } = editorSchema;
/** Elements whose text usually stands in no paragraph. */
const BARE_TEXT_PARENTS = /^(?:li|td|th|caption|figure|figcaption|dt|dd|summary)$/;

class HtmlWriter {
  readonly #used = new Set<OriginalMarkup>();

  blocks(parent: Node, tag: string): string {
    const children = parent.type === nodes.table ? splitTableSections(parent) : parent.children;
    const written = children.filter((node) => !isBlank(node));
    // A new row is written on one line.
    const separator =
      parent.type === nodes.row && !written.some((node) => originalMarkup(node)?.gap) ? "" : "\n";
    let text = "";
    for (const [index, node] of written.entries()) {
      const [before, after] = [written[index - 1], written[index + 1]];
      const original = originalMarkup(node);
      const inPlace =
        original !== undefined &&
        original.previous === (before && originalMarkup(before)) &&
        (index === 0 || !!original.previous);
      const bare = isBare(node, tag) && ![before, after].some((other) => other && isUntaggedParagraph(other));
      if (inPlace && !this.#used.has(original)) text += original.gap ?? "";
      else if (index > 0) text += original?.gap || separator;
      else if (node.type === nodes.row) text += original?.gap ?? "";
      // An end tag that the source left out must be written if a different block now follows.
      const mustClose = after !== undefined && originalMarkup(after)?.previous !== original;
      text += this.#block(node, bare, mustClose);
    }
    return text;
  }

  #block(node: Node, bare: boolean, mustClose: boolean): string {
    if (node.type === nodes.keptBlock) return node.attrs.source;
    const original = originalMarkup(node);
    const tag = bare ? "" : (node.type.spec.cellTag ?? node.attrs.tag);
    const isUnclosed = tag !== "" && !node.isLeaf && !original?.close.toLowerCase().includes(`</${tag}`);
    const isCopy = original !== undefined && this.#used.has(original);
    const { open, close, asTyped } = this.#tags(original, tag, changedAttributes(node));
    const ending = asTyped && isUnclosed && mustClose ? `</${tag}>` : "";
    if (asTyped && original?.node?.eq(node)) return original.source + ending;
    if (node.isLeaf) return open;
    if (node.type === nodes.codeBlock) {
      const { language } = node.attrs;
      const isSame = asTyped && language === originalLanguage(original);
      const tags = isSame ? { open, close: close + ending } : codeBlockTags(original, language, isCopy);
      const lead = node.textContent.startsWith("\n") && /<pre[^<]*>$/i.test(tags.open) ? "\n" : "";
      return tags.open + lead + escapeText(node.textContent) + tags.close;
    }
    const edge = !original && (node.type === nodes.table || node.type === nodes.grid) ? "\n" : "";
    const inner = node.isTextblock ? this.#inline(node.children) : this.blocks(node, tag);
    return open + edge + inner + edge + close + ending;
  }

  /** The original tags if they still apply, or else new ones that keep the other attributes. */
  #tags(original: OriginalMarkup | undefined, tag: string, changes: AttributeChanges = {}) {
    // Where a split or a copy has made two of one element, only the first keeps its id.
    const wanted = original && this.#used.has(original) ? { ...changes, id: null } : changes;
    if (original) this.#used.add(original);
    const same = Object.entries(wanted).every(
      ([name, value]) => (originalAttribute(original, name) ?? null) === value,
    );
    if (original?.tag === tag && same) return { ...original, asTyped: true };
    if (tag === "") return { open: "", close: "", asTyped: false };
    return { open: startTag(tag, original?.attributes, wanted), close: `</${tag}>`, asTyped: false };
  }

  #leaf(node: Node): string {
    if (node.type === nodes.keptInline) return node.attrs.source;
    if (node.type === nodes.image)
      return this.#tags(originalMarkup(node), "img", changedAttributes(node)).open;
    if (node.text === undefined) return this.#tags(originalMarkup(node), "br").open;
    const spelling = marks.spelling.isInSet(node.marks)?.attrs;
    return spelling?.text === node.text ? spelling.source : escapeText(node.text);
  }

  /** Marks are unordered, so the longest one is written outermost. In a tie, the first in the source is. */
  #inline(content: readonly Node[], around: Mark[] = []): string {
    let text = "";
    for (let at = 0, node = content[0]; node; node = content[at]) {
      const [outer] = node.marks
        .filter((mark) => mark.type !== marks.spelling && !mark.isInSet(around))
        .map((mark) => ({ mark, end: endOf(mark, content, at), rank: mark.attrs.origin ?? Number.MAX_VALUE }))
        .sort((one, other) => other.end - one.end || one.rank - other.rank);
      if (outer) {
        const { mark, end } = outer;
        const original = originalMarkup(mark);
        const changes: AttributeChanges = mark.type === marks.a ? { href: mark.attrs.href } : {};
        const { open, close } = this.#tags(original, original?.tag ?? mark.type.name, changes);
        text += open + this.#inline(content.slice(at, end), [...around, mark]) + close;
      } else text += this.#leaf(node);
      at = outer?.end ?? at + 1;
    }
    return text;
  }
}

/** The attributes that the editor models, where they may differ from the source. Null removes one. */
function changedAttributes(node: Node): AttributeChanges {
  const original = originalMarkup(node);
  if (node.type === nodes.image) {
    const { src, alt } = node.attrs;
    // These describe the old picture, and a browser would go on showing it.
    const outdated = src !== originalAttribute(original, "src") && {
      srcset: null,
      sizes: null,
      height: null,
    };
    return { src, alt, ...outdated };
  }
  const changes: AttributeChanges = {};
  for (const name of ["colspan", "rowspan"]) {
    const span = node.attrs[name];
    if (span && span !== original?.node?.attrs[name]) changes[name] = span === 1 ? null : String(span);
  }
  for (const name of ["start", "type"]) if (node.attrs[name]) changes[name] = node.attrs[name];
  return changes;
}

function endOf(mark: Mark, content: readonly Node[], start: number): number {
  let end = start;
  while (mark.isInSet(content[end]?.marks ?? [])) end++;
  return end;
}

/** An empty paragraph or figure is only a place for the cursor, and is not written unless the source had it. */
function isBlank(node: Node): boolean {
  const isEmpty = /^fig/.test(node.attrs.tag)
    ? node.children.every(isBlank)
    : node.type === nodes.paragraph && node.childCount === 0;
  return isEmpty && !originalMarkup(node)?.node?.eq(node);
}

/** Whether a paragraph is written without `<p>` tags, as the text of a list item usually is. */
function isBare(node: Node, parent: string): boolean {
  const original = originalMarkup(node);
  if (node.type !== nodes.paragraph || original?.tag) return false;
  return BARE_TEXT_PARENTS.test(parent) || original?.parent === parent;
}

/** Two paragraphs without tags would run together. */
function isUntaggedParagraph(neighbour: Node): boolean {
  return neighbour.type === nodes.paragraph && !originalMarkup(neighbour)?.tag;
}

/** The editor's document as HTML. Parts that were not edited keep their exact source text. */
export function writeEditorDocument(doc: Node): string {
  return new HtmlWriter().blocks(doc, "") + (originalMarkup(doc)?.close ?? "");
}
