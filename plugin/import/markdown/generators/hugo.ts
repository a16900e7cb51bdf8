import { posix } from "node:path";
import type { KeyValues } from "../../item.ts";
import { memoise } from "../../maps.ts";
import { MEANS_FALSE, normaliseKeyName } from "../../publish-status.ts";
import { undefinedIfThrows } from "../../read-errors.ts";
import { type InheritedFrontMatter, inheritedDraftReason } from "../front-matter/status.ts";
import { hugoCascadeFor } from "./hugo-cascade.ts";
import { type HugoMount, lowerCaseKeys, readHugoConfig, valueAtKeyPath } from "./hugo-config.ts";
import { hugoPages } from "./hugo-pages.ts";
import { isInFolder, parentFolders, pathInFolder } from "./paths.ts";
import { brokenConfigExclusion, type GeneratorRules, SKIP_BUILD_FILE, toArray } from "./rules.ts";
import type { SettingsFiles } from "./settings-files.ts";

/** The index of a section (`_index.md`) or of a leaf bundle (`index.md`), in any language and format. */
const INDEX = /^_?index(?:\.[\w-]+)?\.(?:md|markdown|mdown|html?|org|ad|adoc|asciidoc|pandoc|pdc|rst)$/i;
/** The keys that can make Hugo drop a whole section or bundle. */
const UNPUBLISHING_KEY = /^(?:draft|date|publishdate|pubdate|published|expirydate|unpublishdate)$/;

/** Compiles a Go regular expression. Returns undefined if JavaScript does not accept its syntax. */
function regExpOf(pattern: unknown): RegExp | undefined {
  const source = String(pattern);
  return undefinedIfThrows(() => new RegExp(source.replace("(?i)", ""), source.includes("(?i)") ? "i" : ""));
}

