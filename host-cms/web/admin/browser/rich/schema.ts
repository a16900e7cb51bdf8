import {
  type DOMOutputSpec,
  type Mark,
  type MarkSpec,
  type Node,
  type NodeSpec,
  Schema,
} from "prosemirror-model";
import {
  fromOriginalMarkupRef,
  originalAttribute,
  originalMarkup,
  toOriginalMarkupRef,
} from "./original-markup.ts";

const words = (text: string): string[] => text.split(/\s+/);

/** Elements whose content is edited as blocks, while they themselves stay as they are. */
export const CONTAINER_TAGS = words(
  "div section article aside header footer nav main figure figcaption center address dl dt dd details summary li ul ol",
);
/** Inline elements whose text is editable, while their tags stay as they are. */
export const WRAPPER_TAGS = words(
  "span font u s strike del ins sub sup small big mark kbd samp var tt abbr acronym cite dfn q time bdi bdo nobr a b i em strong code",
);

/** The attributes that the editor renders. Classes and styles are left out, as they could affect the admin page. */
const RENDERED_ATTRIBUTES = words("colspan rowspan start lang dir title width");
const origin = { origin: { default: null } };

function domAttrs(item: Node | Mark): Record<string, string | undefined> {
  const typed = originalMarkup(item);
  return {
    ...Object.fromEntries(RENDERED_ATTRIBUTES.map((name) => [name, originalAttribute(typed, name)])),
    "data-origin": toOriginalMarkupRef(item),
  };
}

/** A node that is written as one of `tags`, by default the first. */
function element(tags: string[], spec: NodeSpec): NodeSpec {
  return {
    attrs: { ...origin, tag: { default: tags[0] } },
    parseDOM: tags.map((tag) => ({
      tag,
      preserveWhitespace: spec.code ? "full" : undefined,
      getAttrs: (dom) => ({ tag, origin: fromOriginalMarkupRef(dom) }),
    })),
    toDOM: (node) => (node.isLeaf ? [node.attrs.tag, domAttrs(node)] : [node.attrs.tag, domAttrs(node), 0]),
    ...spec,
  };
}

/** A node for markup that the editor cannot model. It is shown as source, and saved unchanged. */
function rawHtml(tag: string, spec: NodeSpec): NodeSpec {
  return {
    ...spec,
    atom: true,
    attrs: { ...origin, source: {} },
    parseDOM: [{ tag: `${tag}[data-kept]`, priority: 90, getAttrs: (dom) => ({ source: dom.textContent }) }],
    toDOM: ({ attrs }) => [
      tag,
      { "data-kept": "", title: "Kept as typed. Double-click, or select it and press Enter, to edit it." },
      attrs.source,
    ],
  };
}

/** A mark such as bold. Google Docs pastes it as a styled span (`on`), and wraps each paste in a plain b (`off`). */
function style(tags: string[], on?: RegExp, off?: RegExp): MarkSpec {
  const has = (dom: HTMLElement, rule?: RegExp): boolean => !!rule?.test(dom.getAttribute("style") ?? "");
  return {
    attrs: origin,
    parseDOM: [
      ...tags.map((tag) => ({
        tag,
        getAttrs: (dom: HTMLElement) => !has(dom, off) && { origin: fromOriginalMarkupRef(dom) },
      })),
      { tag: "span[style]", consuming: false, getAttrs: (dom) => has(dom, on) && {} },
    ],
    toDOM: (mark) => [mark.type.name, domAttrs(mark), 0],
  };
}

function wrapper(tag: string, drawn: string[]): (item: Node | Mark) => DOMOutputSpec {
  return (item) => {
    const typed = originalMarkup(item)?.tag ?? tag;
    return [drawn.includes(typed) ? typed : tag, { ...domAttrs(item), "data-wrapper": typed }, 0];
  };
}

function wrapperAttrs(dom: HTMLElement): { origin: number; tag?: string } | false {
  const index = fromOriginalMarkupRef(dom);
  return index !== null && { origin: index, tag: dom.dataset.wrapper };
}

const nodes = {
  doc: { content: "block+", attrs: origin },
  paragraph: element(["p"], { group: "block", content: "inline*" }),
  heading: element(words("h2 h1 h3 h4 h5 h6"), { group: "block", content: "inline*", defining: true }),
  quote: element(["blockquote"], { group: "block", content: "block+", defining: true }),
  bullets: element(["ul"], { group: "block", content: "item+" }),
  numbers: element(["ol"], { group: "block", content: "item+" }),
  item: element(["li"], { content: "block+", defining: true }),
  codeBlock: element(["pre"], { group: "block", content: "text*", marks: "", code: true, defining: true }),
  rule: element(["hr"], { group: "block" }),
  table: element(["table"], { group: "block", content: "caption? (rows | row)+", isolating: true }),
  caption: element(["caption"], { content: "block+", isolating: true }),
  rows: element(words("tbody thead tfoot"), { content: "row+", isolating: true }),
  row: element(["tr"], { content: "cell+", isolating: true, allowGapCursor: false }),
  cell: element(["td", "th"], { content: "block+", isolating: true }),
  container: element(["div"], {
    group: "block",
    content: "block+",
    isolating: true,
    parseDOM: [{ tag: "div[data-wrapper]", getAttrs: wrapperAttrs }],
    toDOM: wrapper("div", []),
  }),
  keptBlock: rawHtml("div", { group: "block" }),
  text: { group: "inline" },
  lineBreak: element(["br"], {
    group: "inline",
    inline: true,
    selectable: false,
    linebreakReplacement: true,
  }),
  image: {
    group: "inline",
    inline: true,
    draggable: true,
    attrs: { ...origin, src: {}, alt: { default: null } },
    parseDOM: [
      {
        tag: "img[src]",
        getAttrs: (dom) => ({
          src: dom.getAttribute("src"),
          alt: dom.getAttribute("alt"),
          origin: fromOriginalMarkupRef(dom),
        }),
      },
    ],
    toDOM: (node) => {
      const { src, alt } = node.attrs;
      return ["img", { ...domAttrs(node), src, alt: alt ?? src }];
    },
  },
  keptInline: rawHtml("span", { group: "inline", inline: true }),
} satisfies Record<string, NodeSpec>;

const marks = {
  a: {
    attrs: { ...origin, href: {} },
    inclusive: false,
    parseDOM: [
      {
        tag: "a[href]",
        getAttrs: (dom) => ({ href: dom.getAttribute("href"), origin: fromOriginalMarkupRef(dom) }),
      },
    ],
    toDOM: (mark) => ["a", { ...domAttrs(mark), href: mark.attrs.href, title: mark.attrs.href }, 0],
  },
  strong: style(["strong", "b"], /font-weight:\s*(?:bold|[6-9]00)/, /font-weight:\s*normal/),
  em: style(["em", "i"], /font-style:\s*italic/),
  code: style(["code"]),
  wrapper: {
    attrs: origin,
    excludes: "",
    parseDOM: [{ tag: "[data-wrapper]:not(div)", priority: 90, getAttrs: wrapperAttrs }],
    toDOM: wrapper("span", words("u s strike del ins sub sup small mark kbd samp var tt cite q")),
  },
  /** Marks text whose source differs from how it would be written, such as `&copy;`, or a newline for a space. */
  spelling: { attrs: { text: {}, source: {} }, inclusive: false, toDOM: () => ["span", 0] },
} satisfies Record<string, MarkSpec>;

export const editorSchema = new Schema<keyof typeof nodes, keyof typeof marks>({ nodes, marks });
