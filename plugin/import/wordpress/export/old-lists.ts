import { canonicalPath, urlOfPath } from "../../../format/index.ts";
import { oldAddressOf } from "../../old-addresses.ts";
import type { WxrIndex } from "../export-index.ts";
import type { WxrTerm } from "./terms.ts";

const FEED = "/feed.xml";
const FEED_PATHS = [
  "feed",
  "feed/rss",
  "feed/rss2",
  "feed/atom",
  "feed/rdf",
  "rss",
  "?feed=rss",
  "?feed=rss2",
  "?feed=atom",
];

export const termPathOf = ({ vocabulary, name }: WxrTerm): string => `${vocabulary}/${name}`;

/** With a structure such as `/blog/%postname%`, WordPress puts `blog/` before categories and tags too. */
function frontOfPermalinks({ posts }: WxrIndex, home: string): string | undefined {
  const links = [...posts.values()].filter(
    ({ type, isPublic, link }) => type === "post" && isPublic && URL.canParse(link),
  );
  const fronts = links.map(
    ({ link }) => /^([^/\d][^/]*\/)./.exec(canonicalPath(new URL(link).pathname).slice(home.length))?.[1],
  );
  return new Set(fronts).size === 1 ? fronts[0] : undefined;
}

/** The old addresses of a site's categories, tags and feeds, as `oldAddressOf` gives them, each with its new URL. */
export function oldListAddresses(index: WxrIndex): Map<string, string> {
  const homePath = URL.canParse(index.homeUrl) ? canonicalPath(new URL(index.homeUrl).pathname) : "";
  const home = homePath && `${homePath}/`;
  const front = frontOfPermalinks(index, home);
  const addresses = new Map<string, string>();
  const add = (path: string, to: string) => {
    const from = oldAddressOf(`/${home}${path}`);
    if (from && from !== (canonicalPath(to) || "index") && !addresses.has(from)) addresses.set(from, to);
  };
  add("", "/");
  for (const path of FEED_PATHS) add(path, FEED);
  const bySlug = new Map(index.terms.map((term) => [`${term.vocabulary}/${term.slug}`, term]));
  const lineageOf = (term: WxrTerm) => {
    const lineage = [term];
    for (
      let next = bySlug.get(`${term.vocabulary}/${term.parent}`);
      next && !lineage.includes(next);
      next = bySlug.get(`${term.vocabulary}/${next.parent}`)
    )
      lineage.unshift(next);
    return lineage;
  };
  // A term that no public post has gets no address, so that its name stays private.
  const shown = new Set(index.terms.filter(({ isUsed }) => isUsed).flatMap(lineageOf));
  for (const term of shown) {
    // A parent with no posts of its own listed those of its children. The list of all terms comes nearest to that.
    const to = urlOfPath(term.isUsed ? termPathOf(term) : term.vocabulary);
    const base = term.vocabulary === "tags" ? "tag" : term.vocabulary;
    for (const slugs of [lineageOf(term), [term]].map((terms) => terms.map(({ slug }) => slug).join("/")))
      for (const start of front ? [front, ""] : [""]) add(`${start}${base}/${slugs}`, to);
    add(`${front ?? ""}${base}/${term.slug}/feed`, FEED);
    if (base !== "category") add(`?${base}=${term.slug}`, to);
    else if (term.id) add(`?cat=${term.id}`, to);
  }
  return addresses;
}
