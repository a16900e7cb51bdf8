import { statSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { type Generator, generatorAt, HUGO_CONFIG } from "../../detect-generator.ts";
import type { Values } from "../../item.ts";
import { memoise } from "../../maps.ts";
import type { CommentSyntax } from "../comments.ts";
import type { Inherited } from "../front-matter/status.ts";
import { eleventyRules } from "./eleventy.ts";
import { hugoRules } from "./hugo.ts";
import { jekyllRules } from "./jekyll.ts";
import { obsidianRules } from "./obsidian.ts";
import { type Exclusion, foldersOf, type GeneratorRules } from "./rules.ts";
import { SettingsFiles } from "./settings-files.ts";

interface Site {
  /** Absolute. */
  root: string;
  generator: Generator | undefined;
  /** Only a `_posts` folder marks it, and a site's categories have those too. */
  isGuessed?: boolean;
  rules: GeneratorRules;
}

/** What the generators around a page say of it. */
export interface PageRules {
  generators: Generator[];
  exclusion: Exclusion | undefined;
  inherited: Inherited[];
  commentsIn(values: Values): CommentSyntax[];
  dropsRawHtml: boolean;
}

function sitesAt(root: string, isImported = false): Site[] {
  const files = new SettingsFiles(root);
  const names = [...files.namesIn("")];
  // Among Markdown, any settings beside `content/` are taken for Hugo's.
  const mayBeHugo = isImported && names.includes("content") && names.some((name) => HUGO_CONFIG.test(name));
  const { generator = mayBeHugo ? "Hugo" : undefined, mark } = generatorAt(root, names) ?? {};
  const sites: Site[] = [];
  if (generator === "Hugo") sites.push({ root, generator, rules: hugoRules(files) });
  if (generator === "Eleventy") sites.push({ root, generator, rules: eleventyRules(files, true) });
  if (generator === "Jekyll")
    sites.push({ root, generator, isGuessed: mark === "_posts", rules: jekyllRules(files) });
  // A vault may be a generator's source as well.
  if (names.includes(".obsidian")) sites.push({ root, generator: "Obsidian", rules: obsidianRules(files) });
  return sites;
}

const isSettled = ({ generator, isGuessed }: Site) => generator !== "Obsidian" && !isGuessed;

/** The sites at `root` and around it, as when only `content/` is imported. A repository's root ends the search. */
function sitesAround(root: string): Site[] {
  const sites = sitesAt(root, true);
  const isTop = (folder: string) =>
    dirname(folder) === folder || statSync(join(folder, ".git"), { throwIfNoEntry: false })?.isDirectory();
  for (let folder = root; !sites.some(isSettled) && !isTop(folder); ) {
    folder = dirname(folder);
    sites.unshift(...sitesAt(folder));
  }
  return sites;
}

/** A folder that is being imported, with the rules of each generator that has its root at, above or inside it. */
export class SourceFolder {
  readonly root: string;

  readonly #unmarked: Site;

  /** `root` is a real path. */
  constructor(root: string) {
    this.root = root;

    this.#unmarked = { root, generator: undefined, rules: eleventyRules(new SettingsFiles(root), false) };
  }

  /** The generator whose root this is. */
  get generator(): Generator | undefined {
    return this.#own?.generator;
  }

  /** The path that gives a page its alias. */
  pagePath(path: string): string {
    return this.#own?.rules.pagePath?.(path) ?? path;
  }

  exclusionOf(path: string, isPage: boolean): Exclusion | undefined {
    const found = this.#sitesOf(path).flatMap((site) => {
      const exclusion = site.rules.exclusionOf(this.#pathIn(site, path), isPage);
      // What was asked for by its name is not passed over in silence.
      const isAround = site.root.length < this.root.length;
      return exclusion?.isMachinery && isAround ? { why: exclusion.why } : (exclusion ?? []);
    });
    return found.find(({ isMachinery }) => isMachinery) ?? found[0];
  }

  rulesFor(path: string): PageRules {
    const sites = this.#sitesOf(path);
    const generators = sites.flatMap(({ generator }) => generator ?? []);
    return {
      generators,
      exclusion: this.exclusionOf(path, true),
      inherited: sites.toReversed().flatMap((site) => site.rules.inheritedBy(this.#pathIn(site, path))),
      dropsRawHtml: sites.some(({ rules }) => rules.dropsRawHtml),
      commentsIn: (values) => [
        ...sites.flatMap(({ rules }) => rules.commentsIn(values)),
        // Notes are often copied out of their vault.
        ...(generators.length === 0 ? (["obsidian-guessed"] as const) : []),
      ],
    };
  }

  get #own(): Site | undefined {
    return this.#sitesIn("").find(({ root }) => root === this.root);
  }

  readonly #sitesIn = memoise((folder: string): Site[] => {
    if (folder === "") return sitesAround(this.root);
    return [...this.#sitesIn(foldersOf(folder)[0] ?? ""), ...sitesAt(join(this.root, folder))];
  });

  /** The outermost first. */
  #sitesOf(path: string): Site[] {
    const sites = this.#sitesIn(foldersOf(path)[0] ?? "");
    return sites.some(isSettled) ? sites.filter(({ isGuessed }) => !isGuessed) : [...sites, this.#unmarked];
  }

  #pathIn({ root }: Site, path: string): string {
    return root === this.root ? path : relative(root, join(this.root, path)).replaceAll(sep, "/");
  }
}
