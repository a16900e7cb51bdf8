/** What Jekyll makes of a page: its address, what it inherits, and its Liquid. */
import { posix } from "node:path";
import { isObject } from "../../../core/index.ts";
import { percentEncodePath } from "../../../format/index.ts";
import { isHtmlFile, MARKDOWN_FILE_PATTERN } from "../../folder.ts";
import type { KeyValues } from "../../item.ts";
import { MEANS_TRUE } from "../../publish-status.ts";
import { withEmoji } from "../tags/emoji.ts";
import { kramdownToCommonMark } from "../tags/kramdown.ts";
import { expandLiquid } from "../tags/liquid.ts";
import { linkTo } from "../tags/markup.ts";
import { jekyllSite } from "./jekyll-site.ts";
import { folderCategories, jekyllAddress, jekyllTerms } from "./jekyll-urls.ts";
import { pathInFolder } from "./paths.ts";
import { firstText, type GeneratedPage, type GeneratorRules, toArray } from "./rules.ts";
import type { SettingsFiles } from "./settings-files.ts";

/** Functions here take paths in the source folder. */
export interface JekyllProject {
  config: KeyValues;
  /** False if only a `_posts` folder suggests Jekyll. */
  isCertain: boolean;
  source: string;
  collections: KeyValues;
  collectionOf(path: string): string | undefined;
  inCollections(path: string): string;
  /** Highest precedence first. */
  defaultsOf(path: string): KeyValues[];
}

/** What Jekyll and GitHub Pages gather from the whole site. */
const GATHERED =
  /^(?:posts|pages|html_pages|html_files|related_posts|static_files|documents|collections|categories|tags|data|time|github)$/;
const RENDERED = /^(?:content|excerpt|next|previous|id|dir|name|collection|output)$/;
/** Without front matter, neither Jekyll nor GitHub Pages makes a page of these. */
const REPOSITORY_FILE =
  /^(?:readme|licen[cs]e|copying|code_of_conduct|contributing|issue_template|pull_request_template)\.\w+$/i;

const MOVED =
  'it has "redirect_to", so it is only a link to that address. For a real redirect, add a rule to your web server.';

/** Ruby reads YAML 1.1, in which `no` and `off` are false. As text they would pass every `{% if %}`. */
function withRubyBooleans(values: KeyValues): KeyValues {
  return JSON.parse(JSON.stringify(values), (_key, value) =>
    typeof value === "string" && /^(?:yes|no|on|off)$/i.test(value) ? MEANS_TRUE.test(value) : value,
  );
}

