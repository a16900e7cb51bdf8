import { hashOf } from "../../core/index.ts";
import { BLOCK_TAGS } from "../../html/index.ts";
import { Parts } from "./parts.ts";

/** A shortcode or a block whose content WordPress makes when it shows the page. */
export interface DynamicContent {
  kind: "shortcode" | "block";
  name: string;
  /** As it stands in the raw text. */
  source: string;
  /** A shortcode's attributes, or a block's JSON. */
  settings: string;
  /** What a shortcode encloses. */
  inner?: string;
}

/** Gives what is shown for it: HTML, null for just what it encloses, or undefined if that is not known. */
export type RenderDynamic = (content: DynamicContent) => string | null | undefined;

export interface ConversionOptions {
  render: RenderDynamic;
  /** The address of a file of the media library, by its id. */
  mediaUrl?: (id: string) => string | undefined;
  /** Wraps each rendered part in an element that names its source, so that an edit can be told from it. */
  marksRendered?: boolean;
}

export const RENDERED_ATTRIBUTE = "data-wp-source";

export const keyOfSource = (source: string): string => hashOf(source).slice(0, 12);

/** The state of converting one post's raw text to HTML. */
export class Conversion {
  readonly parts = new Parts();
  readonly options: ConversionOptions;
  /** How many blocks and shortcodes are left out because visitors do not see them. */
  hidden = 0;
  /** A plugin decides who sees one of the blocks. */
  isConditional = false;
  /** What `render` had no answer for. */
  readonly unrendered: DynamicContent[] = [];

  constructor(options: ConversionOptions) {
    this.options = options;
  }

  /** Returns the placeholder for `html` shown in place of `source`. */
  rendered(source: string, html: string, isBlock = false): string {
    if (html === "") return this.parts.hide(source);
    const hasBlock = [...html.matchAll(/<([a-z]\w*)/g)].some(([, name = ""]) => BLOCK_TAGS.has(name));
    const tag = isBlock || hasBlock ? "div" : "span";
    const key = keyOfSource(this.parts.sourceOf(source));
    const wrapped = `<${tag} class="wp-rendered" ${RENDERED_ATTRIBUTE}="${key}">${html}</${tag}>`;
    return this.parts.add({ role: "rendered", source, html: this.options.marksRendered ? wrapped : html });
  }

  /** Asks `render`, and remembers what it did not know. */
  render(content: DynamicContent): string | null | undefined {
    const restored = { ...content, source: this.parts.sourceOf(content.source) };
    const html = this.options.render(restored);
    if (html === undefined) this.unrendered.push(restored);
    return html;
  }
}
