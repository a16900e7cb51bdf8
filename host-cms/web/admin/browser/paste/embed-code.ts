import { embedPageUrl } from "../../../../../plugin/html/embeds.ts";
import { isWebUrl } from "../link-url.ts";

/** A link to what an iframe shows. Undefined if it has no web address. */
export function linkForFrame(frame: Element): { href: string; text: string } | undefined {
  const href = embedPageUrl(frame.getAttribute("src")?.trim().replace(/^\/\//, "https://") ?? "");
  // The services give every player the same title, which says nothing about the video.
  const title = frame
    .getAttribute("title")
    ?.replace(/^(?:YouTube video player|vimeo-player)$/, "")
    .trim();
  return isWebUrl(href) ? { href, text: title || href } : undefined;
}

/** The link for text that is an embed code, as a Share button gives it. Vimeo's has a wrapper, a script and a credit. */
export function embeddedLink(text: string): ReturnType<typeof linkForFrame> {
  if (!/^\s*(?:<div[^>]*>\s*)*<iframe\s.*>\s*$/is.test(text)) return undefined;
  const { body } = new DOMParser().parseFromString(text, "text/html");
  const [frame, second] = body.querySelectorAll("iframe");
  for (const extra of body.querySelectorAll("script, p:has(a[href^='https://vimeo.com/'])")) extra.remove();
  return frame && !second && body.textContent.trim() === "" ? linkForFrame(frame) : undefined;
}
