import { escapeAttribute } from "entities/escape";
import type { Mark, Node } from "prosemirror-model";

/** An element's original markup. Editor nodes refer to it by index, so that edits cannot change it. */
export interface OriginalMarkup {
  /** Empty for text that stands in no paragraph of its own. */
  tag: string;
  attributes: { name: string; value: string }[];
  /** The start tag, with any white space that follows it. */
  open: string;
  /** The end tag, with any white space before it. HTML lets some end tags be left out. */
  close: string;
  source: string;
  /** For a block: the white space before it, the previous block, and the parent's tag name. */
  gap?: string;
  previous?: OriginalMarkup;
  parent?: string;
  /** For a `pre`: the attributes of the `code` element that fills it. */
  codeAttributes?: OriginalMarkup["attributes"];
  /** For a table row: the `thead`, `tbody` or `tfoot` that held it. */
  section?: OriginalMarkup;
  /** The block as it was read. While the document's block equals it, `source` is written back. */
  node?: Node;
}

/** Never emptied: the clipboard and the undo history may refer to any of them. */
const origins: OriginalMarkup[] = [];
const PAGE_ID = Math.random().toString(36).slice(2);

export function storeOriginalMarkup(origin: OriginalMarkup): number {
  return origins.push(origin) - 1;
}

export function originalMarkup({ attrs }: Node | Mark): OriginalMarkup | undefined {
  return origins[attrs.origin ?? -1];
}

export function originalAttribute(origin: OriginalMarkup | undefined, name: string): string | undefined {
  return origin?.attributes.find((attribute) => attribute.name === name)?.value;
}

/** New values for attributes. Null removes one. */
export type AttributeChanges = Record<string, string | null>;

export function startTag(
  tag: string,
  attributes: OriginalMarkup["attributes"] = [],
  changes: AttributeChanges = {},
): string {
  const values = { ...Object.fromEntries(attributes.map(({ name, value }) => [name, value])), ...changes };
  const written = Object.entries(values).map(([name, value]) =>
    value === null ? "" : ` ${name}="${escapeAttribute(value)}"`,
  );
  return `<${tag}${written.join("")}>`;
}

/** A reference that lets cut and paste keep the original markup. It is valid in this page only, so cannot be forged. */
export function toOriginalMarkupRef({ attrs }: Node | Mark): string | undefined {
  return attrs.origin === null ? undefined : `${PAGE_ID}:${attrs.origin}`;
}

export function fromOriginalMarkupRef(element: HTMLElement): number | null {
  const [page, index] = element.dataset.origin?.split(":") ?? [];
  return page === PAGE_ID ? Number(index) : null;
}
