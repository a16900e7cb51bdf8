/** What Hugo makes of a page: its address, its language, its bundle's addresses, and its shortcodes. */
import { posix } from "node:path";
import { isObject } from "../../../core/index.ts";
import { percentEncodePath } from "../../../format/index.ts";
import { isHtmlFile, MARKDOWN_FILE_PATTERN } from "../../folder.ts";
import type { KeyValues } from "../../item.ts";
import { memoise } from "../../maps.ts";
import { withEmoji } from "../tags/emoji.ts";
import { expandHugoShortcodes } from "../tags/hugo-shortcodes.ts";
import { lowerCaseKeys, mergeSettings, type readHugoConfig, valueAtKeyPath } from "./hugo-config.ts";
import { hugoSite } from "./hugo-site.ts";
import { type HugoFile, hugoAddress, hugoTermUrl } from "./hugo-urls.ts";
import { isInFolder, pathInFolder } from "./paths.ts";
import { firstText, type GeneratedPage, type GeneratorRules, toArray } from "./rules.ts";
import type { SettingsFiles } from "./settings-files.ts";

export interface HugoProject extends ReturnType<typeof readHugoConfig>, Pick<GeneratorRules, "inheritedBy"> {
  /** `path` is the file's path below `content/`. Undefined for a file outside the content folders. */
  subjectOf(file: string): { path: string; kind: HugoFile["kind"]; language: string } | undefined;
  /** The indexes of the sections that hold a file, innermost first. */
  sectionsOf(file: string): string[];
  /** The indexes of the bundle that a file is in, one for each language. */
  bundleOf(file: string): string[];
}

