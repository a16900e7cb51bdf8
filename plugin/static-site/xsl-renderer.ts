import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { type Node, OffprintError } from "../core/index.ts";
import {
  canonicalPath,
  checkSerialisers,
  type FieldSerialisers,
  serialiseNodeFile,
} from "../format/index.ts";
import { decodeNonHtmlText } from "../html/index.ts";
import { findStylesheet } from "./xsl/shipped.ts";
import { createStylesheetLoader, type Stylesheet } from "./xsl/stylesheets.ts";

export interface RendererOptions {
  /** What stylesheets' paths are relative to. */
  baseFolder: string;
  /** Keeps compiled stylesheets between processes. Safe to delete. */
  cacheFolder?: string;
  serialisers?: FieldSerialisers;
}

/** A stylesheet that gives every page an extra version, such as one for printing. */
export interface XslPageVariant {
  name: string;
  /** Appended to a page's path to give that version's path: `.print.html`. */
  ending: string;
  stylesheet: Stylesheet;
  /** Changes whenever the same node may give another result. */
  version: string;
}

const READS_FILES =
  /(?:document|doc|doc-available|unparsed-text[\w-]*|collection|transform)\s*[(#]|:source-document/;
const THIS_PROCESS = randomUUID();

/** Loads XSL stylesheets, and gives nodes as XML for them to transform. */
export class XslRenderer {
  readonly baseFolder: string;
  readonly #stylesheets: ReturnType<typeof createStylesheetLoader>;
  readonly #serialisers: FieldSerialisers | undefined;

  constructor({ baseFolder, cacheFolder, serialisers }: RendererOptions) {
    checkSerialisers(serialisers);
    this.baseFolder = baseFolder;
    this.#stylesheets = createStylesheetLoader({ cacheFolder });
    this.#serialisers = serialisers;
  }

  /** By a shipped stylesheet's name, or by path. It compiles only after a change, so call it before each use. */
  async load(nameOrPath: string, baseFolder = this.baseFolder): Promise<Stylesheet> {
    return this.#stylesheets.load(findStylesheet(nameOrPath, baseFolder));
  }

  async alternative(nameOrPath: string): Promise<XslPageVariant> {
    const stylesheet = await this.load(nameOrPath);
    const name = canonicalPath(basename(stylesheet.file).replace(/\.xslt?$/i, ""));
    const message = `${nameOrPath}: its name cannot be part of an address. Rename it.`;
    if (!/^[^/\\]+$/.test(name)) throw new OffprintError("bad-setting", message);
    // Which files a stylesheet reads is unknown until it runs, so each process rebuilds such pages.
    const readsFiles = Object.keys(stylesheet.sources).some((file) =>
      READS_FILES.test(decodeNonHtmlText(readFileSync(file)).text),
    );
    const version = stylesheet.hash.slice(0, 12) + (readsFiles ? THIS_PROCESS : "");
    return { name, ending: `.${name}${stylesheet.output.suffix}`, stylesheet, version };
  }

  /** A node as its file would hold it, but with links as site paths. */
  xmlOf(node: Node): string {
    return serialiseNodeFile({ ...node, extraHead: [] }, { serialisers: this.#serialisers });
  }
}
