/** Jekyll's permalink rules: https://jekyllrb.com/docs/permalinks/ */
import { posix } from "node:path";
import { format } from "date-fns/format";
import { percentDecodeFully, percentEncodePath } from "../../../format/index.ts";
import type { KeyValues } from "../../item.ts";
import { readPageDate } from "./page-dates.ts";
import { type GeneratedPage, toArray } from "./rules.ts";

export interface JekyllFile {
  /** Relative to the source folder, or for a collection to the folder that holds the collections. */
  path: string;
  /** `posts` for drafts too. Undefined for an ordinary page. */
  collection: string | undefined;
  /** The front matter, with the defaults that apply. */
  values: KeyValues;
}

const STYLES: KeyValues = {
  date: "/:categories/:year/:month/:day/:title:output_ext",
  pretty: "/:categories/:year/:month/:day/:title/",
  ordinal: "/:categories/:year/:y_day/:title:output_ext",
  weekdate: "/:categories/:year/W:week/:short_day/:title:output_ext",
  none: "/:categories/:title:output_ext",
};

/** The date placeholders, as patterns of date-fns. */
const DATE_PARTS = {
  ...{ year: "yyyy", short_year: "yy", month: "MM", i_month: "M", short_month: "MMM", long_month: "MMMM" },
  ...{ day: "dd", i_day: "d", y_day: "DDD", short_day: "EEE", long_day: "EEEE", w_day: "i" },
  ...{ w_year: "RRRR", week: "II", hour: "HH", minute: "mm", second: "ss" },
};

const DATED_NAME = /^(\d{2,4}-\d\d?-\d\d?)-(.*)$/;
/** YAML reads a time with seconds and no offset as UTC, before Jekyll sees it. */
const YAML_TIME = /^\d{4}-\d\d?-\d\d?[T ]\d\d?:\d\d:\d\d$/;

const hyphenate = (text: string, others: RegExp) => text.replace(others, "-").replace(/^-|-$/g, "");
export const jekyllSlug = (text: string) => hyphenate(text, /[^\p{M}\p{L}\p{Nd}]+/gu).toLowerCase();
const prettySlug = (text: string) => hyphenate(text, /[^\p{M}\p{L}\p{Nd}._~!$&'()+,;=@]+/gu);

/** A plural key's text is split at spaces, and a singular key's is not. */
export function jekyllTerms(values: KeyValues, singular: string, plural: string): string[] {
  const several = values[plural];
  const names = [
    ...(typeof several === "string" ? several.split(/\s+/) : toArray(several)),
    ...toArray(values[singular]),
  ];
  return names
    .flat()
    .map((name) => String(name ?? ""))
    .filter(Boolean);
}

/** The folders above `_posts` are categories. */
export function folderCategories(path: string): string[] {
  return /^(.*?)\/_(?:posts|drafts)\//.exec(path)?.[1]?.split("/") ?? [];
}

function fill(template: string, parts: KeyValues): string {
  // The longest name first, so that `:slugified_categories` is not read as `:slug`.
  const names = Object.keys(parts).sort((a, b) => b.length - a.length);
  const filled = template.replace(new RegExp(`:(${names.join("|")})`, "g"), (_all, name) =>
    String(parts[name]),
  );
  const path = `/${percentDecodeFully(filled)}`.replaceAll("..", "/").replaceAll("./", "");
  return percentEncodePath(path.replace(/\/+/g, "/"));
}

function documentParts({ path, collection, values }: JekyllFile, date: Date | undefined): KeyValues {
  const { name } = posix.parse(path);
  const slug = String(values.slug ?? DATED_NAME.exec(name)?.[2] ?? name).replace(/\.+$/, "");
  const categories = [...folderCategories(path), ...jekyllTerms(values, "category", "categories")];
  const joined = (spell: (name: string) => string) => [...new Set(categories.map(spell))].join("/");
  const dateParts = Object.entries(DATE_PARTS).map(([key, pattern]) => [
    key,
    date ? format(date, pattern, { useAdditionalDayOfYearTokens: true }) : "",
  ]);
  return {
    ...Object.fromEntries(dateParts),
    ...{ collection, output_ext: ".html", path: path.replace(`_${collection}/`, "").replace(/\.\w+$/, "") },
    ...{ name: jekyllSlug(name), title: prettySlug(slug), slug: jekyllSlug(slug) },
    categories: joined((each) => each.toLowerCase()),
    slugified_categories: joined(jekyllSlug),
  };
}

/** Jekyll writes `/a` to `a.html`, and both its own server and GitHub Pages answer to either spelling. */
function otherSpellings(url: string): string[] {
  if (/\/(?:index\.html)?$/.test(url)) return [];
  return [url.endsWith(".html") ? url.slice(0, -".html".length) : `${url}.html`];
}

/** `permalink` is the collection's own pattern, if it has one. */
export function jekyllAddress(file: JekyllFile, config: KeyValues, permalink: unknown): GeneratedPage {
  const { path, collection, values } = file;
  const { dir, name, ext } = posix.parse(path);
  const style = String(config.permalink ?? "date");
  const postPattern = String(Object.hasOwn(STYLES, style) ? STYLES[style] : style);
  const ending = style === "weekdate" ? "" : (/(?:\/|:output_ext)$/.exec(postPattern)?.[0] ?? "");
  const own = values.permalink ? String(values.permalink) : undefined;
  const written = String(values.date ?? (collection && DATED_NAME.exec(name)?.[1]) ?? "");
  const date = readPageDate(YAML_TIME.test(written) ? `${written}Z` : written, config.timezone);
  const created = date?.created;
  if (collection === undefined) {
    const pattern = own ?? (name === "index" ? "/:path/" : `/:path/:basename${ending}`);
    const url = fill(pattern, { path: dir, basename: name, output_ext: /htm/i.test(ext) ? ext : ".html" });
    return { url, otherUrls: otherSpellings(url), created };
  }
  const pattern =
    own ?? String(permalink ?? (collection === "posts" ? postPattern : `/:collection/:path${ending}`));
  const url = fill(pattern, documentParts(file, date?.onSite));
  // With no `timezone`, the day was that of the machine that built the site: UTC on a server, or else the author's.
  const local = config.timezone ? url : fill(pattern, documentParts(file, date?.asWritten));
  return { url, otherUrls: [local, ...otherSpellings(url), ...otherSpellings(local)], created };
}
