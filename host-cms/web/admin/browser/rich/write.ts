import { escapeAttribute, escapeText } from "entities/escape";
import type { Mark, Node } from "prosemirror-model";
import { attributeOf, type Origin, originOf } from "./origins.ts";
import { schema } from "./schema.ts";

const { nodes, marks } = schema;
/** Elements whose text usually stands in no paragraph. */
const TIGHT = /^(?:li|td|th|caption|figcaption|dt|dd|summary)$/;

type Changes = Record<string, string | null>;

class Writer {
  readonly #used = new Set<Origin>();

  blocks(parent: Node, tag: string): string {
    const written = parent.children.filter((node) => !isBlank(node));
    let text = "";
    for (const [index, node] of written.entries()) {
      const [before, after] = [written[index - 1], written[index + 1]];
      const typed = originOf(node);
      const inPlace =
        typed !== undefined &&
        typed.previous === (before && originOf(before)) &&
        (index === 0 || !!typed.previous);
      const bare = isBare(node, tag) && ![before, after].some((other) => other && crowds(other));
      if (inPlace && !this.#used.has(typed)) text += typed.gap ?? "";
      else if (index > 0) text += typed?.gap || "\n";
      // An end tag that the source left out must be written if a different block now follows.
      const mustClose = after !== undefined && originOf(after)?.previous !== typed;
      text += this.#block(node, bare, mustClose);
    }
    return text;
  }

  #block(node: Node, bare: boolean, mustClose: boolean): string {
    if (node.type === nodes.keptBlock) return node.attrs.source;
    const typed = originOf(node);
    const tag = bare ? "" : node.attrs.tag;
    const isUnclosed = tag !== "" && !node.isLeaf && !typed?.close.toLowerCase().includes(`</${tag}`);
    const { open, close, asTyped } = this.#tags(typed, tag);
    const ending = asTyped && isUnclosed && mustClose ? `</${tag}>` : "";
    if (asTyped && typed?.node?.eq(node)) return typed.source + ending;
    if (node.isLeaf) return open;
    if (node.type === nodes.listing) {
      const lead = node.textContent.startsWith("\n") && /<pre[^<]*>$/i.test(open) ? "\n" : "";
      return open + lead + escapeText(node.textContent) + close + ending;
    }
    return open + (node.isTextblock ? this.#inline(node.children) : this.blocks(node, tag)) + close + ending;
  }

  /** The original tags if they still apply, or else new ones that keep the other attributes. */
  #tags(typed: Origin | undefined, tag: string, changes: Changes = {}) {
    // Where a split or a copy has made two of one element, only the first keeps its id.
    const wanted = typed && this.#used.has(typed) ? { ...changes, id: null } : changes;
    if (typed) this.#used.add(typed);
    const same = Object.entries(wanted).every(
      ([name, value]) => (attributeOf(typed, name) ?? null) === value,
    );
    if (typed?.tag === tag && same) return { ...typed, asTyped: true };
    if (tag === "") return { open: "", close: "", asTyped: false };
    const values = {
      ...Object.fromEntries(typed?.attributes.map(({ name, value }) => [name, value]) ?? []),
      ...wanted,
    };
    const attributes = Object.entries(values).map(([name, value]) =>
      value === null ? "" : ` ${name}="${escapeAttribute(value)}"`,
    );
    return { open: `<${tag}${attributes.join("")}>`, close: `</${tag}>`, asTyped: false };
  }

  #leaf(node: Node): string {
    const { source, src, alt } = node.attrs;
    if (node.type === nodes.keptInline) return source;
    if (node.type === nodes.image) return this.#tags(originOf(node), "img", { src, alt }).open;
    if (node.text === undefined) return this.#tags(originOf(node), "br").open;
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
        const typed = originOf(mark);
        const changes: Changes = mark.type === marks.a ? { href: mark.attrs.href } : {};
        const { open, close } = this.#tags(typed, typed?.tag ?? mark.type.name, changes);
        text += open + this.#inline(content.slice(at, end), [...around, mark]) + close;
      } else text += this.#leaf(node);
      at = outer?.end ?? at + 1;
    }
    return text;
  }
}

function endOf(mark: Mark, content: readonly Node[], start: number): number {
  let end = start;
  while (mark.isInSet(content[end]?.marks ?? [])) end++;
  return end;
}

/** An empty paragraph is only a place for the cursor, and is not written unless the source had it. */
function isBlank(node: Node): boolean {
  return node.type === nodes.paragraph && node.childCount === 0 && !originOf(node)?.node?.eq(node);
}

/** Whether a paragraph is written without `<p>` tags, as the text of a list item usually is. */
function isBare(node: Node, parent: string): boolean {
  const typed = originOf(node);
  if (node.type !== nodes.paragraph || typed?.tag) return false;
  return TIGHT.test(parent) || typed?.parent === parent;
}

/** Two paragraphs without tags would run together. */
function crowds(neighbour: Node): boolean {
  return neighbour.type === nodes.paragraph && !originOf(neighbour)?.tag;
}

/** The editor's document as HTML. Parts that were not edited keep their exact source text. */
export function write(doc: Node): string {
  return new Writer().blocks(doc, "") + (originOf(doc)?.close ?? "");
}
