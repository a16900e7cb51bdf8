/** Hugo's rules for addresses: https://gohugo.io/content-management/urls/ */
import { posix } from "node:path";
import { format } from "date-fns/format";
import { isObject } from "../../../core/index.ts";
import { percentDecodeFully, percentEncodePath } from "../../../format/index.ts";
import type { KeyValues } from "../../item.ts";
import { valueAtKeyPath } from "./hugo-config.ts";
import { readPageDate } from "./page-dates.ts";
import { firstText, type GeneratedPage, toArray } from "./rules.ts";

export interface HugoFile {
  /** Below `content/`, without its language and suffix: `posts/trip/index`. */
  path: string;
  kind: "home" | "section" | "page";
  /** The folders above it that are sections. */
  sections: string[];
  /** The front matter with the cascades that apply. Keys are in lower case. */
  values: KeyValues;
  /** Such as `/fr`, or "". */
  languagePath: string;
}

/** The date tokens, and the parts of Go's layout for dates, as patterns of date-fns. */
const DATE_PARTS: Record<string, string> = {
  ...{ year: "yyyy", month: "MM", monthname: "MMMM", day: "dd", weekdayname: "EEEE", yearday: "D" },
  ...{
    "2006": "yyyy",
    "06": "yy",
    "01": "MM",
    "1": "M",
    "02": "dd",
    "2": "d",
    "15": "HH",
    "04": "mm",
    "05": "ss",
  },
  ...{ Jan: "MMM", January: "MMMM", Mon: "EEE", Monday: "EEEE" },
};
const DATE_KEYS = ["date", "publishdate", "pubdate", "published", "lastmod", "modified"];
const DATED_NAME = /^(\d{4}-\d\d-\d\d)[-_ ]*(.*)$/;

/** Hugo keeps letters, digits and a few marks. Spaces become one hyphen, unless one is there already. */
export function hugoUrlize(path: string, config: KeyValues): string {
  const plain = config.removepathaccents ? path.normalize("NFD").replace(/\p{Mn}/gu, "") : path;
  const kept = plain.replace(/[^\p{L}\p{Nd}\p{M}\s./\\_#+~@-]/gu, "").trim();
  const joined = kept.replace(/\s+(?=-)|(?<=-)\s+/g, "").replace(/\s+/g, "-");
  return config.disablepathtolower ? joined : joined.toLowerCase();
}

export function hugoTermUrl(
  vocabulary: string,
  name: string,
  languagePath: string,
  config: KeyValues,
): string {
  const taxonomy = vocabulary === "category" ? "categories" : vocabulary;
  return percentEncodePath(`${languagePath}/${hugoUrlize(`${taxonomy}/${name}`, config)}/`);
}

/** `[frontmatter] date` lists where the date comes from. With `:filename`, the rest of the name is the slug. */
function dateAndSlug(name: string, values: KeyValues, config: KeyValues) {
  const listed = toArray(valueAtKeyPath(config, "frontmatter.date") ?? ":default");
  const keys = listed.flatMap((key) => (key === ":default" ? DATE_KEYS : String(key).toLowerCase()));
  const [, day, rest] = DATED_NAME.exec(name) ?? [];
  const dateBy = (key: string) => readPageDate(key === ":filename" ? day : values[key], config.timezone);
  const key = keys.find(dateBy);
  return {
    date: key ? dateBy(key) : undefined,
    slug: firstText(values.slug, key === ":filename" ? rest : ""),
  };
}

function patternOf({ kind, sections }: HugoFile, config: KeyValues): unknown {
  const all = isObject(config.permalinks) ? config.permalinks : {};
  const [ofKind, section] = [all[kind], sections[0]?.toLowerCase() ?? "/"];
  return (isObject(ofKind) ? ofKind[section] : undefined) ?? (kind === "page" ? all[section] : undefined);
}

/** For `:sections[1:]`, `:sections[last]` and the like. */
function sliceOf(sections: string[], range: string): string[] {
  const bound = (text: string) =>
    text === "last" ? sections.length - 1 : text === "" ? undefined : Number(text);
  const [from, to] = range.split(":").map(bound);
  return sections.slice(from, range.includes(":") ? to : (from ?? 0) + 1);
}

/** `config` has the settings of the page's language. */
export function hugoAddress(file: HugoFile, config: KeyValues): GeneratedPage {
  const { path, kind, sections, values, languagePath } = file;
  const { dir, base: name } = posix.parse(path.replace(/(?:^|\/)_?index$/, ""));
  const { date, slug } = dateAndSlug(name, values, config);
  const title = firstText(values.title) ?? "";
  const parts: KeyValues = {
    ...{ title, slug: slug ?? title, filename: name, contentbasename: name, section: sections[0] ?? "" },
    ...{ slugorfilename: slug ?? name, slugorcontentbasename: slug ?? name, sections: sections.join("/") },
  };
  let unknown: string | undefined;
  const day = date?.asWritten ?? readPageDate("0001-01-01", "UTC")?.asWritten ?? new Date(0);
  const fill = (pattern: string) =>
    pattern.replace(/(?<!\\):(\w+)(?:\[([^\]]*)\])?/g, (all, token: string, range?: string) => {
      if (range !== undefined) return sliceOf(sections, range).join("/");
      if (Object.hasOwn(parts, token)) return String(parts[token]);
      if (token === "weekday") return String(day.getDay());
      if (Object.hasOwn(DATE_PARTS, token))
        return format(day, DATE_PARTS[token] ?? "", { useAdditionalDayOfYearTokens: true });
      unknown = all;
      return "";
    });

  const own = firstText(values.url)?.replace(/^(?:https?:)?\/\/[^/]*/, "");
  const pattern = patternOf(file, config);
  const usual = posix.join(dir, (kind === "page" && slug) || name || ".");
  const made = hugoUrlize(typeof pattern === "string" ? fill(pattern) : usual, config);
  const given = own?.includes(":") ? hugoUrlize(fill(own), config) : own && percentDecodeFully(own);
  const whole = posix.join("/", given?.startsWith("/") ? "" : languagePath, given ?? made).replace(/\/$/, "");
  const { uglyurls } = config;
  const hasUglyUrls = (isObject(uglyurls) ? uglyurls[sections[0] ?? ""] : uglyurls) === true;
  const isUgly = hasUglyUrls && !given && kind !== "home";
  // Hugo 0.111 gives aliases a suffix too. Later versions give a section its folder's address even so.
  const aliases = toArray(values.aliases).map((alias) =>
    posix.resolve(whole || "/", "..", percentDecodeFully(String(alias))),
  );
  const otherUrls = [
    ...aliases.map((alias) => alias.replace(/(?:\.html)?$/, ".html")),
    ...(kind === "section" ? [whole] : []),
  ];
  const section =
    sections[0] && `${languagePath}/${hugoUrlize(sections[0], config)}${hasUglyUrls ? ".html" : "/"}`;
  const isFile = /\.html?$/.test(whole) && (given !== undefined || typeof pattern === "string");
  return {
    url: percentEncodePath(whole + (isFile ? "" : isUgly ? ".html" : "/")),
    otherUrls: hasUglyUrls ? otherUrls.map(percentEncodePath) : [],
    sectionUrl: section && percentEncodePath(section),
    note:
      unknown &&
      `${unknown} in its permalink is not known, so its address may have changed. Give it a "url".`,
    created: config.timezone || values.date === undefined ? date?.created : undefined,
  };
}
