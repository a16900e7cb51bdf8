// The package has no types, and the published ones are for an older markdown-it.
declare module "markdown-it-footnote" {
  export default function footnotes(markdown: import("markdown-it").MarkdownIt): void;
}
