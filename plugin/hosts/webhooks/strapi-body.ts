import { escapeHtml, htmlOf } from "../../html/index.ts";
import { looksLikeHtml } from "./looks-like-html.ts";
import { asObject, asText, figureHtml, type JsonObject, phpArrayToList } from "./payload.ts";

const MARKS = { code: "code", bold: "strong", italic: "em", underline: "u", strikethrough: "s" };
const TAGS = new Map(Object.entries({ paragraph: "p", quote: "blockquote", "list-item": "li" }));

function mediaOf(file: JsonObject): string {
  const { url, mime = "image/", name } = file;
  if (asText(mime).startsWith("image/"))
    return figureHtml(url, file.alternativeText, escapeHtml(asText(file.caption)));
  return `<p><a href="${escapeHtml(asText(url))}">${escapeHtml(asText(name ?? url))}</a></p>`;
}

/** One node of the Blocks editor. An unknown type gives its children. */
function blockOf(block: JsonObject): string {
  const children = phpArrayToList(block.children).map(asObject);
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
        escapeHtml(asText(block.text)).replaceAll("\n", "<br>"),
      );
    case "link":
      return `<a href="${escapeHtml(asText(block.url))}">${within()}</a>`;
    case "heading":
      return within(`h${/^[1-6]$/.test(asText(block.level)) ? block.level : 2}`);
    case "list":
      return within(block.format === "ordered" ? "ol" : "ul");
    case "code":
      return `<pre><code>${escapeHtml(children.map(({ text }) => asText(text)).join(""))}</code></pre>`;
    case "image":
      return mediaOf(asObject(block.image));
    default:
      return within(TAGS.get(asText(block.type)));
  }
}

/** A body field as HTML: Markdown, HTML, Blocks, a media file, or components that hold any of those. */
export async function strapiHtml(value: unknown): Promise<string> {
  if (typeof value === "string") return looksLikeHtml(value) ? value : (await htmlOf(value, "markdown")).html;
  if (Array.isArray(value)) return (await Promise.all(value.map(strapiHtml))).filter(Boolean).join("\n");
  const part = asObject(value);
  if ("type" in part && "children" in part) return blockOf(part);
  if ("mime" in part && "url" in part) return mediaOf(part);
  // Only fields that are plainly for readers: a component may also hold notes or settings.
  const shown = ["body", "content", "text", "image", "file", "files"].flatMap((name) => part[name] ?? []);
  const heading = asText(part.title) && `<h2>${escapeHtml(asText(part.title))}</h2>`;
  return heading + (await strapiHtml(shown));
}
