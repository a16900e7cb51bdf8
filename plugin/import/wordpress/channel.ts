import { OffprintError } from "../../core/index.ts";
import { decodeEntities } from "../plain-text.ts";
import { childrenOf, type Element, parseSection, textIn } from "./xml.ts";

/** What an export says of its site, before the items. */
export interface Channel {
  home: string;
  language: string;
  /** Display names by login, in lower case. A user whose display name is not fit to show has none. */
  bylines: Map<string, string>;
}

const EMAIL_ADDRESS = /\S@\S+\.\w/;
const LANGUAGE_TAG = /^[a-z]{2,3}(?:-[a-z\d]{2,8})*$/i;

/** The form in which a login is looked up. Logins hold no angle brackets, but edited exports have strays. */
export function loginKey(login: string): string {
  return decodeEntities(login).replace(/[<>]/g, "").toLowerCase();
}

function bylinesOf(channel: Element): Map<string, string> {
  const users = ["wp:author", "wp:wp_author"].flatMap((name) => childrenOf(channel, name));
  return new Map(
    users.flatMap((user) => {
      const login = textIn(user, "wp:author_login");
      const name = decodeEntities(textIn(user, "wp:author_display_name"));
      // The display name is the login until the user changes it, and that may be an e-mail address.
      const isPrivate = name === "" || EMAIL_ADDRESS.test(name);
      return isPrivate ? [] : [[loginKey(login), name]];
    }),
  );
}

export function channelOf(head: string, name: string): Channel {
  if (!/<wp:|wordpress\.org\/export\//.test(head)) {
    const why = "it is not a WordPress export. Make one in WordPress, under Tools > Export.";
    throw new OffprintError("not-wordpress", `${name}: not read: ${why}`);
  }
  // PHP warnings and blank lines often come before the XML.
  const channel = parseSection(head.slice(Math.max(0, head.search(/<channel[\s>]/)))).element;
  if (!channel) return { home: "", language: "", bylines: new Map() };
  const language = textIn(channel, "language").replaceAll("_", "-");
  return {
    home: textIn(channel, "wp:base_blog_url") || textIn(channel, "link"),
    language: LANGUAGE_TAG.test(language) ? language : "",
    bylines: bylinesOf(channel),
  };
}
