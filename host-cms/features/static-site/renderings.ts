import { join } from "node:path";
import { nodeUrl, percentEncodePath, sitePathOfNode } from "../../../plugin/format/index.ts";
import { type Node, OffprintError } from "../../../plugin/index.ts";
import { createRenderer, type XslPageVariant, type XslRenderer } from "../../../plugin/static-site/index.ts";
import type { AlternateLink } from "../../theme/index.ts";
import type { SiteFolder } from "../site.ts";

/** Renders pages through the XSL stylesheets in the `renderings` setting: with "print", `/about` is also at `/about.print.html`. */
export class XslVariantRenderer {
  /** As of the last `refresh`. */
  current: XslPageVariant[] = [];
  #renderer: Promise<XslRenderer> | undefined;

  constructor(readonly site: SiteFolder) {}

  readonly renderer = (): Promise<XslRenderer> => {
    const { dir, config } = this.site;
    const cacheFolder = join(dir, "data", "cache", "xsl");
    this.#renderer ??= createRenderer({ baseFolder: dir, cacheFolder, serialisers: config.serialisers });
    return this.#renderer;
  };

  /** Reloads the setting and the stylesheets. A stylesheet's error goes to `onError`, or without that is thrown. */
  async refresh(onError?: (error: unknown) => void): Promise<void> {
    const loaded: XslPageVariant[] = [];
    for (const given of new Set(this.site.settings.current.renderings)) {
      try {
        const alternative = await (await this.renderer()).alternative(given);
        const message = `"renderings" has two stylesheets named ${alternative.name}. Rename one.`;
        if (loaded.some(({ name }) => name === alternative.name))
          throw new OffprintError("bad-setting", message);
        loaded.push(alternative);
      } catch (error) {
        if (!onError) throw error;
        onError(error);
      }
    }
    this.current = loaded;
  }

  readonly linksOf = (node: Node): AlternateLink[] =>
    this.current.map(({ name, ending, stylesheet }) => ({
      title: name,
      url: `/${percentEncodePath(sitePathOfNode(node) + ending)}`,
      type: stylesheet.output.mediaType,
    }));

  /** The stylesheet whose ending a site path has, and the path of the page without it. */
  at(path: string): { page: string; alternative: XslPageVariant } | undefined {
    const matching = this.current.filter(({ ending }) => path.endsWith(ending));
    const [alternative] = matching.sort((one, other) => other.ending.length - one.ending.length);
    return alternative && { page: path.slice(0, -alternative.ending.length), alternative };
  }

  /** The XSL parameters that every stylesheet gets. */
  parametersOf(node: Node): Record<string, string> {
    const base = this.site.settings.current.baseUrl?.replace(/\/$/, "");
    return base ? { url: base + nodeUrl(node) } : {};
  }

  async render(node: Node, stylesheet: XslPageVariant["stylesheet"]) {
    const xml = (await this.renderer()).xmlOf(node);
    return stylesheet.transform(xml, { name: sitePathOfNode(node), parameters: this.parametersOf(node) });
  }
}
