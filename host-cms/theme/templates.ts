import type { Node } from "../../plugin/index.ts";
import { featuredImageOf, hasGuessedAuthor, hasGuessedDate } from "../content/index.ts";
import { commentSection } from "./comments.ts";

import { type Html, html, raw } from "./html.ts";
import { menuRow, sidebar } from "./navigation.ts";
import type { LayoutData, ListData, TemplateHelpers, ThemeTemplates, TitledLink } from "./theme.ts";
import { withVideoPlayers } from "./videos.ts";

/** Matches a `pre` or `table` tag with no tabindex (group 2). Its other branches skip scripts, comments and tags. */
const WIDE =
  /<(script|style|textarea)\b.*?<\/\1>|<!--.*?-->|<(?:pre|table)(?=[ >])(?![^>]* tabindex=)()|<[^<>]*>/gs;

/** Wide tables and code blocks scroll sideways. Some browsers need a tabindex to scroll them by keyboard. */
function withTabIndexes(markup: string): Html {
  if (!/<(?:pre|table)/.test(markup)) return raw(markup);
  return raw(
    markup.replace(WIDE, (tag, _literal, wide) => (wide === undefined ? tag : `${tag} tabindex="0"`)),
  );
}

/** The featured image that a custom field names. One from WordPress or Ghost is a part of the body. */
function featuredFigure(node: Node): Html | false {
  const { url, alt, caption, isAboveBody = false } = featuredImageOf(node) ?? {};
  return (
    isAboveBody &&
    html`<figure class="featured-image"><img src="${url}" alt="${alt}">${caption && html`<figcaption>${caption}</figcaption>`}</figure>\n`
  );
}

/** What goes inside `.prose`. */
export function nodeBody(node: Node): Html {
  return html`${featuredFigure(node)}${withTabIndexes(withVideoPlayers(node))}`;
}

function searchForm(query = "", label = "Search"): Html {
  return html`<form class="search" role="search" aria-label="${label}" action="/search"><input type="search" name="q" value="${query}" placeholder="Search" aria-label="Search for"><button>Search</button></form>`;
}

function byline(node: Node, { time, day }: TemplateHelpers): Html {
  const { created, modified } = node;
  const parts = [
    !hasGuessedAuthor(node) && node.author,
    !hasGuessedDate(node) && time(created),
    !hasGuessedDate(node) && day(modified) > day(created) && html`updated ${time(modified)}`,
  ].filter(Boolean);
  return html`${parts.length > 0 && html`<p class="byline">${parts.map((part, at) => html`${at > 0 && " · "}${part}`)}</p>`}`;
}

function termLists({ terms }: Node, { termUrl }: TemplateHelpers): Html[] {
  return Object.entries(terms).map(([vocabulary, names]) => {
    const links = names.map(
      (name) => html`<li><a rel="tag" href="${termUrl({ vocabulary, name })}">${name}</a></li>`,
    );
    return html`<div class="terms"><span>${vocabulary.replaceAll("_", " ")}</span><ul>${links}</ul></div>`;
  });
}

function pager({ page, pages, previous, next }: ListData): Html | false {
  const link = (url: string | undefined, rel: string, text: string): Html =>
    url ? html`<a rel="${rel}" href="${url}">${text}</a>` : html`<span></span>`;
  return (
    pages > 1 &&
    html`<nav class="pager" aria-label="Pages">${link(previous, "prev", "← Previous")}<span>Page ${page} of ${pages}</span>${link(next, "next", "Next →")}</nav>`
  );
}

/** Ignores case. The language is fixed, so that every machine sorts alike. */
function byTitle(one: TitledLink, other: TitledLink): number {
  return one.title.localeCompare(other.title, "en");
}

function emptyListNote({ query }: ListData): Html {
  if (query === undefined) return html`<p>Nothing has been published yet.</p>`;
  return query === "" ? html`` : html`<p>No page has all of those words. Try fewer, or shorter ones.</p>`;
}

function layout(data: LayoutData): Html {
  const { siteName, tagline, logo, footer, language, search, title, url, head, content, node } = data;
  const aside = sidebar(data);
  const main = html`<main id="site-main">
${content}
</main>`;
  return html`<!DOCTYPE html>
<html lang="${node?.language ?? language}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title && title !== siteName && html`${title} · `}${siteName}</title>
${head}</head>
<body>
<a class="skip" href="#site-main">Skip to the content</a>
<header class="site-header">
<a class="site-name" href="/">${logo && html`<img src="${logo}" alt="">`}${siteName}</a>${tagline && html`<span class="site-tagline">${tagline}</span>`}
${menuRow(data)}
${search && url !== "/search" && searchForm()}
</header>
${aside ? html`<div class="site-columns">\n${aside}\n${main}\n</div>` : main}
<footer class="site-footer">${footer && html`<div class="site-credit">${raw(footer)}</div>`}<a href="/page/1">All pages</a><a href="/feed.xml">Feed</a></footer>
</body>
</html>
`;
}

export const defaultTemplates: ThemeTemplates = {
  layout,

  node: ({ node, alternates }, helpers) => html`<article>
<header><h1>${node.title}</h1>${byline(node, helpers)}</header>
<div class="prose">
${nodeBody(node)}
</div>
<footer>${termLists(node, helpers)}${
    alternates.length > 0 &&
    html`<div class="terms"><span>also as</span><ul>${alternates.map(({ title, url }) => html`<li><a href="${url}">${title}</a></li>`)}</ul></div>`
  }</footer>${commentSection(node, helpers.time)}
</article>`,

  list: (
    list,
    { urlOf, time },
  ) => html`<header>${list.kind && html`<p class="kind">${list.kind}</p>`}<h1>${list.title}</h1></header>
${list.query !== undefined && searchForm(list.query, "Search the site")}
${
  list.items.length === 0
    ? emptyListNote(list)
    : html`<ol class="teasers">${list.items.map(
        (item) =>
          html`\n<li lang="${item.language}">${item.image && html`<img src="${item.image.url}" alt="" loading="lazy">`}<h2><a href="${urlOf(item)}">${item.title}</a></h2>${!item.isDateGuessed && html`<p class="byline">${time(item.created, item.language)}</p>`}${item.summary && html`<p>${item.summary}</p>`}</li>`,
      )}</ol>`
}
${pager(list)}`,

  terms: ({ title, terms }) => html`<header><h1>${title}</h1></header>
<div class="terms"><ul>${terms.toSorted(byTitle).map(({ title, url, count }) => html`<li><a href="${url}">${title} <small>${count}</small></a></li>`)}</ul></div>`,

  notFound: ({ search }) => html`<header><h1>Page not found</h1></header>
<p>There is no page at this address. Go to the <a href="/">front page</a>, or look through <a href="/page/1">all pages</a>${search && ", or search for it"}.</p>`,
};
