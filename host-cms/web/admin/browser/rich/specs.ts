// Builders for the kinds of node and mark in the schema.
import type { Attrs, DOMOutputSpec, Mark, MarkSpec, Node, NodeSpec } from "prosemirror-model";
import {
  fromOriginalMarkupRef,
  originalAttribute,
  originalMarkup,
  toOriginalMarkupRef,
} from "./original-markup.ts";

/** The attributes that the editor renders. Classes and styles are left out, as they could affect the admin page. */
const RENDERED_ATTRIBUTES = ["start", "type", "lang", "dir", "title", "width"];
export const origin = { origin: { default: null } };

export function domAttrs(item: Node | Mark): Record<string, string | undefined> {
  const typed = originalMarkup(item);
  return {
    ...Object.fromEntries(
      RENDERED_ATTRIBUTES.map((name) => [name, item.attrs[name] ?? originalAttribute(typed, name)]),
    ),
    "data-origin": toOriginalMarkupRef(item),
  };
}

/** A node that is written as one of `tags`, by default the first. From pasted HTML it takes the attributes in `pasted`. */
export function element(tags: string[], spec: NodeSpec, pasted: string[] = []): NodeSpec {
  const each = (value: (name: string) => unknown) =>
    Object.fromEntries(pasted.map((name) => [name, value(name)]));
  return {
    attrs: { ...origin, tag: { default: tags[0] }, ...each(() => ({ default: null })) },
    parseDOM: tags.map((tag) => ({
      tag,
      getAttrs: (dom) => ({
        tag,
        origin: fromOriginalMarkupRef(dom),
        ...each((name) => dom.getAttribute(name)),
      }),
    })),
    toDOM: (node) => (node.isLeaf ? [node.attrs.tag, domAttrs(node)] : [node.attrs.tag, domAttrs(node), 0]),
    ...spec,
  };
}

/** A cell's spans as numbers, within the limits that browsers set. */
export function cellSpans(attribute: (name: string) => string | null | undefined): Attrs {
  const span = (name: string) => Math.min(Math.max(Number.parseInt(attribute(name) ?? "", 10) || 1, 1), 1000);
  return { colspan: span("colspan"), rowspan: span("rowspan") };
}

/** A cell as prosemirror-tables wants it. It has no `tag` attribute, since the library copies those between td and th. */
export function cell(tag: string, tableRole: string): NodeSpec {
  const getAttrs = (dom: HTMLElement) => ({
    origin: fromOriginalMarkupRef(dom),
    ...cellSpans((name) => dom.getAttribute(name)),
  });
  return {
    content: "block+",
    isolating: true,
    tableRole,
    cellTag: tag,
    attrs: { ...origin, colspan: { default: 1 }, rowspan: { default: 1 } },
    parseDOM: [{ tag, getAttrs }],
    toDOM: (node) => [
      tag,
      { ...domAttrs(node), colspan: node.attrs.colspan, rowspan: node.attrs.rowspan },
      0,
    ],
  };
}

/** A node for markup that the editor cannot model. It is shown as source, and saved unchanged. */
export function rawHtml(tag: string, spec: NodeSpec): NodeSpec {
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

/** A mark such as bold. A new one is written with the mark's name as its tag. */
export function style(tags: string[]): MarkSpec {
  return {
    attrs: origin,
    parseDOM: tags.map((tag) => ({ tag, getAttrs: (dom) => ({ origin: fromOriginalMarkupRef(dom) }) })),
    toDOM: (mark) => [mark.type.name, domAttrs(mark), 0],
  };
}

/** Draws an element as `tag`, unless its own tag is among `drawn`. */
export function wrapper(tag: string, drawn: string[]): (item: Node | Mark) => DOMOutputSpec {
  return (item) => {
    const typed = originalMarkup(item)?.tag ?? item.attrs.tag ?? tag;
    return [drawn.includes(typed) ? typed : tag, { ...domAttrs(item), "data-wrapper": typed }, 0];
  };
}

export function wrapperAttrs(dom: HTMLElement): { origin: number; tag?: string } | false {
  const index = fromOriginalMarkupRef(dom);
  return index !== null && { origin: index, tag: dom.dataset.wrapper };
}
