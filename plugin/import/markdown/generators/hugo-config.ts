import { posix } from "node:path";
import { isObject } from "../../../core/index.ts";
import { HUGO_CONFIG_PATTERN } from "../../detect-generator.ts";
import { globMatcher } from "../../globs.ts";
import type { KeyValues } from "../../item.ts";
import { normaliseFolderPath } from "./paths.ts";
import { toArray } from "./rules.ts";
import type { SettingsFiles } from "./settings-files.ts";

/** A folder, or one file, that Hugo takes content from. */
export interface HugoMount {
  source: string;
  /** Its mount point below `content/`. */
  target: string;
  language: string | undefined;
  /** Takes a path relative to `source`. */
  leavesOut(path: string): boolean;
}

const DECIDES_WHAT_IS_SHOWN = /(?:^|\/)(?:hugo|config|cascade|languages|markup|module)\.[^/]+$/;

export function lowerCaseKeys(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(lowerCaseKeys);
  if (!isObject(value)) return value;
  const entries = Object.entries(value).map(([key, each]) => [key.toLowerCase(), lowerCaseKeys(each)]);
  return Object.fromEntries(entries);
}

/** The value at a path of keys, such as `module.mounts`. */
export function valueAtKeyPath(values: unknown, path: string): unknown {
  return path.split(".").reduce((value, key) => (isObject(value) ? value[key] : undefined), values);
}

export function mergeSettings(weak: unknown, strong: unknown): unknown {
  if (!isObject(weak) || !isObject(strong)) return strong ?? weak;
  const keys = Object.keys({ ...weak, ...strong });
  return Object.fromEntries(keys.map((key) => [key, mergeSettings(weak[key], strong[key])]));
}

/** Hugo's config files. Later ones override earlier ones. */
function configFiles(files: SettingsFiles): string[] {
  const own = [...files.fileNamesIn("")].filter((name) => HUGO_CONFIG_PATTERN.test(name)).sort();
  // Hugo reads only one from the root: hugo.* before config.*, and TOML before YAML before JSON.
  const rank = (name: string) =>
    Number(name.startsWith("config")) * 3 + "tyj".indexOf(name.split(".")[1]?.[0] ?? "");
  const inFolders = ["config/_default", "config/production"].flatMap((folder) =>
    [...files.fileNamesIn(folder)]
      .filter((name) => /\.(?:toml|ya?ml|json)$/.test(name))
      .sort((a, b) => Number(HUGO_CONFIG_PATTERN.test(b)) - Number(HUGO_CONFIG_PATTERN.test(a)))
      .map((name) => `${folder}/${name}`),
  );
  return [...own.sort((a, b) => rank(a) - rank(b)).slice(0, 1), ...inFolders];
}

function mountOf(mount: KeyValues): HugoMount {
  const globs = (key: string) => toArray(mount[key]).map((glob) => String(glob).replace(/^(! )?\//, "$1"));
  const matcher = (list: string[]) => globMatcher(list.filter(Boolean), { bash: true, nocase: true });
  const denied = globs("files").filter((glob) => glob.startsWith("! "));
  const allowed = [...globs("includefiles"), ...globs("files").filter((glob) => !denied.includes(glob))];
  const isAllowed = matcher(allowed);
  const isDenied = matcher([...globs("excludefiles"), ...denied.map((glob) => glob.slice(2))]);
  const [language] = toArray(mount.lang ?? valueAtKeyPath(mount, "sites.matrix.languages"));
  return {
    source: normaliseFolderPath(mount.source),
    target: normaliseFolderPath(mount.target).replace(/^content\/?/, ""),
    language: language === undefined ? undefined : String(language).toLowerCase(),
    leavesOut: (path) => path !== "" && (isDenied(path) || (allowed.length > 0 && !isAllowed(path))),
  };
}

/** Every key in `config` is in lower case, as Hugo ignores case. `mounts` has the innermost first. */
export function readHugoConfig(files: SettingsFiles) {
  const paths = configFiles(files);
  const values = paths.reduce((all: unknown, path) => {
    // `menus.fr.toml` holds the key `menus` of the language `fr`.
    const [key = "", language] = posix.parse(path).name.toLowerCase().split(".");
    const data = lowerCaseKeys(files.data(path));
    const isWhole = key === "hugo" || key === "config" || valueAtKeyPath(data, key) !== undefined;
    const own = isWhole || (key === "languages" && language) ? data : { [key]: data };
    return mergeSettings(all, language ? { languages: { [language]: own } } : own);
  }, {});
  const config = isObject(values) ? values : {};
  const defaultLanguage = String(config.defaultcontentlanguage ?? "en").toLowerCase();
  const listed = Object.entries(isObject(config.languages) ? config.languages : {});
  const languages: Record<string, KeyValues> = {
    [defaultLanguage]: {},
    ...Object.fromEntries(listed.map(([code, settings]) => [code, isObject(settings) ? settings : {}])),
  };
  const given = toArray(valueAtKeyPath(config, "module.mounts")).filter(isObject);
  const into = (component: string) =>
    given.filter(({ target }) => normaliseFolderPath(target).split("/")[0] === component);
  const byLanguage = Object.entries(languages).map(([lang, { contentdir }]) =>
    contentdir ? { source: contentdir, lang } : { source: config.contentdir ?? "content" },
  );
  const staticFolders = [config, ...Object.values(languages)].flatMap((settings) =>
    Object.entries(settings).flatMap(([key, value]) => (/^(?:static|asset)dir\d*$/.test(key) ? value : [])),
  );
  const mountedAssets = [...into("static"), ...into("assets")].map(({ source }) => source);
  return {
    config,
    unreadableFile: paths.find((path) => DECIDES_WHAT_IS_SHOWN.test(path) && files.data(path) === undefined),
    languages,
    defaultLanguage,
    mounts: (into("content").length > 0 ? into("content") : byLanguage)
      .map(mountOf)
      .sort((a, b) => b.source.length - a.source.length),
    /** The folders whose files are published as they are. */
    staticMounts: (into("static").length > 0
      ? into("static")
      : toArray(config.staticdir ?? "static").map((source) => ({ source, target: "" }))
    ).map(({ source, target }) => ({
      source: normaliseFolderPath(source),
      target: normaliseFolderPath(target).replace(/^static\/?/, ""),
    })),
    assetFolders: ["static", "assets", ...staticFolders, ...mountedAssets].map(normaliseFolderPath),
  };
}
