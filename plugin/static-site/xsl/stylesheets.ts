import { dirname, resolve } from "node:path";
import { hashOf } from "../../core/index.ts";
import { compileXslWithCache } from "./cache.ts";
import { areFilesUnchanged, type FileHashes } from "./confined-reader.ts";
import { outputFormatOf, type XslOutputFormat } from "./output.ts";
import { createXslTransformer, type XslResult, type XslTransformOptions } from "./transform.ts";

interface LoaderOptions {
  /** Keeps compiled stylesheets between processes. Safe to delete. */
  cacheFolder?: string;
  /** What stylesheets may read, besides each one's own folder. */
  readableFolders?: string[];
  /** Milliseconds after which one transformation is ended. */
  timeout?: number;
}

export interface Stylesheet {
  file: string;
  output: XslOutputFormat;
  /** The files that it was compiled from. */
  sources: FileHashes;
  /** Changes when any of `sources` does. */
  hash: string;
  /** Bytes are decoded by their byte-order mark or XML declaration. */
  transform(xml: string | Uint8Array, options?: XslTransformOptions): XslResult;
}

/** XSLT 1.0 to 3.0, confined to given folders. SaxonJS is loaded at first use. See docs/xsl.md. */
export function createStylesheetLoader(options: LoaderOptions = {}) {
  const { cacheFolder, readableFolders = [], timeout = 30_000 } = options;
  const transform = createXslTransformer();
  const latest = new Map<string, Promise<Stylesheet | undefined>>();

  async function refresh(file: string, known: Stylesheet | undefined): Promise<Stylesheet> {
    const folders = [dirname(file), ...readableFolders.map((folder) => resolve(folder))];
    if (known && areFilesUnchanged(known.sources, folders)) return known;
    const compiled = await compileXslWithCache(file, folders, cacheFolder);
    const output = outputFormatOf(compiled.sef);
    const [{ sources }, loaded] = [compiled, { file, folders, compiled, output, timeout }];
    const hash = hashOf(Object.values(sources).join());
    return { file, output, sources, hash, transform: (xml, given = {}) => transform(loaded, xml, given) };
  }

  return {
    /** Compiles only if the file, or one that it includes or imports, has changed. Call it before each use. */
    load(path: string): Promise<Stylesheet> {
      const file = resolve(path);
      // Loads of one file queue up, so that those made together share a compilation.
      const loading = Promise.resolve(latest.get(file)).then((known) => refresh(file, known));
      const settled = loading.catch(() => undefined);
      latest.set(file, settled);
      return loading;
    },
  };
}
