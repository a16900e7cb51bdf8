import { basename, join, posix } from "node:path";
import { isObject } from "../../../core/index.ts";
import { ELEVENTY_CONFIG_PATTERN } from "../../detect-generator.ts";
import { globMatcher } from "../../globs.ts";
import type { KeyValues } from "../../item.ts";
import { memoise } from "../../maps.ts";
import { keyAffectsStatus } from "../../publish-status.ts";
import { readScriptModule } from "../front-matter/script-data.ts";
import type { InheritedFrontMatter } from "../front-matter/status.ts";
import { eleventyPage, expandEleventyTags } from "./eleventy-pages.ts";
import { isInFolder, normaliseFolderPath, parentFolders, pathInFolder } from "./paths.ts";
import { brokenConfigExclusion, type GeneratorRules, SKIP_BUILD_FILE } from "./rules.ts";
import type { SettingsFiles } from "./settings-files.ts";

/** In order of precedence, highest first. */
const DATA_SUFFIXES =
  ".11tydata.js .11tydata.cjs .11tydata.mjs .11tydata.json .11tydata.yaml .11tydata.yml .json";
const QUOTED = String.raw`["'\`]([^"'\`]*)["'\`]`;

/** Eleventy's config is a script, which is never run. This finds the settings that are plain literals. */
function settingsInScript(script: string, manifest: string) {
  const code = script.replace(/^\s*(?:\/\/.*|\/\*[\s\S]*?\*\/)/gm, "");
  const all = (pattern: string, text = code) =>
    [...text.matchAll(new RegExp(pattern, "gi"))].map(([, value = ""]) => value);
  const dir = all(String.raw`\bdir["']?\s*[:=]\s*\{([^}]*)\}`).join();
  const folder = (key: string) =>
    [
      ...all(String.raw`eleventy[^"]*--${key}[= ](?:\\"|')?([^\s"'\\]+)`, manifest),
      ...all(String.raw`\b${key}["']?\s*:\s*${QUOTED}`, dir),
      ...all(String.raw`set${key}Directory\(\s*${QUOTED}`),
    ][0];
  const input = normaliseFolderPath(folder("input"));
  const inInput = [folder("includes") ?? "_includes", folder("layouts"), folder("data") ?? "_data"];
  const own = inInput.flatMap((name) => (name ? posix.join(input, name) : []));
  own.push(folder("output") ?? "_site");
  return {
    input,
    buildFolders: own.map(normaliseFolderPath).filter((name) => name !== "" && name !== input),
    ignores: all(String.raw`\bignores\.add\(\s*${QUOTED}`),
    usesGitIgnore: !/setUseGitIgnore\(\s*false/.test(code),
    engine: all(String.raw`markdownTemplateEngine["']?\s*:\s*["']?(\w+)`)[0] ?? "liquid",
  };
}

function matcherOf(lines: string[], folder: string): (path: string) => boolean {
  const globs = lines
    .map((line) => line.trim())
    .filter((line) => /^[^#!]/.test(line))
    .map((line) => posix.join(folder, normaliseFolderPath(line)))
    .filter((glob) => glob !== ".");
  return globMatcher(globs, { dot: true });
}

/** `isEleventy` is false for a folder with no sign of any generator. Data files and comments still count there. */
export function eleventyRules(files: SettingsFiles, isEleventy: boolean): GeneratorRules {
  const file = [...files.fileNamesIn("")].find((name) => ELEVENTY_CONFIG_PATTERN.test(name));
  const script = file === undefined ? "" : files.text(file);
  const settings = settingsInScript(script ?? "", (isEleventy && files.text("package.json")) || "");
  const { input, buildFolders } = settings;
  const lists = [".eleventyignore", posix.join(input, ".eleventyignore")];
  const ignores = [...lists, ...(settings.usesGitIgnore ? [".gitignore"] : [])]
    .map((list) => ({ list, has: matcherOf(files.ignoreList(list)?.split("\n") ?? [], posix.dirname(list)) }))
    .concat({ list: file ?? "", has: matcherOf(settings.ignores, "") });

  const dataIn = memoise((from: string): InheritedFrontMatter => {
    if (/\.[cm]?js$/.test(from)) {
      const { values, unread } = readScriptModule(files.text(from) ?? "?");
      const part = unread.find((key) => key === "" || key === "eleventyComputed" || keyAffectsStatus(key));
      const draftReason = `${part ? `"${part}"` : "it"} cannot be read without running it`;
      return { from, values, draftReason: part === undefined ? undefined : draftReason };
    }
    const data = files.data(from);
    // Outside Eleventy, a JSON file beside a page is probably an example, so its `status` is ignored.
    const { status, ...values } = isObject(data) ? data : {};
    const draftReason = data === undefined ? "it cannot be read" : undefined;
    const usesStatus = isEleventy || from.includes(".11tydata.");
    return { from, values: usesStatus ? { status, ...values } : values, draftReason };
  });

  function dataFor(folder: string, name: string): InheritedFrontMatter[] {
    return DATA_SUFFIXES.split(" ")
      .filter((suffix) => files.fileNamesIn(folder).has(name + suffix))
      .map((suffix) => dataIn(posix.join(folder, name + suffix)));
  }

  function inheritedBy(path: string): InheritedFrontMatter[] {
    const folders = parentFolders(path);
    return [
      ...dataFor(folders[0] ?? "", posix.parse(path).name),
      ...folders.flatMap((folder) => dataFor(folder, basename(join(files.root, folder)))),
    ];
  }

  const inInput = (path: string) => (isInFolder(input, path) ? pathInFolder(input, path) : path);
  const withData = (path: string, own: KeyValues): KeyValues =>
    Object.assign(
      {},
      ...inheritedBy(path)
        .map(({ values }) => values)
        .reverse(),
      own,
    );

  return {
    exclusionOf(path, isPage) {
      if (/\.11tydata\.\w+$/.test(path)) return SKIP_BUILD_FILE;
      if (!isEleventy) return undefined;
      if (path === file || buildFolders.some((folder) => isInFolder(folder, path))) return SKIP_BUILD_FILE;
      // The ignore lists apply to pages only. Eleventy may still copy any other file.
      if (!isPage) return undefined;
      if (!isInFolder(input, path)) return { why: `it is outside ${input}/, Eleventy's input folder` };
      const list = ignores.find(({ has }) => has(path))?.list;
      if (list) return { why: `${list} ignores it` };
      return file && script === undefined ? brokenConfigExclusion(file) : undefined;
    },
    inheritedBy,
    pageAt: (path, own) => eleventyPage(inInput(path), withData(path, own), isEleventy),
    expandTags(path, own, body) {
      const hasTags = isEleventy && /liquid|njk/.test(String(own.templateEngineOverride ?? settings.engine));
      return hasTags
        ? expandEleventyTags(inInput(path), withData(path, own), body)
        : { body, left: [], notes: [] };
    },
    commentSyntaxes({ templateEngineOverride }) {
      const engine = String(templateEngineOverride ?? (isEleventy ? settings.engine : ""));
      const liquid = engine.includes("liquid") ? "liquid" : "liquid-in-prose";
      return engine.includes("njk") ? [liquid, "nunjucks"] : [liquid];
    },
  };
}
