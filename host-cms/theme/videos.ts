/** Marks each YouTube or Vimeo link that has a line to itself, so that `video-player.js` can put a player above it. */
import { fileURLToPath } from "node:url";
import {
  attributeOf,
  BLOCK_TAGS,
  type ChildNode,
  createElement,
  createText,
  type Element,
  isBlank,
  isComment,
  isElement,
  isText,
  type ParentNode,
  parseBody,
  serialiseHtml,
  textOf,
  videoAt,
  wordSet,
} from "../../plugin/html/index.ts";
import type { Node } from "../../plugin/index.ts";
import { type Html, html } from "./html.ts";

export const VIDEO_SCRIPT_PATH = "offprint-video.js";

const MAY_HAVE_VIDEO = /youtu\.?be|vimeo\.com/i;
const PLAYER_CLASS = "video-player";
/** In a list, a table, a heading or a caption, a link stays a link. */
const HOLDS_PLAYERS = wordSet("p div figure section article main blockquote center details");
const TEXT_STYLES = wordSet("b strong i em u span font small big");

export function videoScriptFile(): string {
  return fileURLToPath(new URL("video-player.js", import.meta.url));
}

function isVisible(node: ChildNode): boolean {
  return !isComment(node) && !(isText(node) && isBlank(node.value.replaceAll("\u00a0", "")));
}

/** The link that is all of a line, or one made of a bare address. A link around a picture is left as it is. */
function onlyLink(line: ChildNode[]): Element | undefined {
  const [node, other] = line.filter(isVisible);
  if (!node || other) return undefined;
  if (isText(node)) {
    const url = node.value.trim();
    return /\s/.test(url)
      ? undefined
      : { ...createElement("a", [{ name: "href", value: url }]), childNodes: [createText(url)] };
  }
  if (!isElement(node)) return undefined;
  if (TEXT_STYLES.has(node.tagName)) return onlyLink(node.childNodes);
  return node.tagName === "a" && textOf(node).trim() && !serialiseHtml([node]).includes("<img")
    ? node
    : undefined;
}

function playerFor(line: ChildNode[]): Element | undefined {
  const link = onlyLink(line);
  const video = link && videoAt(attributeOf(link, "href") ?? "");
  if (!video) return undefined;
  const attributes = { class: PLAYER_CLASS, "data-player": video.playerUrl, "data-service": video.service };
  const player = createElement(
    "span",
    Object.entries(attributes).map(([name, value]) => ({ name, value })),
  );
  return { ...player, childNodes: line.some(isElement) ? line : [link] };
}

/** In Markdown, an address that was typed on its own line is in one paragraph with the lines around it. */
function isTypedOnOwnLine(nodes: ChildNode[], at: number): boolean {
  const [before, node, after] = [nodes[at - 1], nodes[at], nodes[at + 1]];
  if (!node || !isElement(node) || node.tagName !== "a" || !/^\S+\/\S+$/.test(textOf(node))) return false;
  const startsLine = !before || (isText(before) && before.value.endsWith("\n"));
  return startsLine && (!after || (isText(after) && after.value.startsWith("\n")));
}

function markPlayers(parent: ParentNode, isMarkdown: boolean): void {
  const nodes = parent.childNodes;
  const result: ChildNode[] = [];
  let line: ChildNode[] = [];
  const endLine = (): boolean => {
    const player = playerFor(line);
    for (const node of player ? [player] : line) result.push(node);
    line = [];
    return player !== undefined;
  };
  for (const [at, node] of nodes.entries()) {
    const typed = isMarkdown && isTypedOnOwnLine(nodes, at) && playerFor([node]);
    if (!typed && node.nodeName !== "br" && !BLOCK_TAGS.has(node.nodeName)) {
      line.push(node);
      continue;
    }
    // A player is a block, so a line break after it would leave an empty line.
    if (!endLine() || node.nodeName !== "br") result.push(typed || node);
    if (isElement(node) && HOLDS_PLAYERS.has(node.tagName)) markPlayers(node, isMarkdown);
  }
  endLine();
  parent.childNodes = result;
}

/** A node's HTML, with its video links marked. Nothing in it names a file of YouTube or Vimeo for the browser to load. */
export function withVideoPlayers({ html: markup, format }: Pick<Node, "html" | "format">): string {
  if (!MAY_HAVE_VIDEO.test(markup)) return markup;
  const root = parseBody(markup);
  markPlayers(root, format === "markdown");
  return serialiseHtml(root.childNodes);
}

/** The script's tag, for a page that has a player. Other pages load no script. */
export function videoScriptTag(content: Html): Html | false {
  return (
    content.markup.includes(`<span class="${PLAYER_CLASS}" data-player=`) &&
    html`<script src="/${VIDEO_SCRIPT_PATH}" defer></script>\n`
  );
}
