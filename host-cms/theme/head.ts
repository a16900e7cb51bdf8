import type { Node } from "../../plugin/index.ts";
import { type Html, html } from "./html.ts";
import type { SiteWideData, TitledLink } from "./theme.ts";

export const THEME_CSS_PATH = "offprint.css";

/** A link to the same node in another format, made by an XSL stylesheet. */
export interface AlternateLink extends TitledLink {
  type: string;
}

function meta(name: string, content: string): Html | "" {
  return content && html`<meta name="${name}" content="${content}">\n`;
}

export function siteHeadTags({ siteName, favicon }: SiteWideData, canonical: string | undefined): Html {
  return html`<link rel="stylesheet" href="/${THEME_CSS_PATH}">
<link rel="alternate" type="application/atom+xml" title="${siteName}" href="/feed.xml">
${favicon && html`<link rel="icon" href="${favicon}">\n`}${canonical && html`<link rel="canonical" href="${canonical}">\n`}`;
}

export function nodeHeadTags(node: Node, alternates: AlternateLink[]): Html {
  return html`<link rel="schema.DC" href="http://purl.org/dc/elements/1.1/">
<link rel="schema.DCTERMS" href="http://purl.org/dc/terms/">
${[
  meta("description", node.description),
  meta("DC.title", node.title),
  meta("DC.creator", node.author),
  meta("DC.date", node.created),
  meta("DCTERMS.modified", node.modified),
  meta("DC.description", node.description),
  meta("DC.language", node.language),
  Object.values(node.terms).map((names) => names.map((name) => meta("DC.subject", name))),
  meta("DC.identifier", `urn:uuid:${node.uuid}`),
  alternates.map(
    ({ title, url, type }) => html`<link rel="alternate" type="${type}" title="${title}" href="${url}">\n`,
  ),
]}`;
}
