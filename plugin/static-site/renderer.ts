import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { type Node, OffprintError } from "../core/index.ts";
import { canonicalPath, type FieldSerialisers, writePage } from "../format/index.ts";
import { decodeText } from "../html/index.ts";
import { createStylesheets, findStylesheet, type Stylesheet, type Stylesheets } from "./xsl/index.ts";

export interface RendererOptions {
  /** What stylesheets' paths are relative to. */
  baseFolder: string;
  /** Keeps compiled stylesheets between processes. Safe to delete. */
  cacheFolder?: string;
  serialisers?: FieldSerialisers;
}

/** A stylesheet through which every page is also offered. */
export interface Alternative {
  name: string;
  /** What follows a page's site path to give the rendering's: `.print.html`. */
  ending: string;
  stylesheet: Stylesheet;
  /** Changes whenever the same node may give another result. */
  version: string;
}

const READS_FILES =
  /(?:document|doc|doc-available|unparsed-text[\w-]*|collection|transform)\s*[(#]|:source-document/;
const THIS_PROCESS = randomUUID();

/** Puts nodes through a site's stylesheets. */
export class Renderer {
  readonly baseFolder: string;
  readonly #stylesheets: Stylesheets;
  readonly #serialisers: FieldSerialisers | undefined;

  constructor({ baseFolder, cacheFolder, serialisers }: RendererOptions) {
    this.baseFolder = baseFolder;
    this.#stylesheets = createStylesheets({ cacheFolder });
    this.#serialisers = serialisers;
  }

  /** By a shipped stylesheet's name, or by path. It compiles only after a change, so call it before each use. */
  async load(nameOrPath: string, baseFolder = this.baseFolder): Promise<Stylesheet> {
    return this.#stylesheets.load(findStylesheet(nameOrPath, baseFolder));
  }

  async alternative(nameOrPath: string): Promise<Alternative> {
    const stylesheet = await this.load(nameOrPath);
    const name = canonicalPath(basename(stylesheet.file).replace(/\.xslt?$/i, ""));
    if (!/^[^/\\]+$/.test(name))
      throw new OffprintError(
        "bad-setting",
        `${nameOrPath}: its name cannot be part of an address. Rename it.`,
      );
    // Which files a stylesheet reads is known only once it has run, so no earlier build's result is trusted.
    const readsFiles = Object.keys(stylesheet.sources).some((file) =>
      READS_FILES.test(decodeText(readFileSync(file)).text),
    );
    const version = stylesheet.hash.slice(0, 12) + (readsFiles ? THIS_PROCESS : "");
    return { name, ending: `.${name}${stylesheet.output.suffix}`, stylesheet, version };
  }

  /** A node as its file would hold it, but with links as site paths. */
  xmlOf(node: Node): string {
    return writePage({ ...node, extraHead: [] }, { serialisers: this.#serialisers });
  }
}