export function hugoRules(files: SettingsFiles): GeneratorRules {
  const settings = readHugoConfig(files);
  const { config, unreadableFile, languages, defaultLanguage, mounts, assetFolders } = settings;
  const ignored = toArray(config.ignorefiles).map(regExpOf);
  const named = (key: string) => toArray(config[key]).map((name) => String(name).toLowerCase());
  // A config file with none of Hugo's folders beside it is only a sample among ordinary notes.
  const mounted = mounts.map(({ source }) => source.split("/")[0]);
  const folders = ["content", "layouts", "themes", "archetypes", ...mounted];
  const isSample = ![...files.fileNamesIn("")].some((name) => folders.includes(name));

  const mountOf = (path: string) => mounts.find(({ source }) => source === path || isInFolder(source, path));

  function languageOf(path: string): string {
    const suffix = /\.([\w-]+)\.\w+$/.exec(path)?.[1]?.toLowerCase() ?? "";
    return Object.hasOwn(languages, suffix) ? suffix : (mountOf(path)?.language ?? defaultLanguage);
  }

  const indexesIn = memoise((folder: string) =>
    [...files.fileNamesIn(folder)].filter((name) => INDEX.test(name)).map((name) => posix.join(folder, name)),
  );

  const isSection = (path: string) => /(?:^|\/)_index\.[^/]+$/i.test(path);
  const contentFolders = (path: string) =>
    parentFolders(path).filter((folder) => isInFolder(mountOf(path)?.source ?? "", `${folder}/`));
  const sectionsOf = (path: string) =>
    contentFolders(path)
      .flatMap(indexesIn)
      .filter((index) => isSection(index) && languageOf(index) === languageOf(path));
  const ownValues = (path: string) => lowerCaseKeys(files.frontMatter(path) ?? {}) as KeyValues;

  function subjectOf(file: string) {
    const mount = mountOf(file);
    const path = mount ? posix.join(mount.target, pathInFolder(mount.source, file)) : file;
    const kind = !isSection(path) ? "page" : path.includes("/") ? "section" : "home";
    return { path, kind, language: languageOf(file) } as const;
  }

  function inheritedBy(path: string): InheritedFrontMatter[] {
    const subject = subjectOf(path);
    return [
      ...sectionsOf(path).flatMap((index) =>
        files.frontMatter(index)
          ? hugoCascadeFor(ownValues(index).cascade, index, subject)
          : { from: index, values: {}, draftReason: "its front matter cannot be read" },
      ),
      ...[languages[subject.language], config].flatMap((each) =>
        hugoCascadeFor(each?.cascade, "Hugo's settings", subject),
      ),
    ];
  }

  function isDropped(index: string): boolean {
    const isRelevant = ([key]: [string, unknown]) => UNPUBLISHING_KEY.test(normaliseKeyName(key));
    const layers = [{ from: index, values: ownValues(index) }, ...inheritedBy(index)].map((layer) => ({
      ...layer,
      values: Object.fromEntries(Object.entries(layer.values).filter(isRelevant)),
    }));
    return inheritedDraftReason({}, layers) !== undefined;
  }

  function withholdsResources(index: string): boolean {
    const { build, _build } = ownValues(index);
    return isDropped(index) || MEANS_FALSE.test(String(valueAtKeyPath(build ?? _build, "publishresources")));
  }

  const leafBundleOf = (path: string) =>
    contentFolders(path)
      .map(indexesIn)
      .findLast((found) => found.length > 0 && !found.some(isSection));

  function whyHidden(path: string, mount: HugoMount, isPage: boolean): string | undefined {
    if (mount.leavesOut(pathInFolder(mount.source, path)))
      return "its mount in Hugo's settings leaves it out";
    const paths = [path, ...contentFolders(path)].map((each) => posix.join(files.root, each));
    if (ignored.some((pattern) => !pattern || paths.some((each) => pattern.test(each))))
      return `"ignoreFiles" in Hugo's settings ${ignored.includes(undefined) ? "may match" : "matches"} it`;
    if (/(?:^|\/)#|~(?:\/|$)/.test(path)) return "Hugo passes over such a name";
    const { kind, language } = subjectOf(path);
    if (isPage && (languages[language]?.disabled === true || named("disablelanguages").includes(language)))
      return `its language, ${language}, is disabled in Hugo's settings`;
    if (isPage && named("disablekinds").includes(kind))
      return `"disableKinds" in Hugo's settings has "${kind}"`;
    const section = sectionsOf(path).find(
      (index) => index !== path && subjectOf(index).kind !== "home" && isDropped(index),
    );
    if (section) return `its section, ${section}, is not published`;
    const bundleIndexes = leafBundleOf(path);
    if (!bundleIndexes || bundleIndexes.includes(path)) return undefined;
    if (isPage) return `it is a resource of ${bundleIndexes[0]}, of which Hugo makes no page`;
    return bundleIndexes.every(withholdsResources)
      ? `it is a resource of ${bundleIndexes[0]}, which is not published`
      : undefined;
  }

  const pages = hugoPages(files, {
    ...{ ...settings, inheritedBy, sectionsOf },
    subjectOf: (path) => mountOf(path) && subjectOf(path),
    bundleOf: (path) => leafBundleOf(path) ?? indexesIn(posix.dirname(path)),
  });

  return {
    ...(!isSample && pages),
    exclusionOf(path, isPage) {
      const mount = mountOf(path);
      if (!mount && isInFolder("content", path)) return { why: "it is outside Hugo's content folders" };
      if (!mount && isPage && isSample) return undefined;
      if (!mount)
        return !isPage && assetFolders.some((each) => isInFolder(each, path)) ? undefined : SKIP_BUILD_FILE;
      const why = whyHidden(path, mount, isPage);
      return why ? { why } : unreadableFile ? brokenConfigExclusion(unreadableFile) : undefined;
    },
    inheritedBy,
    commentSyntaxes: () => ["html", "shortcode"],
    pagePath(path) {
      if (isInFolder("content", path)) return path.slice("content/".length);
      const language = mountOf(path)?.language ?? defaultLanguage;
      return posix.join(language === defaultLanguage ? "" : language, subjectOf(path).path);
    },
  };
}
