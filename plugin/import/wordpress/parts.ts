/** Something that differs between a post's raw text and its body. */
export interface Part {
  /**
   * `hidden` is in the raw text only, such as a script. `markup` is what the raw text implies, such as the `<p>` at a
   * blank line. `rendered` is what a shortcode or a dynamic block shows, which cannot be edited.
   */
  role: "hidden" | "markup" | "rendered";
  /** As it stands in the raw text. */
  source: string;
  html: string;
  /** Set on the comment that opens or closes a block. */
  delimiter?: { name: string; closes: boolean };
}

/** A stretch of the raw text: a part, or else text that the body has as it is. */
export interface Segment {
  source: string;
  part?: Part;
}

const PLACEHOLDER = /\0(\d+);/g;

/**
 * Lets several steps convert a post's text one after another without losing any of it. Each step puts placeholders in
 * place of what it converts, and the result can then be read either as the raw text or as HTML.
 */
export class Parts {
  readonly #list: Part[] = [];

  /** Returns the placeholder. The part's `source` may hold earlier placeholders. */
  add(part: Part): string {
    if (part.source !== "\0") part.source = this.sourceOf(part.source);
    return `\0${this.#list.push(part) - 1};`;
  }

  hide(source: string): string {
    return this.add({ role: "hidden", source, html: "" });
  }

  markup(html: string, source = ""): string {
    return html || source ? this.add({ role: "markup", source, html }) : "";
  }

  /** The first step for any raw text, since placeholders begin with U+0000. */
  protect(raw: string): string {
    return raw.replaceAll("\0", () => this.hide("\0"));
  }

  at(index: string | undefined): Part | undefined {
    return index === undefined ? undefined : this.#list[Number(index)];
  }

  sourceOf(text: string): string {
    return text.replace(PLACEHOLDER, (_all, index) => this.at(index)?.source ?? "");
  }

  htmlOf(text: string): string {
    return text.replace(PLACEHOLDER, (_all, index) => this.at(index)?.html ?? "");
  }

  segmentsOf(text: string): Segment[] {
    return text.split(PLACEHOLDER).map((piece, at) => {
      const part = at % 2 === 1 ? this.at(piece) : undefined;
      return part ? { source: part.source, part } : { source: piece };
    });
  }
}
