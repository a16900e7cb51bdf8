import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { messageOf } from "../../plugin/core/index.ts";
import { urlOf } from "../../plugin/format/index.ts";
import { type Node, OffprintError } from "../../plugin/index.ts";
import type { Teaser } from "../content/index.ts";
import { formatDay, localDay } from "./dates.ts";
import { type Html, html, raw } from "./html.ts";
import { joinSheets, readSheet, type Sheet } from "./stylesheet.ts";
import { templates } from "./templates.ts";
import { termUrl } from "./term-paths.ts";

export interface Link {
  title: string;
  url: string;
}

/** What the layout shows on every page of the site. */
export interface Frame {
  siteName: string;
  language: string;
  timeZone: string;
  menu: Link[];
  /** False if nothing can answer a search, as in a static site. */
  search: boolean;
}

export interface Layout extends Frame {
  /** Absent on the front page. */
  title?: string;
  /** The page's own site path, as in an `href`. */
  url: string;
  /** Dublin Core, links and the stylesheet, for the head. */
  head: Html;
  content: Html;
  node?: Node;
}

export interface List {
  title: string;
  /** The vocabulary, on a term's page, and "search" on the results that a page rule builds. */
  kind?: string;
  items: Teaser[];
  page: number;
  pages: number;
  previous?: string;
  next?: string;
  /** What was typed, on the search page. */
  query?: string;
}

export interface Helpers {
  html: typeof html;
  raw: typeof raw;
  urlOf: typeof urlOf;
  termUrl: typeof termUrl;
  /** A `time` element that shows the day in the site's time zone, by default in the page's language. */
  time(date: string, language?: string): Html;
  /** The day in the site's time zone, as in `2026-03-01`. */
  day(date: string): string;
}

/** A plain string that a template returns is taken as markup. */
type Template<Data> = (data: Data, helpers: Helpers) => Html | string;

export interface Templates {
  layout: Template<Layout>;
  node: Template<{ node: Node; alternates: Link[] }>;
  list: Template<List>;
  terms: Template<{ title: string; terms: (Link & { count: number })[] }>;
  notFound: Template<Frame>;
}

export interface ThemeConfig extends Partial<Templates> {
  /** A file, relative to the site folder, in place of the built-in stylesheet. */
  css?: string;
  /** A file whose rules follow the stylesheet's. */
  extraCss?: string;
}

export interface Theme {
  render<Name extends keyof Templates>(name: Name, data: Parameters<Templates[Name]>[0], frame: Frame): Html;
  css(): string;
}

function helpersFor({ language, timeZone }: Frame, node?: Node): Helpers {
  const time: Helpers["time"] = (date, ownLanguage = node?.language ?? language) =>
    html`<time datetime="${date}">${formatDay(date, timeZone, [ownLanguage, language])}</time>`;
  return { html, raw, urlOf, termUrl, time, day: (date) => localDay(date, timeZone) };
}

/** The built-in theme, with whatever parts the site's offprint.config.js replaces. */
export function themeFor(dir: string, config: ThemeConfig = {}): Theme {
  const read = (key: "css" | "extraCss"): Sheet | undefined => {
    try {
      return config[key] ? readSheet(resolve(dir, config[key])) : undefined;
    } catch (error) {
      throw new OffprintError(
        "bad-config",
        `offprint.config.js: theme.${key} cannot be read: ${messageOf(error)}. Correct the path.`,
      );
    }
  };
  return {
    render(name, data, frame) {
      const template = (config[name] ?? templates[name]) as Template<typeof data>;
      const markup: unknown = template(data, helpersFor(frame, "node" in data ? data.node : undefined));
      if (!(markup instanceof Promise)) return raw(String(markup));
      markup.catch(() => undefined);
      throw new OffprintError(
        "bad-config",
        `offprint.config.js: theme.${name} gave a promise. It cannot be async.`,
      );
    },
    css() {
      const main = read("css") ?? readSheet(fileURLToPath(new URL("site.css", import.meta.url)));
      const extra = read("extraCss");
      return joinSheets(extra ? [main, extra] : [main]);
    },
  };
}