export function hugoPages(files: SettingsFiles, project: HugoProject): Partial<GeneratorRules> {
  const { config, languages, defaultLanguage, mounts, subjectOf } = project;
  const settingsOf = memoise((language: string) => mergeSettings(config, languages[language]) as KeyValues);
  const isMultilingual = Object.keys(languages).length > 1;
  const isPrefixed = config.defaultcontentlanguageinsubdir === true && isMultilingual;
  const pathOfLanguage = (code: string) => (code !== defaultLanguage || isPrefixed ? `/${code}` : "");
  const tagOf = (code: string) =>
    firstText(languages[code]?.languagecode, code === defaultLanguage ? defaultTag() : undefined) ?? code;
  /** A new site has `languageCode = "en-us"`, which people leave there when they choose another language. */
  function defaultTag(): string | undefined {
    const tag = firstText(config.languagecode, config.locale);
    return !config.defaultcontentlanguage || tag?.toLowerCase().startsWith(defaultLanguage) ? tag : undefined;
  }

  const withoutSuffixes = (path: string) =>
    path.replace(/(?:\.([\w-]+))?\.\w+$/, (_all, code) =>
      !code || Object.hasOwn(languages, code.toLowerCase()) ? "" : `.${code}`,
    );
  const valuesOf = (file: string, own: KeyValues): KeyValues =>
    Object.assign(
      {},
      ...project
        .inheritedBy(file)
        .map(({ values }) => values)
        .reverse(),
      lowerCaseKeys(own),
    );

  function pageAt(file: string, own = files.frontMatter(file) ?? {}): GeneratedPage | undefined {
    const subject = subjectOf(file);
    if (!subject) return undefined;
    const { kind, language } = subject;
    const [path, values, settings] = [
      withoutSuffixes(subject.path),
      valuesOf(file, own),
      settingsOf(language),
    ];
    const folders = path
      .replace(/\/index$/, "")
      .split("/")
      .slice(0, -1);
    // A top folder is a section by itself. A deeper one is so if it, or one below it, has an index.
    const innermost = subjectOf(project.sectionsOf(file)[0] ?? "")?.path.split("/").length ?? 0;
    const sections = folders.slice(0, Math.max(1, innermost - 1));
    const page = hugoAddress(
      { path, kind, sections, values, languagePath: pathOfLanguage(language) },
      settings,
    );
    const taxonomies = isObject(settings.taxonomies) ? Object.values(settings.taxonomies).map(String) : [];
    const terms = ["tags", "categories", ...taxonomies].map((name) => [
      name === "categories" ? "category" : name,
      toArray(values[name.toLowerCase()]).flatMap((term) =>
        /,/.test(String(term)) ? [] : (firstText(term) ?? []),
      ),
    ]);
    return {
      ...page,
      isFrontPage: kind === "home" && language === defaultLanguage,
      termUrl: (vocabulary, name) => hugoTermUrl(vocabulary, name, pathOfLanguage(language), settings),
      isList: kind !== "page",
      language: isMultilingual || config.defaultcontentlanguage || defaultTag() ? tagOf(language) : undefined,
      author: firstText(values.author, valueAtKeyPath(settings, "params.author"), settings.author),
      terms: Object.fromEntries(terms),
    };
  }

  let allPages: { file: string; language: string; name: string; path: string }[] | undefined;
  function listPages() {
    const paths = () => new Set(mounts.flatMap(({ source }) => files.pathsBelow(source)));
    allPages ??= [...paths()].flatMap((file) => {
      const subject = (MARKDOWN_FILE_PATTERN.test(file) || isHtmlFile(file)) && subjectOf(file);
      if (!subject) return [];
      const path = referenceKey(subject.path);
      return { file, language: subject.language, path, name: posix.basename(path) };
    });
    return allPages;
  }

  /** `posts/Trip/index.fr.md` and `/posts/trip/` name the same page. */
  function referenceKey(path: string): string {
    const bare = MARKDOWN_FILE_PATTERN.test(path) || isHtmlFile(path) ? withoutSuffixes(path) : path;
    return posix
      .join("/", bare, ".")
      .toLowerCase()
      .replace(/\/(?:_?index)?$/, "");
  }

  /** A reference is relative to the page, or else to the content folder, or else it is a page's name alone. */
  function urlOf(reference: string, from: string, language: string): string | undefined {
    const [target = "", fragment] = reference.trim().split("#");
    const pages = listPages().filter((page) => page.language === language);
    const folder = target.startsWith("/") ? "" : posix.dirname(subjectOf(from)?.path ?? "");
    const paths = [folder, posix.dirname(folder), ""].map((base) => referenceKey(posix.join(base, target)));
    const [found = pages.find(({ name }) => `/${name}` === referenceKey(target))] = paths.flatMap((path) =>
      pages.filter((page) => page.path === path),
    );
    const isFolder = pages.some(({ path }) => path.startsWith(`${referenceKey(target)}/`));
    const ofFolder = isFolder
      ? percentEncodePath(`${pathOfLanguage(language)}${referenceKey(target)}/`)
      : undefined;
    const url = target === "" ? "" : found ? pageAt(found.file)?.url : ofFolder;
    return url === undefined ? undefined : (url && site.basePath + url) + (fragment ? `#${fragment}` : "");
  }

  const site = hugoSite({
    config: settingsOf(defaultLanguage),
    language: tagOf(defaultLanguage),
    languagePath: pathOfLanguage(defaultLanguage),
    urlOf: (reference) => urlOf(reference, "", defaultLanguage),
    pages: () =>
      listPages().flatMap(({ file, language }) => {
        const values = lowerCaseKeys(files.frontMatter(file) ?? {}) as KeyValues;
        const url =
          language === defaultLanguage && (values.menu ?? values.menus) ? pageAt(file)?.url : undefined;
        return url ? { url, values } : [];
      }),
  });

  return {
    site: { ...site, frontUrl: isMultilingual ? `/${defaultLanguage}/` : undefined },
    pageAt,
    fileAt(file) {
      const subject = subjectOf(file);
      const mount = project.staticMounts.find(({ source }) => isInFolder(source, file));
      if (!subject)
        return (
          mount && { url: percentEncodePath(posix.join("/", mount.target, pathInFolder(mount.source, file))) }
        );
      const indexes = project.bundleOf(file);
      const page = indexes.find((index) => subjectOf(index)?.language === subject.language) ?? indexes[0];
      const folder = page && pageAt(page)?.url.replace(/\.html$/, "/");
      if (!page || !folder)
        return { url: percentEncodePath(`${pathOfLanguage(subject.language)}/${subject.path}`) };
      return { url: folder + percentEncodePath(posix.relative(posix.dirname(page), file)), page };
    },
    expandTags(file, own, body) {
      const language = subjectOf(file)?.language ?? defaultLanguage;
      const [values, settings] = [valuesOf(file, own), settingsOf(language)];
      const keepsHtml =
        valueAtKeyPath(settings, "markup.goldmark.renderer.unsafe") === true ||
        /blackfriday/i.test(String(valueAtKeyPath(settings, "markup.defaultmarkdownhandler")));
      return expandHugoShortcodes(settings.enableemoji === true ? withEmoji(body) : body, {
        isHtml: isHtmlFile(file),
        dropsRawHtml: !keepsHtml && subjectOf(file) !== undefined,
        urlOf: (reference, other) => urlOf(reference, file, other?.toLowerCase() ?? language),
        param: (name) =>
          [values, values.params, settings.params]
            .map((each) => valueAtKeyPath(each, name.toLowerCase()))
            .find((value) => value !== undefined),
      });
    },
  };
}
