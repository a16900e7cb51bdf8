import { basename, join, posix } from "node:path";
import { isObject } from "../../../core/index.ts";
import { ELEVENTY_CONFIG } from "../../detect-generator.ts";
import { globMatcher } from "../../globs.ts";
import { memoise } from "../../maps.ts";
import { bearsOnStatus } from "../../publish-status.ts";
import { readScriptModule } from "../front-matter/script-data.ts";
import type { Inherited } from "../front-matter/status.ts";
import {
  folderPath,
  foldersOf,
  type GeneratorRules,
  isBelow,
  MACHINERY,
  unreadableSettings,
} from "./rules.ts";
import type { SettingsFiles } from "./settings-files.ts";

/** The strongest first. */
const DATA_SUFFIXES =
  ".11tydata.js .11tydata.cjs .11tydata.mjs .11tydata.json .11tydata.yaml .11tydata.yml .json";
const QUOTED = String.raw`["'\`]([^"'\`]*)["'\`]`;

/** The settings are a program, which is never run. This finds those that are written out plainly. */
function settingsIn(script: string, manifest: string) {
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
  const input = folderPath(folder("input"));
  const inInput = [folder("includes") ?? "_includes", folder("layouts"), folder("data") ?? "_data"];
  const own = [
    folder("output") ?? "_site",
    ...inInput.flatMap((name) => (name ? posix.join(input, name) : [])),
  ];
  return {
    input,
    machinery: own.map(folderPath).filter((name) => name !== "" && name !== input),
    ignores: all(String.raw`\bignores\.add\(\s*${QUOTED}`),
    usesGitIgnore: !/setUseGitIgnore\(\s*false/.test(code),
    engine: all(String.raw`markdownTemplateEngine["']?\s*:\s*["']?(\w+)`)[0] ?? "liquid",
  };
}

function matcherOf(lines: string[], folder: string): (path: string) => boolean {
  const globs = lines
    .map((line) => line.trim())
    .filter((line) => /^[^#!]/.test(line))
    .map((line) => posix.join(folder, folderPath(line)))
    .filter((glob) => glob !== ".");
  return globMatcher(globs, { dot: true });
}

/** `isMarked` is false for a folder with no sign of any generator, where data files and comments count all the same. */
export function eleventyRules(files: SettingsFiles, isMarked: boolean): GeneratorRules {
  const file = [...files.namesIn("")].find((name) => ELEVENTY_CONFIG.test(name));
  const script = file === undefined ? "" : files.text(file);
  const settings = settingsIn(script ?? "", (isMarked && files.text("package.json")) || "");
  const { input, machinery } = settings;
  const lists = [".eleventyignore", posix.join(input, ".eleventyignore")];
  const ignores = [...lists, ...(settings.usesGitIgnore ? [".gitignore"] : [])]
    .map((list) => ({ list, has: matcherOf(files.text(list)?.split("\n") ?? [], posix.dirname(list)) }))
    .concat({ list: file ?? "", has: matcherOf(settings.ignores, "") });

  const dataIn = memoise((from: string): Inherited => {
    if (/\.[cm]?js$/.test(from)) {
      const { values, unread } = readScriptModule(files.text(from) ?? "?");
      const part = unread.find((key) => key === "" || key === "eleventyComputed" || bearsOnStatus(key));
      const doubt = `${part ? `"${part}"` : "it"} cannot be read without running it`;
      return { from, values, doubt: part === undefined ? undefined : doubt };
    }
    const data = files.data(from);
    // Outside Eleventy, a JSON file beside a page is likelier to be an example.
    const { status, ...values } = isObject(data) ? data : {};
    const doubt = data === undefined ? "it cannot be read" : undefined;
    return { from, values: isMarked || from.includes(".11tydata.") ? { status, ...values } : values, doubt };
  });

  function dataFor(folder: string, name: string): Inherited[] {
    return DATA_SUFFIXES.split(" ")
      .filter((suffix) => files.namesIn(folder).has(name + suffix))
      .map((suffix) => dataIn(posix.join(folder, name + suffix)));
  }

  return {
    exclusionOf(path, isPage) {
      if (/\.11tydata\.\w+$/.test(path)) return MACHINERY;
      if (!isMarked) return undefined;
      if (path === file || machinery.some((folder) => isBelow(folder, path))) return MACHINERY;
      // The lists are of pages. Any file may still be copied through.
      if (!isPage) return undefined;
      if (!isBelow(input, path)) return { why: `it is outside ${input}/, Eleventy's input folder` };
      const list = ignores.find(({ has }) => has(path))?.list;
      if (list) return { why: `${list} ignores it` };
      return file && script === undefined ? unreadableSettings(file) : undefined;
    },
    inheritedBy(path) {
      const folders = foldersOf(path);
      return [
        ...dataFor(folders[0] ?? "", posix.parse(path).name),
        ...folders.flatMap((folder) => dataFor(folder, basename(join(files.root, folder)))),
      ];
    },
    commentsIn({ templateEngineOverride }) {
      const engine = String(templateEngineOverride ?? (isMarked ? settings.engine : ""));
      const liquid = engine.includes("liquid") ? "liquid" : "liquid-in-prose";
      return engine.includes("njk") ? [liquid, "nunjucks"] : [liquid];
    },
  };
}
