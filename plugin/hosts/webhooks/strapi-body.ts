import { escapeHtml, htmlOf } from "../../html/index.ts";
import { looksLikeHtml } from "./looks-like-html.ts";
import { type Fields, fieldsOf, figureOf, listOf, textOf } from "./payload.ts";

const MARKS = { code: "code", bold: "strong", italic: "em", underline: "u", strikethrough: "s" };
const TAGS = new Map(Object.entries({ paragraph: "p", quote: "blockquote", "list-item": "li" }));

function mediaOf(file: Fields): string {
  const { url, mime = "image/", name } = file;
  if (textOf(mime).startsWith("image/"))
    return figureOf(url, file.alternativeText, escapeHtml(textOf(file.caption)));
  return `<p><a href="${escapeHtml(textOf(url))}">${escapeHtml(textOf(name ?? url))}</a></p>`;
}

/** One node of the Blocks editor. An unknown type gives its children. */
function blockOf(block: Fields): string {
  const children = listOf(block.children).map(fieldsOf);
  const within = (tag?: string): string => {
    // Strapi puts a nested list beside its parent's items, where HTML wants it inside one.
    const inner = children.map((child) =>
      child.type === "list" ? `<li>${blockOf(child)}</li>` : blockOf(child),
    );
    const html = inner.join("").replace(/<\/li><li>(?=<[ou]l>)/g, "");
    return tag ? `<${tag}>${html}</${tag}>` : html;
  };
  switch (block.type) {
    case "text":
      return Object.entries(MARKS).reduce(
        (html, [mark, tag]) => (block[mark] ? `<${tag}>${html}</${tag}>` : html),
        escapeHtml(textOf(block.text)).replaceAll("\n", "<br>"),
      );
    case "link":
      return `<a href="${escapeHtml(textOf(block.url))}">${within()}</a>`;
    case "heading":
      return within(`h${/^[1-6]$/.test(textOf(block.level)) ? block.level : 2}`);
    case "list":
      return within(block.format === "ordered" ? "ol" : "ul");
    case "code":
      return `<pre><code>${escapeHtml(children.map(({ text }) => textOf(text)).join(""))}</code></pre>`;
    case "image":
      return mediaOf(fieldsOf(block.image));
    default:
      return within(TAGS.get(textOf(block.type)));
  }
}

/** A body field as HTML: Markdown, HTML, Blocks, a media file, or components that hold any of those. */
export async function strapiHtml(value: unknown): Promise<string> {
  if (typeof value === "string") return looksLikeHtml(value) ? value : (await htmlOf(value, "markdown")).html;
  if (Array.isArray(value)) return (await Promise.all(value.map(strapiHtml))).filter(Boolean).join("\n");
  const part = fieldsOf(value);
  if ("type" in part && "children" in part) return blockOf(part);
  if ("mime" in part && "url" in part) return mediaOf(part);
  // Only fields that are plainly for readers: a component may also hold notes or settings.
  const shown = ["body", "content", "text", "image", "file", "files"].flatMap((name) => part[name] ?? []);
  const heading = textOf(part.title) && `<h2>${escapeHtml(textOf(part.title))}</h2>`;
  return heading + (await strapiHtml(shown));
}
