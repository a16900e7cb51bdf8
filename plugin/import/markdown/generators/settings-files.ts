import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { parse as parseToml } from "smol-toml";
import { parse as parseYaml } from "yaml";
import { isObject, LIMITS } from "../../../core/index.ts";
import { decodeNonHtmlText } from "../../../html/index.ts";
import { fileNamesIn } from "../../detect-generator.ts";
import type { KeyValues } from "../../item.ts";
import { memoise } from "../../maps.ts";
import { undefinedIfThrows } from "../../read-errors.ts";
import { splitFrontMatter } from "../front-matter/parse.ts";

/** Reads and caches a generator's config and data files. An unreadable file gives undefined. */
export class SettingsFiles {
  readonly root: string;

  constructor(root: string) {
    this.root = root;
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
    return undefinedIfThrows(() => {
      const file = join(this.root, path);
      const stats = statSync(file);
      if (!stats.isFile() || stats.size > LIMITS.fileBytes) return undefined;
      return decodeNonHtmlText(readFileSync(file)).text.replace(/\r\n?/g, "\n");
    });
  }

  /** The content of a YAML, TOML or JSON file. */
  readonly data = memoise((path: string): unknown => {
    const text = this.text(path);
    if (text === undefined) return undefined;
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
