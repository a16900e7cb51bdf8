import { posix } from "node:path";
import type { Values } from "../../item.ts";
import { memoise } from "../../maps.ts";
import { fold, NO } from "../../publish-status.ts";
import { orUndefined } from "../../read-errors.ts";
import { type Inherited, inheritedDoubt } from "../front-matter/status.ts";
import { cascadeFor } from "./hugo-cascade.ts";
import { lowerKeys, type Mount, readHugoConfig, valueAt } from "./hugo-config.ts";
import {
  type Exclusion,
  foldersOf,
  type GeneratorRules,
  isBelow,
  listOf,
  MACHINERY,
  relativeTo,
  unreadableSettings,
} from "./rules.ts";
import type { SettingsFiles } from "./settings-files.ts";

/** The head of a section (`_index.md`) or of a leaf bundle (`index.md`), in any language and format. */
const INDEX = /^_?index(?:\.[\w-]+)?\.(?:md|markdown|mdown|html?|org|ad|adoc|asciidoc|pandoc|pdc|rst)$/i;
/** The keys by which Hugo drops a section or bundle with all that is in it. */
const DROPS = /^(?:draft|date|publishdate|pubdate|published|expirydate|unpublishdate)$/;

/** Go's syntax is close to JavaScript's. Undefined for a pattern that is not. */
function regExpOf(pattern: unknown): RegExp | undefined {
  const source = String(pattern);
  return orUndefined(() => new RegExp(source.replace("(?i)", ""), source.includes("(?i)") ? "i" : ""));
}

export function hugoRules(files: SettingsFiles): GeneratorRules {
  const { values: config, broken, languages, defaultLanguage, mounts, assetFolders } = readHugoConfig(files);
  const ignored = listOf(config.ignorefiles).map(regExpOf);
  const named = (key: string) => listOf(config[key]).map((name) => String(name).toLowerCase());

  // Settings with none of Hugo's folders are an example that lies among ordinary notes.
  const mounted = mounts.map(({ source }) => source.split("/")[0]);
  const folders = ["content", "layouts", "themes", "archetypes", ...mounted];
  const isSample = ![...files.namesIn("")].some((name) => folders.includes(name));

  const mountOf = (path: string) => mounts.find(({ source }) => source === path || isBelow(source, path));

  function languageOf(path: string): string {
    const suffix = /\.([\w-]+)\.\w+$/.exec(path)?.[1]?.toLowerCase() ?? "";
    return Object.hasOwn(languages, suffix) ? suffix : (mountOf(path)?.language ?? defaultLanguage);
  }

  const indexesIn = memoise((folder: string) =>
    [...files.namesIn(folder)].filter((name) => INDEX.test(name)).map((name) => posix.join(folder, name)),
  );

  const isSection = (path: string) => /(?:^|\/)_index\.[^/]+$/i.test(path);
  const contentFolders = (path: string) =>
    foldersOf(path).filter((folder) => isBelow(mountOf(path)?.source ?? "", `${folder}/`));
  const sectionsOf = (path: string) =>
    contentFolders(path)
      .flatMap(indexesIn)
      .filter((index) => isSection(index) && languageOf(index) === languageOf(path));
  const ownValues = (path: string) => lowerKeys(files.frontMatter(path) ?? {}) as Values;

  function subjectOf(file: string) {
    const mount = mountOf(file);
    const path = mount ? posix.join(mount.target, relativeTo(mount.source, file)) : file;
    const kind = !isSection(path) ? "page" : path.includes("/") ? "section" : "home";
    return { path, kind, language: languageOf(file) } as const;
  }

  function inheritedBy(path: string): Inherited[] {
    const subject = subjectOf(path);
    return [
      ...sectionsOf(path).flatMap((index) =>
        files.frontMatter(index)
          ? cascadeFor(ownValues(index).cascade, index, subject)
          : { from: index, values: {}, doubt: "its front matter cannot be read" },
      ),
      ...[languages[subject.language], config].flatMap((settings) =>
        cascadeFor(settings?.cascade, "Hugo's settings", subject),
      ),
    ];
  }

  function isDropped(index: string): boolean {
    const layers = [{ from: index, values: ownValues(index) }, ...inheritedBy(index)].map((layer) => ({
      ...layer,
      values: Object.fromEntries(Object.entries(layer.values).filter(([key]) => DROPS.test(fold(key)))),
    }));
    return inheritedDoubt({}, layers) !== undefined;
  }

  function keepsResources(index: string): boolean {
    const { build, _build } = ownValues(index);
    return isDropped(index) || NO.test(String(valueAt(build ?? _build, "publishresources")));
  }

  function whyHidden(path: string, mount: Mount, isPage: boolean): string | undefined {
    if (mount.leavesOut(relativeTo(mount.source, path))) return "its mount in Hugo's settings leaves it out";
    const places = [path, ...contentFolders(path)].map((each) => posix.join(files.root, each));
    if (ignored.some((pattern) => !pattern || places.some((place) => pattern.test(place))))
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
    const heads = contentFolders(path)
      .map(indexesIn)
      .findLast((found) => found.length > 0 && !found.some(isSection));
    if (!heads || heads.includes(path)) return undefined;
    if (isPage) return `it is a resource of ${heads[0]}, of which Hugo makes no page`;
    return heads.every(keepsResources)
      ? `it is a resource of ${heads[0]}, which is not published`
      : undefined;
  }

  return {
    exclusionOf(path, isPage): Exclusion | undefined {
      const mount = mountOf(path);
      if (!mount && isBelow("content", path)) return { why: "it is outside Hugo's content folders" };
      if (!mount && isPage && isSample) return undefined;
      if (!mount) return !isPage && assetFolders.some((each) => isBelow(each, path)) ? undefined : MACHINERY;
      const why = whyHidden(path, mount, isPage);
      return why ? { why } : broken ? unreadableSettings(broken) : undefined;
    },
    inheritedBy,
    commentsIn: () => ["html", "shortcode"],
    dropsRawHtml: valueAt(config, "markup.goldmark.renderer.unsafe") !== true,
    pagePath(path) {
      if (isBelow("content", path)) return path.slice("content/".length);
      const language = mountOf(path)?.language ?? defaultLanguage;
      return posix.join(language === defaultLanguage ? "" : language, subjectOf(path).path);
    },
  };
}
