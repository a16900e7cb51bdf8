import { embedPageUrl, escapeHtml } from "../../html/index.ts";
import { decodeEntities } from "../plain-text.ts";
import { shortcodeAttributes } from "./shortcode-attributes.ts";

/** Shortcodes of WordPress and Jetpack that show a player. Some take just an id, which follows this address. */
const PLAYERS = new Map([
  ["youtube", "https://www.youtube.com/watch?v="],
  ["vimeo", "https://vimeo.com/"],
  ["wpvideo", "https://videopress.com/v/"],
  ["videopress", "https://videopress.com/v/"],
  ["dailymotion", "https://www.dailymotion.com/video/"],
  ["gist", "https://gist.github.com/"],
  ...`embed audio video soundcloud spotify tweet instagram facebook flickr slideshare googlemaps iframe mixcloud
    twitch`
    .split(/\s+/)
    .map((name): [string, string] => [name, ""]),
]);

export const isPlayerShortcode = (name: string): boolean => PLAYERS.has(name);

export function linkHtml(url: string, text = url): string {
  return `<a href="${escapeHtml(url)}">${escapeHtml(text)}</a>`;
}

/** A link to what a player's shortcode plays. */
export function playerLink(name: string, settings: string, inner = ""): string | undefined {
  const url = /https?:\/\/[^\s"'<>\0]+/.exec(`${inner} ${settings.replace(/poster=\S+/, "")}`)?.[0];
  if (url) return linkHtml(embedPageUrl(decodeEntities(url)));
  const id = /^[\s=]*(?:id=)?["']?([\w/-]+)["']?(?:\s|$)/.exec(settings || inner)?.[1];
  const base = PLAYERS.get(name);
  return id && base ? linkHtml(base + id) : undefined;
}

/** A link to what an iframe shows. Empty for one that shows nothing, such as a tracker. */
export function iframeLink(iframe: string): string {
  const attributes = shortcodeAttributes(/^<iframe((?:"[^"]*"|'[^']*'|[^>"'])*)/i.exec(iframe)?.[1] ?? "");
  const read = (name: string) => decodeEntities(attributes.get(name) ?? "");
  const src = read("data-src") || read("src");
  const isInvisible =
    /^[01]$/.test(read("width")) || /display:\s*none|visibility:\s*hidden/i.test(read("style"));
  if (isInvisible || !/^(?:https?:)?\//i.test(src)) return "";
  const url = embedPageUrl(src.replace(/^\/\//, "https://"));
  return linkHtml(url, read("title") || url);
}