export function jekyllPages(files: SettingsFiles, project: JekyllProject): Partial<GeneratorRules> {
  const { config, isCertain, source, collections } = project;
  const withDefaults = (path: string, own: KeyValues): KeyValues =>
    Object.assign({}, ...project.defaultsOf(path).toReversed(), own);

  function pageAt(path: string, own: KeyValues): GeneratedPage {
    const collection = project.collectionOf(path)?.replace(/^drafts$/, "posts");
    const values = withDefaults(path, own);
    const settings = collections[collection ?? ""];
    const file = { path: collection ? project.inCollections(path) : path, collection, values };
    const page = jekyllAddress(file, config, isObject(settings) ? settings.permalink : undefined);
    const inherited = withDefaults(path, {});
    const category = [...folderCategories(file.path), ...jekyllTerms(inherited, "category", "categories")];
    const tags = own.tags || own.tag ? [] : jekyllTerms(inherited, "tag", "tags");
    return {
      ...page,
      ...(!collection && Object.keys(own).length === 0 && withoutFrontMatter(path, page)),
      isGuess: !isCertain,
      isList: page.url === "/" || values.layout === "home",
      language: firstText(
        values.lang,
        values.language,
        values.locale,
        config.lang,
        config.language,
        config.locale,
      ),
      author: firstText(values.author, config.author),
      terms: { category, tags },
      // Without a time zone, the node's own reading of the date is as good.
      created: config.timezone || own.date === undefined ? page.created : undefined,
    };
  }

  /** Jekyll publishes such a file as it is. GitHub Pages makes a page of it, and of a README if there is no index. */
  function withoutFrontMatter(path: string, { otherUrls = [] }: GeneratedPage): Partial<GeneratedPage> {
    if (!isCertain || files.text(posix.join(source, path))?.startsWith("---")) return {};
    if (!REPOSITORY_FILE.test(path)) return { otherUrls: [...otherUrls, `/${percentEncodePath(path)}`] };
    const hasFrontPage = [...files.fileNamesIn(source)].some((name) => /^(?:index\.|_posts$)/.test(name));
    if (/^readme/i.test(path) && !hasFrontPage) return { url: "/", otherUrls: [] };
    return { draftReason: "it has no front matter, and Jekyll makes no page of it" };
  }

  function fileUrl(path: string): string {
    const inCollection = project.collectionOf(path) && project.inCollections(path).replace(/^_/, "");
    return `/${percentEncodePath(inCollection || path)}`;
  }

  function urlOfFile(path: string): string | undefined {
    const file = posix.join(source, path);
    if (/(?:^|\/)\.\./.test(path) || !files.fileNamesIn(posix.dirname(file)).has(posix.basename(file)))
      return undefined;
    const values = MARKDOWN_FILE_PATTERN.test(path) || isHtmlFile(path) ? files.frontMatter(file) : undefined;
    return values ? pageAt(path, values).url : fileUrl(path);
  }

  const site = jekyllSite(files, config, source, urlOfFile);
  const rubyConfig = withRubyBooleans(config);
  let posts: string[] | undefined;

  function urlOf(tag: string, target: string): string | undefined {
    const path = target.replace(/^["']?\/?|["']$/g, "");
    posts ??= files
      .pathsBelow(source)
      .flatMap((file) => (/(?:^|\/)_posts\//.test(file) ? pathInFolder(source, file) : []));
    const named = (end: string) =>
      posts?.find((post) => `/${post.replace(/_posts\/|\.\w+$/g, "")}`.endsWith(`/${end}`));
    const file = tag === "link" ? path : (named(path) ?? named(posix.basename(path)));
    const url =
      file && (urlOfFile(file) ?? urlOfFile(posix.join(String(config.collections_dir ?? ""), file)));
    return url && site.basePath + url;
  }

  return {
    site: isCertain ? site : undefined,
    pageAt: (path, values) => pageAt(pathInFolder(source, path), values),
    // Jekyll copies nothing from `_posts`.
    fileAt: (path) =>
      isCertain && !/(?:^|\/)_posts\//.test(path) ? { url: fileUrl(pathInFolder(source, path)) } : undefined,
    expandTags(file, own, text) {
      // With `redirect_to`, a plugin sends readers elsewhere, and shows none of the page's text.
      const movedTo = firstText(...toArray(own.redirect_to));
      if (movedTo) return { body: linkTo(movedTo), left: [], notes: [MOVED] };
      const path = pathInFolder(source, file);
      const { url, created } = pageAt(path, own);
      const page = { date: created, ...withDefaults(path, own), url, path };
      const isHtml = isHtmlFile(path);
      const needsGenerator = (name: string, key: string | undefined) =>
        name === "site"
          ? !key || GATHERED.test(key) || Object.hasOwn(collections, key) || !(isCertain || /url$/.test(key))
          : name === "page"
            ? !key || (RENDERED.test(key) && !Object.hasOwn(page, key))
            : /^(?:paginator|layout|content|forloop|include)$/.test(name);
      const variables = {
        site: rubyConfig,
        page: withRubyBooleans(page),
        jekyll: { environment: "production" },
      };
      const expanded =
        withDefaults(path, own).render_with_liquid === false
          ? { body: text, left: [], notes: [] }
          : expandLiquid(text, { ...site, variables, needsGenerator, isComplete: isCertain, isHtml, urlOf });
      if (isHtml) return expanded;
      const hasEmoji = toArray(config.plugins ?? config.gems).includes("jemoji");
      return { ...expanded, body: kramdownToCommonMark(hasEmoji ? withEmoji(expanded.body) : expanded.body) };
    },
  };
}
