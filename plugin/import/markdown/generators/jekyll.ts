import { posix } from "node:path";
import picomatch from "picomatch";
import { isObject } from "../../../core/index.ts";
import { JEKYLL_CONFIG_PATTERN } from "../../detect-generator.ts";
import type { KeyValues } from "../../item.ts";
import { jekyllPages } from "./jekyll-pages.ts";
import { isInFolder, normaliseFolderPath, pathInFolder } from "./paths.ts";
import {
  brokenConfigExclusion,
  type FileExclusion,
  type GeneratorRules,
  SKIP_BUILD_FILE,
  toArray,
} from "./rules.ts";
import type { SettingsFiles } from "./settings-files.ts";

const DEFAULT_EXCLUDES =
  "gemfiles Gemfile node_modules vendor/bundle/ vendor/cache/ vendor/gems/ vendor/ruby/";
const OWN_FOLDERS = { layouts: "_layouts", includes: "_includes", data: "_data", plugins: "_plugins" };
const SPECIAL_NAME = /^[._#~]|[~.]$/;
const POST_NAME = /^\d{2,4}-\d{1,2}-\d{1,2}-/;

/** Matches as Jekyll's EntryFilter does: by prefix, or by Ruby's `fnmatch`, whose `*` also matches slashes. */
function matcherOf(patterns: unknown[]): (path: string) => boolean {
  const tests = patterns.map((each) => {
    const pattern = String(each).replace(/^\.?\//, "");
    const source = pattern
      .replace(/[.+^${}()|\\]/g, "\\$&")
      .replace(/\[!/g, "[^")
      .replace(/\?/g, ".")
      .replace(/\*+/g, ".*");
    const glob = /^(?:[^[\]]|\[[^[\]]+\])*$/.test(source) ? new RegExp(`^${source}$`) : undefined;
    return (path: string) => pattern !== "" && (`${path}/`.startsWith(pattern) || glob?.test(path) === true);
  });
  return (path) => tests.some((test) => test(path));
}

function collectionsOf({ collections }: KeyValues): KeyValues {
  if (isObject(collections)) return collections;
  return Object.fromEntries(toArray(collections).map((name) => [name, {}]));
}

/** The `defaults` that apply, by precedence: a longer path wins, then having a type, then coming later in the list. */
function defaultsFor(config: KeyValues, paths: string[], type: string): KeyValues[] {
  const sets = toArray(config.defaults).flatMap((set) => {
    if (!isObject(set) || !isObject(set.values)) return [];
    const scope = isObject(set.scope) ? set.scope : {};
    const start = String(scope.path ?? "").replace(/^\//, "");
    const isInScope = (path: string) =>
      start.includes("*")
        ? picomatch.isMatch(path, [start, `${start.replace(/\/$/, "")}/**`])
        : path.startsWith(start);
    const isOfType = !scope.type || [type, type.replace(/s$/, "")].includes(String(scope.type));
    const rank = start.length * 2 + (scope.type ? 1 : 0);
    return isOfType && paths.some(isInScope) ? { values: set.values, rank } : [];
  });
  sets.sort((a, b) => a.rank - b.rank);
  return sets.map(({ values }) => values).reverse();
}

export function jekyllRules(files: SettingsFiles): GeneratorRules {
  const names = files.fileNamesIn("");
  const file = [...names].sort().findLast((name) => JEKYLL_CONFIG_PATTERN.test(name));
  const read = file === undefined ? {} : files.values(file);
  const config = read ?? {};
  // Hexo also has a `_config.yml` and similar rules, but its posts need no date.
  const isHexo = "source_dir" in config || names.has("scaffolds");
  const source = normaliseFolderPath(isHexo ? (config.source_dir ?? "source") : config.source);
  const collections = collectionsOf(config);
  const collectionsFolder = normaliseFolderPath(config.collections_dir);
  const included = toArray(config.include).map(String);
  const isIncluded = matcherOf(included);
  const excluded = [...toArray(config.exclude).map(String), ...DEFAULT_EXCLUDES.split(" ")];
  const isExcluded = matcherOf(excluded.filter((pattern) => !included.includes(pattern)));
  const buildFolders = [
    normaliseFolderPath(config.destination) || "_site",
    ...(isHexo ? ["public", "scaffolds", "themes"] : []),
    ...Object.entries(OWN_FOLDERS).map(([key, usual]) =>
      posix.join(source, normaliseFolderPath(config[`${key}_dir`]) || usual),
    ),
  ];

  const inCollections = (path: string) =>
    isInFolder(collectionsFolder, path) ? pathInFolder(collectionsFolder, path) : path;

  function collectionOf(path: string): string | undefined {
    const name = /^_([^/]+)\//.exec(inCollections(path))?.[1];
    const isKnown =
      name !== undefined && isInFolder(collectionsFolder, path) && Object.hasOwn(collections, name);
    return /(?:^|\/)_(posts|drafts)\//.exec(path)?.[1] ?? (isKnown ? name : undefined);
  }

  function exclusionOf(path: string, isPage: boolean): FileExclusion | undefined {
    const collection = collectionOf(path);
    const parts = path.split("/");
    // A file whose full path is in `include` is taken whatever its name or `exclude` says.
    for (const [at, name] of included.includes(path) ? [] : parts.entries()) {
      const entry = parts.slice(0, at + 1).join("/");
      if (isIncluded(name)) continue;
      if (isExcluded(entry)) return { why: `Jekyll excludes ${entry}` };
      // With no config file, assume that `_pages` and `_index.*` were included.
      const isUsual = file === undefined && /^_(?:pages$|index\.)/.test(name);
      if (SPECIAL_NAME.test(name) && name !== `_${collection}` && !isUsual)
        return { why: `Jekyll passes over a name like ${name}` };
    }
    if (collection === "drafts") return { why: "it is in _drafts" };
    if (collection === "posts") {
      if (file === undefined || isHexo || !isPage) return undefined;
      if (!isInFolder(collectionsFolder, path)) return { why: `it is outside "collections_dir" of ${file}` };
      return POST_NAME.test(posix.basename(path))
        ? undefined
        : { why: "Jekyll passes over a post whose name has no date" };
    }
    if (collection === undefined) return undefined;
    const settings = collections[collection];
    const isOutput = isObject(settings) && /^(?:true|yes|on)$/i.test(String(settings.output));
    // A collection that `include` names is read as ordinary pages too.
    return isOutput || isIncluded(`_${collection}`)
      ? undefined
      : { why: `the collection "${collection}" has no "output: true" in ${file}` };
  }

  const defaultsOf = (path: string) =>
    defaultsFor(config, [path, inCollections(path)], collectionOf(path) ?? "pages");
  const project = { config, source, collections, collectionOf, inCollections, defaultsOf };
  // Jekyll needs no config file. Either of these beside `_posts` shows that the folder was a site.
  const isPublished = names.has("Gemfile") || names.has("CNAME");
  const pages = jekyllPages(files, { ...project, isCertain: !isHexo && (file !== undefined || isPublished) });

  return {
    ...(isHexo ? { expandTags: pages.expandTags } : pages),
    exclusionOf(path, isPage) {
      if (JEKYLL_CONFIG_PATTERN.test(path) || buildFolders.some((folder) => isInFolder(folder, path)))
        return SKIP_BUILD_FILE;
      if (!isInFolder(source, path)) return { why: `it is outside ${source}/, which holds the site` };
      const broken = file && !read ? brokenConfigExclusion(file) : undefined;
      return exclusionOf(pathInFolder(source, path), isPage) ?? broken;
    },
    inheritedBy(path) {
      const sets = defaultsOf(pathInFolder(source, path));
      const isPage = collectionOf(pathInFolder(source, path)) === undefined;
      const caveat = isPage
        ? " (though Jekyll shows such a page, unless it is a post or in a collection)"
        : "";
      return sets.map((values) => ({ from: `the defaults in ${file}${caveat}`, values }));
    },
    commentSyntaxes: (values) => [
      values.render_with_liquid === false ? "liquid-in-prose" : "liquid",
      "kramdown",
    ],
  };
}
