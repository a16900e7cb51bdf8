import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { parse as parseToml } from "smol-toml";
import { parse as parseYaml } from "yaml";
import { LIMITS } from "../../core/index.ts";
import { decodeText } from "../../html/index.ts";
import { isValues, splitFrontMatter, type Values } from "../markdown/front-matter.ts";

function remembered<T>(make: (path: string) => T): (path: string) => T {
  const known = new Map<string, T>();
  return (path) => {
    if (!known.has(path)) known.set(path, make(path));
    return known.get(path) as T;
  };
}

function orUndefined<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** Reads the files in which a generator's rules are set, each once. Undefined means that one cannot be read. */
export class SettingsFiles {
  readonly root: string;

  constructor(root: string) {
    this.root = root;
  }

  readonly namesIn = remembered((folder) => new Set(orUndefined(() => readdirSync(join(this.root, folder)))));

  text(path: string): string | undefined {
    return orUndefined(() => {
      const file = join(this.root, path);
      const stats = statSync(file);
      if (!stats.isFile() || stats.size > LIMITS.fileBytes) return undefined;
      return decodeText(readFileSync(file)).text.replace(/\r\n?/g, "\n");
    });
  }

  /** The content of a YAML, TOML or JSON file. */
  readonly data = remembered((path): unknown => {
    const text = this.text(path);
    if (text === undefined) return undefined;
    return orUndefined(() => {
      if (path.endsWith(".json")) return JSON.parse(text);
      const options = { logLevel: "error", merge: true, uniqueKeys: false, maxAliasCount: 10_000 } as const;
      const value = path.endsWith(".toml") ? parseToml(text) : parseYaml(text, options);
      // Through JSON, so that dates become text.
      return JSON.parse(JSON.stringify(value ?? {}));
    });
  });

  values(path: string): Values | undefined {
    const data = this.data(path);
    return isValues(data) ? data : undefined;
  }

  readonly frontMatter = remembered((path): Values | undefined => {
    const text = this.text(path);
    return text === undefined ? undefined : orUndefined(() => splitFrontMatter(text).values);
  });
}
