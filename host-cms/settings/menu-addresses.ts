/** Tells what the address of a menu entry means, whether it is typed in a form or written in offprint.json. */

/** Any other scheme, such as `javascript:`, could run a script on every page. */
export const MENU_URL = /^(?:https?:\/\/\S|ftps?:\/\/\S|mailto:\S|tel:\S|\/)/i;

/** `notes.pdf` and `node.js` look like host names, but are far more likely a file or a page of this site. */
const FILE_SUFFIX =
  /\.(?:[sx]?html?|php\d?|aspx?|jsp|cgi|cfm|js|css|pdf|rtf|txt|md|rss|atom|xml|json|csv|ics|zip|gz|docx?|xlsx?|pptx?|od[tsp]|epub|png|jpe?g|gif|svg|webp|avif|mp[34]|ogg|wav|mov|webm)$/i;

/** The text itself if it is a whole address that a menu may link to, with a slash put back that a path lost. */
export function outsideUrl(text: string): string | undefined {
  const url = text
    .trim()
    .replace(/^\/?(https?):\/?(?=[^/])/i, "$1://")
    .replace(/^(mailto|tel):\s+/i, "$1:");
  return MENU_URL.test(url) && !url.startsWith("/") ? url : undefined;
}

/** What `github.com/me` or `me@example.org` stands for, unless a page of this site has that address. */
export function guessedUrl(text: string): string | undefined {
  const typed = text.trim().replace(/^\/\//, "");
  const [, user, host] = /^([\w.+-]+@)?((?:[\p{L}\d-]+\.)+\p{L}{2,})(?::\d+)?(?:[/?#]|$)/u.exec(typed) ?? [];
  if (!host || FILE_SUFFIX.test(host)) return undefined;
  return `${user ? "mailto:" : "https://"}${typed}`;
}

/** Browsers ignore spaces and control characters in a scheme. A page's address may have a colon, so few are named. */
export function isUnsafeUrl(text: string): boolean {
  return /^(?:javascript:|vbscript:|data:[^,]*,|blob:|file:[/\\])/i.test(text.replace(/[\s\p{Cc}]/gu, ""));
}

/** A label for an outside link that has none: `https://www.github.com/me/` gives "github.com/me". */
export function labelOfUrl(url: string): string {
  return url.replace(/^(?:\w+:)?(?:\/\/(?:[^/@]*@)?(?:www\.)?)?/i, "").replace(/\/?(?:[?#].*)?$/s, "") || url;
}

const hostOf = ({ host }: URL): string => host.replace(/^www\./, "");

/** The part of a URL from the site's root on, such as `/about#team`, if the URL is below one of `siteUrls`. */
export function addressOnSite(url: string, siteUrls: (string | undefined)[]): string | undefined {
  if (/^\/(?![/\\])/.test(url)) return url;
  const parsed = URL.parse(url.replace(/^[/\\]{2}/, "https://"));
  if (!parsed || !/^https?:$/.test(parsed.protocol)) return undefined;
  for (const site of siteUrls.flatMap((each) => URL.parse(each ?? "") ?? [])) {
    const root = site.pathname.replace(/\/$/, "");
    if (hostOf(site) === hostOf(parsed) && `${parsed.pathname}/`.startsWith(`${root}/`))
      return (parsed.pathname.slice(root.length).replace(/^\/+/, "/") || "/") + parsed.search + parsed.hash;
  }
  return undefined;
}
