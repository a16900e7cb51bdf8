/** Ghost's cards need the scripts of its theme. This turns those that would be dead or empty into plain HTML. */
import {
  attributeOf,
  type Element,
  embedPageUrl,
  escapeHtml,
  isElement,
  type ParentNode,
  parseBody,
  serialiseHtml,
  textOf,
  walkTree,
} from "../../html/index.ts";

const NEEDS_SCRIPT = /kg-(?:audio|video|file|signup)-card|<iframe/i;

const hasClass = (element: Element, name: string): boolean =>
  (attributeOf(element, "class") ?? "").split(/\s+/).includes(name);

/** The first element in a card with this tag or class. */
function partOf(card: Element, name: string): Element | undefined {
  let found: Element | undefined;
  walkTree(card, (child) => {
    if (isElement(child) && (child.tagName === name || hasClass(child, name))) found ??= child;
    return !found;
  });
  return found;
}

function textIn(card: Element, name: string): string {
  const part = partOf(card, name);
  return part ? escapeHtml(textOf(part).trim()) : "";
}

/** The attributes that have a value, as markup. */
function attributes(values: Record<string, string | undefined>): string {
  return Object.entries(values)
    .map(([name, value]) => (value ? ` ${name}="${escapeHtml(value)}"` : ""))
    .join("");
}

function audioCard(card: Element, audio: Element): string {
  const [picture, title] = [partOf(card, "img"), textIn(card, "kg-audio-title")];
  const cover = attributes({ src: picture && attributeOf(picture, "src") });
  const player = `<audio${attributes({ src: attributeOf(audio, "src") })} controls preload="metadata"></audio>`;
  const caption = title && `<figcaption>${title}</figcaption>`;
  return `<figure class="kg-card kg-audio-card">${cover && `<img${cover} alt="">`}${player}${caption}</figure>`;
}

function videoCard(card: Element, video: Element): string {
  const [src, width, height] = ["src", "width", "height"].map((name) => attributeOf(video, name));
  // The video's own `poster` is a blank picture on another server.
  const poster = ["data-kg-custom-thumbnail", "data-kg-thumbnail"]
    .map((name) => attributeOf(card, name))
    .find((url) => url?.includes("/"));
  const loop = attributeOf(video, "loop") === undefined ? "" : " loop muted";
  const player = `<video${attributes({ src, poster, width, height })} controls${loop} playsinline preload="metadata"></video>`;
  const caption = partOf(card, "figcaption");
  return `<figure class="kg-card kg-video-card">${player}${caption ? serialiseHtml([caption]) : ""}</figure>`;
}

function fileCard(card: Element, link: Element): string {
  const [title, caption, name, size] = ["title", "caption", "filename", "filesize"].map((part) =>
    textIn(card, `kg-file-card-${part}`),
  );
  const facts = [title && name, size].filter(Boolean).join(", ");
  const download = `<a${attributes({ href: attributeOf(link, "href") })} download>${title || name || "Download"}</a>`;
  return `<p class="kg-card kg-file-card">${download}${facts && ` (${facts})`}${caption && `<br>${caption}`}</p>`;
}

function embedLink(frame: Element): string {
  const href = embedPageUrl(attributeOf(frame, "src") ?? "");
  return href && `<a${attributes({ href })}>${escapeHtml(attributeOf(frame, "title")?.trim() || href)}</a>`;
}

/** For each class of card: the element that makes it work, and its plain form. */
const CARDS = [
  ["kg-audio-card", "audio", audioCard],
  ["kg-video-card", "video", videoCard],
  ["kg-file-card", "a", fileCard],
  // A form that only Ghost can answer, and that it hides until its script has run.
  ["kg-signup-card", "form", (): string => ""],
] as const;

function plainForm(element: Element): string | undefined {
  if (element.tagName === "iframe") return embedLink(element);
  for (const [name, tag, convert] of CARDS) {
    const main = hasClass(element, name) ? partOf(element, tag) : undefined;
    if (main) return convert(element, main);
  }
  return undefined;
}

function replaceCards(parent: ParentNode): void {
  parent.childNodes = parent.childNodes.flatMap((child) => {
    if (!isElement(child)) return child;
    const plain = plainForm(child);
    if (plain !== undefined) return parseBody(plain).childNodes;
    replaceCards(child);
    return child;
  });
}

/** A post's HTML with players that have the browser's controls, and with links in place of embeds. */
export function withPlainCards(html: string): string {
  if (!NEEDS_SCRIPT.test(html)) return html;
  const body = parseBody(html);
  replaceCards(body);
  return serialiseHtml(body.childNodes);
}
