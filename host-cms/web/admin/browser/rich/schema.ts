import { type MarkSpec, type NodeSpec, Schema } from "prosemirror-model";
import { languageOfClass } from "./code-language.ts";
import { fromOriginalMarkupRef } from "./original-markup.ts";
import { cell, domAttrs, element, origin, rawHtml, style, wrapper, wrapperAttrs } from "./specs.ts";

const words = (text: string): string[] => text.split(/\s+/);

/** Elements whose content is edited as blocks, while they themselves stay as they are. */
export const CONTAINER_TAGS = words(
  "div section article aside header footer nav main figure figcaption center address dl dt dd details summary li ul ol",
);
/** Inline elements whose text is editable, while their tags stay as they are. */
export const WRAPPER_TAGS = words(
  "span font u s strike del ins sub sup small big mark kbd samp var tt abbr acronym cite dfn q time bdi bdo nobr a b i em strong code",
);

const FIGURE_TAGS = ["figure", "figcaption"];
const tablePart = { isolating: true, allowGapCursor: false };

function codeAttrs(dom: HTMLElement) {
  const classes = `${dom.querySelector("code")?.className ?? ""} ${dom.className}`;
  return { origin: fromOriginalMarkupRef(dom), language: dom.dataset.language ?? languageOfClass(classes) };
}

const nodes = {
  doc: { content: "block+", attrs: origin },
  paragraph: element(["p"], { group: "block", content: "inline*" }),
  heading: element(words("h2 h1 h3 h4 h5 h6"), { group: "block", content: "inline*", defining: true }),
  quote: element(["blockquote"], { group: "block", content: "block+", defining: true }),
  bullets: element(["ul"], { group: "block", content: "item+" }),
  numbers: element(["ol"], { group: "block", content: "item+" }, ["start", "type"]),
  item: element(["li"], { content: "block+", defining: true }),
  codeBlock: element(["pre"], {
    group: "block",
    content: "text*",
    marks: "",
    code: true,
    defining: true,
    attrs: { ...origin, tag: { default: "pre" }, language: { default: "" } },
    parseDOM: [{ tag: "pre", preserveWhitespace: "full", getAttrs: codeAttrs }],
    toDOM: (node) => ["pre", { ...domAttrs(node), "data-language": node.attrs.language || undefined }, 0],
  }),
  rule: element(["hr"], { group: "block" }),
  table: element(["table"], { ...tablePart, group: "block", content: "caption? grid" }),
  caption: element(["caption"], { content: "block+", isolating: true }),
  /** All the rows of a table. prosemirror-tables takes this for the table, as it knows no captions or sections. */
  grid: element(["tbody"], {
    ...tablePart,
    content: "row+",
    tableRole: "table",
    selectable: false,
    parseDOM: [],
  }),
  row: element(["tr"], { ...tablePart, content: "(cell | headerCell)*", tableRole: "row" }),
  cell: cell("td", "cell"),
  headerCell: cell("th", "header_cell"),
  container: element(["div"], {
    group: "block",
    content: "block+",
    isolating: true,
    parseDOM: [
      { tag: "div[data-wrapper]", getAttrs: wrapperAttrs },
      ...FIGURE_TAGS.map((tag) => ({ tag: `${tag}, div[data-wrapper=${tag}]`, attrs: { tag } })),
    ],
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
          // A picture without a description is drawn with its address as one.
          alt: dom.getAttribute("alt") === dom.getAttribute("src") ? null : dom.getAttribute("alt"),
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
  strong: style(["strong", "b"]),
  em: style(["em", "i"]),
  s: style(["s", "del", "strike"]),
  sup: style(["sup"]),
  sub: style(["sub"]),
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
