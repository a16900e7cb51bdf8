import type { Problem } from "../../../../plugin/index.ts";
import { type Html, type HtmlPart, html, raw } from "../../../theme/index.ts";
import type { AdminRequest } from "../admin-request.ts";
import { type IconName, iconMarkup, type StatusTone } from "../browser/icons.ts";
import { type AdminMessage, pluralise } from "../messages.ts";

export function icon(name: IconName): Html {
  return raw(iconMarkup(name));
}

/** A status in a word or two, with its icon and colour. */
export function statusBadge(tone: StatusTone, label: HtmlPart): Html {
  return html`<span class="state ${tone}">${icon(tone)}${label}</span>`;
}

export function noticeBox(tone: StatusTone, content: HtmlPart): Html {
  return html`<div class="notice ${tone}">${icon(tone)}<div>${content}</div></div>`;
}

export function messageList(messages: AdminMessage[]): Html {
  return html`<div id="messages" role="status" data-swap>${messages.map(({ tone, text, link }) =>
    noticeBox(tone, html`${text}${link && html` <a href="${link[1]}">${link[0]}</a>`}`),
  )}</div>`;
}

export function pageHeading(title: HtmlPart, actions?: HtmlPart, lead?: HtmlPart): Html {
  return html`<div class="heading"><div><h1>${title}</h1>${lead && html`<p class="lead">${lead}</p>`}</div>${
    actions && html`<div class="actions">${actions}</div>`
  }</div>`;
}

export function backLink(path: string, label: string): Html {
  return html`<a class="back" href="${path}"><span aria-hidden="true">← </span>${label}</a>`;
}

export function emptyListMessage(title: string, next: HtmlPart): Html {
  return html`<div class="empty"><h2>${title}</h2><p>${next}</p></div>`;
}

export type HiddenFields = Record<string, string | number | (string | number)[]>;

export function hiddenFields(fields: HiddenFields): Html[] {
  return Object.entries(fields).flatMap(([name, values]) =>
    [values].flat().map((value) => html`<input type="hidden" name="${name}" value="${value}">`),
  );
}

/** A button in a POST form of its own. */
export function postFormButton(
  req: AdminRequest,
  path: string,
  label: HtmlPart,
  className = "",
  fields: HiddenFields = {},
): Html {
  return html`<form method="post" action="${path}">${req.csrfField}${hiddenFields(fields)}<button class="${className}">${label}</button></form>`;
}

export function subMenu(label: string, pathsByLabel: Record<string, string>, here: string): Html {
  return html`<nav class="submenu" aria-label="${label}">${Object.entries(pathsByLabel).map(
    ([text, path]) => html`<a href="${path}"${path === here && html` aria-current="page"`}>${text}</a>`,
  )}</nav>`;
}

/** The Previous and Next links of a list. They keep the rest of the query. */
export function pager({ query }: AdminRequest, page: number, pages: number): Html | false {
  const link = (to: number, label: string): Html => {
    const address = new URLSearchParams({ ...Object.fromEntries(query), page: String(to) });
    return to < 1 || to > pages
      ? html`<span></span>`
      : html`<a class="button" href="?${String(address)}">${label}</a>`;
  };
  return (
    pages > 1 &&
    html`<nav class="pager" aria-label="Pages">${link(page - 1, "Previous")}<span>Page ${page.toLocaleString("en")} of ${pages.toLocaleString("en")}</span>${link(page + 1, "Next")}</nav>`
  );
}

const MAX_LISTED = 200;

/** Lists files or other items, grouped by message. A long list ends in "And 12 more." */
export function groupedMessageList(
  items: { item: string; message: Html | string }[],
  limit = MAX_LISTED,
): Html {
  const groups = new Map<Html | string, string[]>();
  for (const { item, message } of items) if (!groups.get(message)?.push(item)) groups.set(message, [item]);
  const more = (count: number): string | false => count > 0 && `And ${count.toLocaleString("en")} more.`;
  const shown = [...groups].slice(0, limit);
  const rows = shown.map(([message, names]) => {
    const listed = names
      .slice(0, limit)
      .sort()
      .map((name) => html`<code>${name}</code> `);
    // With several names the message comes first, or it would seem to be about only the last.
    return names.length > 1
      ? html`<li><span>${message}</span>${listed}${more(names.length - limit)}</li>`
      : html`<li>${listed}<span>${message}</span></li>`;
  });
  const rest = more(items.length - shown.reduce((sum, [, names]) => sum + names.length, 0));
  return html`<ul class="items">${rows}${rest && html`<li>${rest}</li>`}</ul>`;
}

/** A heading that counts the problems, as in "3 broken links", and their list. Nothing if there are none. */
export function problemSection(
  problems: Problem[],
  reword: (message: string) => string,
  noun?: string,
): HtmlPart {
  const items = problems.map(({ item, message }) => ({ item, message: reword(message) }));
  const title = noun ? pluralise(items.length, noun) : `${pluralise(items.length, "thing")} to look at`;
  return items.length > 0 && html`<h2>${title}</h2>${groupedMessageList(items)}`;
}

/** Labelled values. Empty ones are left out. */
export function labelledValueList(facts: Record<string, HtmlPart>): Html {
  return html`<dl class="facts">${Object.entries(facts).map(
    ([name, value]) => value && html`<div><dt>${name}</dt><dd>${value}</dd></div>`,
  )}</dl>`;
}
