import { join } from "node:path";
import { encodePath, urlOf } from "../../../plugin/format/index.ts";
import { type Node, OffprintError } from "../../../plugin/index.ts";
import { type Alternative, createRenderer, type Renderer } from "../../../plugin/static-site/index.ts";
import type { Alternate } from "../../theme/index.ts";
import type { SiteFolder } from "../site.ts";

export function pathOf({ id, alias }: Pick<Node, "id" | "alias">): string {
  return alias ?? `node/${id}`;
}

/** The stylesheets that the `renderings` setting names. `/about` is also at `/about.print.html`. */
export class Renderings {
  /** As of the last `refresh`. */
  current: Alternative[] = [];
  readonly #folder: SiteFolder;
  #renderer: Promise<Renderer> | undefined;

  constructor(folder: SiteFolder) {
    this.#folder = folder;
  }

  readonly renderer = (): Promise<Renderer> => {
    const { dir, config } = this.#folder;
    const cacheFolder = join(dir, "data", "cache", "xsl");
    this.#renderer ??= createRenderer({ baseFolder: dir, cacheFolder, serialisers: config.serialisers });
    return this.#renderer;
  };

  /** Takes up changes to the setting and the files. Without `onFault`, a stylesheet that fails is thrown. */
  async refresh(onFault?: (error: unknown) => void): Promise<void> {
    const loaded: Alternative[] = [];
    for (const given of new Set(this.#folder.settings.current.renderings)) {
      try {
        const one = await (await this.renderer()).alternative(given);
        if (loaded.some(({ name }) => name === one.name))
          throw new OffprintError(
            "bad-setting",
            `"renderings" has two stylesheets named ${one.name}. Rename one.`,
          );
        loaded.push(one);
      } catch (error) {
        if (!onFault) throw error;
        onFault(error);
      }
    }
    this.current = loaded;
  }

  readonly linksOf = (node: Node): Alternate[] =>
    this.current.map(({ name, ending, stylesheet }) => ({
      title: name,
      url: `/${encodePath(pathOf(node) + ending)}`,
      type: stylesheet.output.mediaType,
    }));

  /** The rendering that a site path would stand for, and the path of its page. */
  at(path: string): { page: string; alternative: Alternative } | undefined {
    const fitting = this.current.filter(({ ending }) => path.endsWith(ending));
    const [alternative] = fitting.sort((one, other) => other.ending.length - one.ending.length);
    return alternative && { page: path.slice(0, -alternative.ending.length), alternative };
  }

  /** What every stylesheet is told of a node. */
  parametersOf(node: Node): Record<string, string> {
    const base = this.#folder.settings.current.baseUrl?.replace(/\/$/, "");
    return base ? { url: base + urlOf(node) } : {};
  }

  async render(node: Node, { stylesheet }: Alternative) {
    const xml = (await this.renderer()).xmlOf(node);
    return stylesheet.transform(xml, { name: pathOf(node), parameters: this.parametersOf(node) });
  }
}
