import { syntaxOfMediaType } from "../media-types.ts";

export type Minifier = (text: string, file: string) => string | Promise<string>;

/** Each replaces the default minifier. `false` leaves that kind of file alone. */
export type Minifiers = Partial<Record<"html" | "css" | "js", Minifier | false>>;

const DEFAULT_MINIFIERS: Record<keyof Minifiers, Minifier> = {
  async html(text) {
    const { default: library } = await import("@minify-html/node");
    // Its own script minifier is left off, because it breaks valid code.
    const options = { keep_closing_tags: true, keep_html_and_head_opening_tags: true, minify_css: true };
    return library.minify(Buffer.from(text), options).toString();
  },
  async css(text, filename) {
    const { transform } = await import("lightningcss");
    return Buffer.from(transform({ filename, code: Buffer.from(text), minify: true }).code).toString();
  },
  async js(text) {
    const { minify } = await import("terser");
    return (await minify(text)).code ?? text;
  },
};

export function minifierFor(type: string, replacements: Minifiers = {}): Minifier | undefined {
  const kind = syntaxOfMediaType(type);
  // XHTML is skipped, because the HTML minifier's output is not well-formed XML.
  const name = kind === "css" || kind === "js" ? kind : type === "text/html" && "html";
  return (name && (replacements[name] ?? DEFAULT_MINIFIERS[name])) || undefined;
}
