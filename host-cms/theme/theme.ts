import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { errorMessage } from "../../plugin/core/index.ts";
import { nodeUrl } from "../../plugin/format/index.ts";
import { type Node, OffprintError } from "../../plugin/index.ts";
import type { Teaser } from "../content/index.ts";
import { formatDay, localDay } from "./dates.ts";
import { type Html, html, raw } from "./html.ts";
import { type CssFile, joinCssFiles, readCssFile } from "./stylesheet.ts";
import { defaultTemplates, nodeBody } from "./templates.ts";
import { termUrl } from "./term-paths.ts";

export interface TitledLink {
  title: string;
  url: string;
}

export interface MenuLink extends TitledLink {
  children?: MenuLink[];
  /** It only names its children. Its `url` is that of the first, for layouts that show one level. */
  isHeading?: true;
}

/** The menu of one part of the site. */
export interface SectionLinks {
  title?: string;
  paths: string[];
  menu: MenuLink[];
}

/** What the layout shows on every page of the site. */
export interface SiteWideData {
  siteName: string;
  language: string;
  timeZone: string;
  tagline: string;
  /** The URLs of pictures, or "". */
  logo: string;
  favicon: string;
  /** Filtered HTML, or "". */
  footer: string;
  menu: MenuLink[];
  sections: SectionLinks[];
  /** False if nothing can answer a search, as in a static site. */
  search: boolean;
}

export interface LayoutData extends SiteWideData {
  /** Absent on the front page. */
  title?: string;
  /** The page's own site path, as in an `href`. */
  url: string;
  /** Dublin Core, links and the stylesheet, for the head. */
  head: Html;
  content: Html;
  node?: Node;
  /** The section that this page is in. */
  section?: SectionLinks;
}

export interface ListData {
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

export interface TemplateHelpers {
  html: typeof html;
  raw: typeof raw;
  /** A node's HTML with its featured image and video players. */
  body: typeof nodeBody;
  urlOf: typeof nodeUrl;
  termUrl: typeof termUrl;
  /** A `time` element that shows the day in the site's time zone, by default in the page's language. */
  time(date: string, language?: string): Html;
  /** The day in the site's time zone, as in `2026-03-01`. */
  day(date: string): string;
}

/** A plain string that a template returns is taken as markup. */
type Template<Data> = (data: Data, helpers: TemplateHelpers) => Html | string;

export interface ThemeTemplates {
  layout: Template<LayoutData>;
  node: Template<{ node: Node; alternates: TitledLink[] }>;
  list: Template<ListData>;
  terms: Template<{ title: string; terms: (TitledLink & { count: number })[] }>;
  notFound: Template<SiteWideData>;
}

export interface ThemeConfig extends Partial<ThemeTemplates> {
  /** A file, relative to the site folder, in place of the built-in stylesheet. */
  css?: string;
  /** A file whose rules follow the stylesheet's. */
  extraCss?: string;
}

export interface Theme {
  render<Name extends keyof ThemeTemplates>(
    name: Name,
    data: Parameters<ThemeTemplates[Name]>[0],
    frame: SiteWideData,
  ): Html;
  css(): string;
}

function helpersFor({ language, timeZone }: SiteWideData, node?: Node): TemplateHelpers {
  const time: TemplateHelpers["time"] = (date, ownLanguage = node?.language ?? language) =>
    html`<time datetime="${date}">${formatDay(date, timeZone, [ownLanguage, language])}</time>`;
  return {
    html,
    raw,
    body: nodeBody,
    urlOf: nodeUrl,
    termUrl,
    time,
    day: (date) => localDay(date, timeZone),
  };
}

/** The built-in theme, with whatever parts the site's offprint.config.js replaces. */
export function createTheme(dir: string, config: ThemeConfig = {}): Theme {
  const read = (key: "css" | "extraCss"): CssFile | undefined => {
    try {
      return config[key] ? readCssFile(resolve(dir, config[key])) : undefined;
    } catch (error) {
      throw new OffprintError(
        "bad-config",
        `offprint.config.js: theme.${key} cannot be read: ${errorMessage(error)}. Correct the path.`,
      );
    }
  };
  return {
    render(name, data, frame) {
      const template = (config[name] ?? defaultTemplates[name]) as Template<typeof data>;
      const markup: unknown = template(data, helpersFor(frame, "node" in data ? data.node : undefined));
      if (!(markup instanceof Promise)) return raw(String(markup));
      markup.catch(() => undefined);
      throw new OffprintError(
        "bad-config",
        `offprint.config.js: theme.${name} gave a promise. It cannot be async.`,
      );
    },
    css() {
      const main = read("css") ?? readCssFile(fileURLToPath(new URL("site.css", import.meta.url)));
      const extra = read("extraCss");
      return joinCssFiles(extra ? [main, extra] : [main]);
    },
  };
}
