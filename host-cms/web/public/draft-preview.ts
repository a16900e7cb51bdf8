/** A draft as a whole page in the theme, for a user who is logged in. */
import { isFuture } from "../../../plugin/core/index.ts";
import type { Node } from "../../../plugin/index.ts";
import { nodeForVisitors } from "../../content/index.ts";
import { type Html, html, type PublicPages } from "../../theme/index.ts";
import { scheduledTime } from "../admin/views/node-publishing.ts";
import { type PreparedResponse, prepareResponse } from "./page-cache.ts";

/** Inline, since a site's own theme has no rules for the banner. */
const BANNER_STYLE = [
  "all: revert; position: sticky; top: 0; z-index: 2147483647; grid-column: 1 / -1; padding: 0.5em 1em",
  "background: #ffe9a8; color: #2b2100; font: 15px/1.4 system-ui, sans-serif; text-align: center",
].join("; ");

function banner({ id, publishAt }: Node, timeZone: string): Html {
  const audience =
    publishAt && isFuture(publishAt)
      ? html`Visitors will see this page from ${scheduledTime(publishAt, timeZone)}.`
      : "Visitors cannot see this page.";
  return html`<aside id="offprint-draft" aria-label="Draft" lang="en" dir="ltr" style="${BANNER_STYLE}"><b>Draft.</b> ${audience} <a href="/admin/nodes/${id}" style="color: inherit; text-decoration: underline">Edit it</a></aside>`;
}

/** A theme's layout may be any markup, so the banner goes after its `body` tag and any skip link, or else at the end. */
function withBanner(page: string, markup: string): string {
  const headEnd = Math.max(page.search(/<\/head\s*>/i), 0);
  const tag = /<body\b(?:"[^"]*"|'[^']*'|[^>"'])*>(?:\s*<a\b[^>]*href="#[^>]*>[^<]*<\/a>)?/i.exec(
    page.slice(headEnd),
  );
  const at = tag ? headEnd + tag.index + tag[0].length : page.length;
  return page.slice(0, at) + markup + page.slice(at);
}

export async function draftPreview(pages: PublicPages, node: Node, path: string): Promise<PreparedResponse> {
  const frame = await pages.frame();
  const body = withBanner(
    pages.renderNode(nodeForVisitors(node), frame),
    banner(node, frame.timeZone).markup,
  );
  const prepared = prepareResponse({ status: 200, type: "text/html; charset=utf-8", body, node }, path, node);
  const { etag: _etag, ...headers } = prepared.headers;
  const own = {
    "cache-control": "private, no-store",
    "x-robots-tag": "noindex",
    "referrer-policy": "strict-origin",
  };
  return { ...prepared, etag: undefined, headers: { ...headers, ...own } };
}
