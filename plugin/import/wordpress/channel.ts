import { OffprintError } from "../../core/index.ts";
import { decodeEntities, plainTitle } from "../plain-text.ts";
import { declaredTerms, type WxrTerm } from "./export/terms.ts";
import { childrenNamed, childText, parseWxrSection, type XmlElement } from "./xml.ts";

/** What an export says about its site, before the items. */
export interface WxrChannel {
  homeUrl: string;
  language: string;
  siteName: string;
  tagline: string;
  terms: WxrTerm[];
  /** Keyed by `normaliseLogin`. Leaves out display names that look like e-mail addresses. */
  displayNames: Map<string, string>;
}

export const EMAIL_ADDRESS = /\S@\S+\.\w/;
const LANGUAGE_TAG = /^[a-z]{2,3}(?:-[a-z\d]{2,8})*$/i;

/** Logins cannot hold angle brackets, but hand-edited exports have stray ones. */
export function normaliseLogin(login: string): string {
  return decodeEntities(login).replace(/[<>]/g, "").toLowerCase();
}

function displayNamesOf(channel: XmlElement): Map<string, string> {
  const names = new Map<string, string>();
  for (const user of ["wp:author", "wp:wp_author"].flatMap((name) => childrenNamed(channel, name))) {
    const name = decodeEntities(childText(user, "wp:author_display_name"));
    // The display name is the login until the user changes it, and that may be an e-mail address.
    if (name && !EMAIL_ADDRESS.test(name))
      names.set(normaliseLogin(childText(user, "wp:author_login")), name);
  }
  return names;
}

export function emptyChannel(): WxrChannel {
  return { homeUrl: "", language: "", siteName: "", tagline: "", terms: [], displayNames: new Map() };
}

export function readWxrChannel(head: string, name: string): WxrChannel {
  if (!/<wp:|wordpress\.org\/export\//.test(head)) {
    const why = "it is not a WordPress export. Make one in WordPress, under Tools > Export.";
    throw new OffprintError("not-wordpress", `${name}: not read: ${why}`);
  }
  // PHP warnings and blank lines often come before the XML.
  const channel = parseWxrSection(head.slice(Math.max(0, head.search(/<channel[\s>]/)))).element;
  if (!channel) return emptyChannel();
  const language = childText(channel, "language").replaceAll("_", "-");
  return {
    homeUrl: childText(channel, "wp:base_blog_url") || childText(channel, "link"),
    language: LANGUAGE_TAG.test(language) ? language : "",
    siteName: plainTitle(childText(channel, "title")),
    tagline: plainTitle(childText(channel, "description")),
    terms: declaredTerms(channel),
    displayNames: displayNamesOf(channel),
  };
}
