import { readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { join, relative } from "node:path";
import { parse as parseToml } from "smol-toml";
import { parse as parseYaml } from "yaml";
import { isObject, LIMITS } from "../../../core/index.ts";
import { decodeNonHtmlText } from "../../../html/index.ts";
import { fileNamesIn } from "../../detect-generator.ts";
import { realPathIn } from "../../folder.ts";
import type { KeyValues } from "../../item.ts";
import { memoise } from "../../maps.ts";
import { undefinedIfThrows } from "../../read-errors.ts";
import { splitFrontMatter } from "../front-matter/parse.ts";

/** Reads and caches a generator's config and data files. An unreadable file gives undefined. */
export class SettingsFiles {
  readonly root: string;
  /** For each settings or data file whose encoding was guessed, what to tell the user. */
  readonly encodingNotes = new Map<string, string>();
  readonly #limit: string;

  /** Pages can show what these files hold, so a symlink or a `..` that leads out of `limit` is not followed. */
  constructor(root: string, limit = root) {
    this.root = root;
    this.#limit = limit;
  }

  readonly fileNamesIn = memoise((folder: string) => new Set(fileNamesIn(join(this.root, folder))));

  /** The paths of the files in and below a folder, without hidden ones and without following links to folders. */
  readonly pathsBelow = memoise((folder: string): string[] => {
    const entries =
      undefinedIfThrows(() => readdirSync(join(this.root, folder), { withFileTypes: true })) ?? [];
    return entries.flatMap((entry) => {
      if (/^(?:\.|node_modules$)/.test(entry.name)) return [];
      const path = folder ? `${folder}/${entry.name}` : entry.name;
      return entry.isDirectory() ? this.pathsBelow(path) : path;
    });
  });

  text(path: string): string | undefined {
    return this.#isInside(path) ? this.#decode(path)?.text : undefined;
  }

  /** For a file that only says what to hide. It is obeyed wherever a symlink to it leads. */
  ignoreList(path: string): string | undefined {
    return this.#decode(path)?.text;
  }

  #isInside(path: string): boolean {
    const fromLimit = relative(this.#limit, join(this.root, path));
    return undefinedIfThrows(() => realPathIn(realpathSync.native(this.#limit), fromLimit)) !== undefined;
  }

  #decode(path: string): { text: string; note?: string } | undefined {
    return undefinedIfThrows(() => {
      const file = join(this.root, path);
      const stats = statSync(file);
      if (!stats.isFile() || stats.size > LIMITS.fileBytes) return undefined;
      const { text, note } = decodeNonHtmlText(readFileSync(file));
      return { text: text.replace(/\r\n?/g, "\n"), note };
    });
  }

  /** The content of a YAML, TOML or JSON file. */
  readonly data = memoise((path: string): unknown => {
    const { text, note } = (this.#isInside(path) && this.#decode(path)) || {};
    if (text === undefined) return undefined;
    if (note) this.encodingNotes.set(path, note);
    return undefinedIfThrows(() => {
      if (path.endsWith(".json")) return JSON.parse(text);
      const options = { logLevel: "error", merge: true, uniqueKeys: false, maxAliasCount: 10_000 } as const;
      const value = path.endsWith(".toml") ? parseToml(text) : parseYaml(text, options);
      // Through JSON, so that dates become text.
      return JSON.parse(JSON.stringify(value ?? {}));
    });
  });

  values(path: string): KeyValues | undefined {
    const data = this.data(path);
    return isObject(data) ? data : undefined;
  }

  readonly frontMatter = memoise((path: string): KeyValues | undefined => {
    const text = this.text(path);
    return text === undefined ? undefined : undefinedIfThrows(() => splitFrontMatter(text).values);
  });
}
