import { escapeHtml } from "../../plugin/html/index.ts";

/** Markup that is safe to send. Anything else placed in a template is text, and is escaped. */
export class Html {
  readonly markup: string;

  constructor(markup: string) {
    this.markup = markup;
  }

  toString(): string {
    return this.markup;
  }
}

export type HtmlPart = Html | string | number | boolean | null | undefined | readonly HtmlPart[];

function markupOf(part: HtmlPart): string {
  if (typeof part === "string") return escapeHtml(part);
  if (part instanceof Html) return part.markup;
  if (Array.isArray(part)) return part.map(markupOf).join("");
  return part === null || part === undefined || part === false ? "" : escapeHtml(String(part));
}

/** A template that escapes by default. Put attribute values in double quotes. Null and false leave nothing. */
export function html(strings: TemplateStringsArray, ...parts: HtmlPart[]): Html {
  let markup = strings[0] ?? "";
  for (let index = 0; index < parts.length; index++) markup += markupOf(parts[index]) + strings[index + 1];
  return new Html(markup);
}

/** Marks text as markup. Only for what a filter or a template has produced. */
export function raw(markup: string): Html {
  return new Html(markup);
}
