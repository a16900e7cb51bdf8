import { type Html, html, raw, THEME_CSS_PATH } from "../../../theme/index.ts";

/** Filtered or trusted HTML as a page in the site's own styles. */
export function previewDocument(markup: string, language = "en"): string {
  return html`<!DOCTYPE html><html lang="${language}"><title>Preview</title><base target="_blank"><link rel="stylesheet" href="/${THEME_CSS_PATH}"><body style="min-height: 0; padding: 0 1.25rem"><div class="prose">${raw(markup)}</div></body></html>`
    .markup;
}

/** An iframe whose sandbox blocks scripts, forms and pop-ups. */
export function previewFrame(title: string, page: string): Html {
  return html`<iframe class="preview" title="${title}" sandbox="allow-same-origin" srcdoc="${page}"></iframe>`;
}
