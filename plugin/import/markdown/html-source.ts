/** Reads the body of an HTML file that has front matter. */
import { filterHtml } from "../../html/index.ts";
import { htmlToPlainText } from "../plain-text.ts";

/** The body is put in canonical form, so that its links can be rewritten. Anything outside `<body>` is dropped. */
export function readHtmlBodyAndTitle(source: string): { body: string; title: string | undefined } {
  const content = /<body\b[^>]*>([\s\S]*?)(?:<\/body>|$)/i.exec(source)?.[1] ?? source;
  const heading = /<h[1-6]\b[^>]*>([\s\S]*?)<\/h[1-6]>/i.exec(content) ?? /<title>([^<]*)/i.exec(source);
  const title = htmlToPlainText(heading?.[1] ?? "");
  return { body: filterHtml(content, "full_html").html, title: /^$|\{[{%]/.test(title) ? undefined : title };
}

/** Whether a page loops over other pages. It then has nothing to show until its template is run. */
export function isListTemplate(source: string): boolean {
  return /\{%-?\s*for\s+\w+\s+in\s/.test(source.replace(/\{%-?\s*raw\b[\s\S]*?\bendraw\b/g, ""));
}
