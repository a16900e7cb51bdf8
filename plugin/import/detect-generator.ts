import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { OffprintError } from "../core/index.ts";
import { hasFrontMatter, readStartAsText } from "./inspect-file.ts";
import { undefinedIfThrows } from "./read-errors.ts";

/** Programs that build a site from a source folder, and publish only a part of that folder. */
export type SiteGenerator = "Eleventy" | "Hugo" | "Jekyll" | "Obsidian" | "a site generator";

interface DetectedGenerator {
  generator: SiteGenerator;
  /** The file or folder by which it was recognised, such as `_config.yml`. */
  mark: string;
}

export const ELEVENTY_CONFIG_PATTERN = /^(?:\.eleventy|eleventy\.config)\.[cm]?[jt]s$/;
export const HUGO_CONFIG_PATTERN = /^(?:hugo|config)\.(?:toml|ya?ml|json)$/;
export const JEKYLL_CONFIG_PATTERN = /^_config\.(?:ya?ml|toml)$/;
const OTHER_CONFIG =
  /^(?:(?:mkdocs|_quarto|_toc)\.ya?ml|(?:astro\.|docusaurus\.|gatsby-)config\.[cm]?[jt]s|pelicanconf\.py|book\.toml)$/;

const readText = (file: string) => undefinedIfThrows(() => readFileSync(file, "utf8")) ?? "";

/** The names in a folder, or none if it cannot be read. */
export const fileNamesIn = (folder: string): string[] => undefinedIfThrows(() => readdirSync(folder)) ?? [];

/** Any site may have a `config.json`, so that name counts only with Hugo's folders or settings. */
function isHugoMarker(folder: string, name: string, names: string[]): boolean {
  if (name === "config")
    return fileNamesIn(join(folder, "config/_default")).some((each) => HUGO_CONFIG_PATTERN.test(each));
  if (!HUGO_CONFIG_PATTERN.test(name)) return false;
  if (name.startsWith("hugo.") || names.includes("archetypes")) return true;
  const text = readText(join(folder, name));
  if (/\bcontentDir\b|\bmodule\.mounts\b/i.test(text)) return true;
  return names.includes("content") && (!name.endsWith(".json") || /"baseURL"|"languageCode"/.test(text));
}

/** GitHub Pages serves a folder with `.nojekyll` as it is, and Jupyter Book has a `_config.yml` of its own. */
function rulesOutJekyll(names: string[]): boolean {
  const has = (pattern: RegExp) => names.some((name) => pattern.test(name));
  return has(/^(?:\.nojekyll|_toc\.yml)$/) && !has(/^(?:_posts|_drafts|_layouts|_includes|Gemfile)$/);
}

/** Settings that neither hide nor add a page. */
const HARMLESS_SETTING =
  /^(?:theme|remote_theme|title|description|name|author|url|baseurl|markdown|highlighter|show_downloads|google_analytics|lang)\s*:/;

/** GitHub adds a `_config.yml` to any site for which a theme was once chosen, also to one that is finished HTML. */
function isPlainGitHubSite(folder: string, names: string[]): boolean {
  const settings = readText(join(folder, "_config.yml"))
    .split(/\r?\n/)
    .filter((line) => !/^\s*(?:#|---|$)/.test(line));
  if (settings.length === 0 || !settings.every((line) => HARMLESS_SETTING.test(line))) return false;
  // Jekyll does not publish what starts with an underscore.
  const paths = undefinedIfThrows(() => readdirSync(folder, { recursive: true, encoding: "utf8" })) ?? [];
  const shown = paths.filter((path) => !path.startsWith(".") && path !== "_config.yml");
  if (shown.some((path) => /(?:^|[/\\])_|^Gemfile$/.test(path))) return false;
  const html = shown.filter((path) => /\.html?$/i.test(path));
  const markdown = shown.filter(
    (path) => /\.(?:md|markdown)$/i.test(path) && !/^(?:readme|index|licen[cs]e)\./i.test(path),
  );
  const hasSource = html.some((path) => hasFrontMatter(readStartAsText(join(folder, path))));
  return names.includes("index.html") && markdown.length === 0 && !hasSource;
}

export function detectGenerator(folder: string, names = fileNamesIn(folder)): DetectedGenerator | undefined {
  const usesEleventy = (name: string) =>
    name === "package.json" && readText(join(folder, name)).includes('"@11ty/eleventy"');
  // Config files are tested before folders: a site that moved to another generator may keep its `_posts`.
  const tests: [SiteGenerator, (name: string) => boolean][] = [
    ["Eleventy", (name) => ELEVENTY_CONFIG_PATTERN.test(name) || name === ".eleventyignore"],
    ["Hugo", (name) => isHugoMarker(folder, name, names)],
    [
      "Jekyll",
      (name) =>
        JEKYLL_CONFIG_PATTERN.test(name) && !rulesOutJekyll(names) && !isPlainGitHubSite(folder, names),
    ],
    ["Eleventy", usesEleventy],
    ["a site generator", (name) => OTHER_CONFIG.test(name)],
    ["Jekyll", (name) => name === "_posts"],
    ["Obsidian", (name) => name === ".obsidian"],
  ];
  for (const [generator, isMarker] of tests) {
    const mark = names.find(isMarker);
    if (mark) return { generator, mark };
  }
  return undefined;
}

/** The generator of `root`, or of a folder between it and the file at `path`. */
export function detectGeneratorAbove(root: string, path: string): DetectedGenerator | undefined {
  const parts = path.split("/");
  for (let depth = 0; depth < parts.length; depth++) {
    const found = detectGenerator(join(root, ...parts.slice(0, depth)));
    if (found) return found;
  }
  return undefined;
}

export function refuseGeneratorSource(folder: string): void {
  const found = detectGenerator(folder);
  if (!found) return;
  const message = `${folder}: not read as HTML: ${generatorSourceMessage(found)}`;
  throw new OffprintError("generator-source", message);
}

export function generatorSourceMessage({ generator, mark }: DetectedGenerator): string {
  return `it is a source folder of ${generator} (it has ${mark}), which may hold drafts and settings. Import it, or serve the site that is built from it.`;
}
