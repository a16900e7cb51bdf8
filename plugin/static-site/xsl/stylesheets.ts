import { dirname, resolve } from "node:path";
import { hashOf } from "../../core/index.ts";
import { readCache, writeCache } from "./cache.ts";
import { type Compiled, compile } from "./compile.ts";
import { type OutputFormat, outputFormatOf } from "./output.ts";
import { type Sources, unchanged } from "./reader.ts";
import { createTransformer, type Rendering, type TransformOptions } from "./transform.ts";

interface StylesheetsOptions {
  /** Keeps compiled stylesheets between processes. Safe to delete. */
  cacheFolder?: string;
  /** What stylesheets may read, besides each one's own folder. */
  readableFolders?: string[];
  /** Milliseconds after which one transformation is ended. */
  timeout?: number;
}

export interface Stylesheets {
  /** Compiles only if the file, or one that it includes or imports, has changed. Call it before each use. */
  load(file: string): Promise<Stylesheet>;
}

export interface Stylesheet {
  file: string;
  output: OutputFormat;
  /** The files that it was compiled from. */
  sources: Sources;
  /** Changes when any of `sources` does. */
  hash: string;
  /** Bytes are decoded by their byte-order mark or XML declaration. */
  transform(xml: string | Uint8Array, options?: TransformOptions): Rendering;
}

/** XSLT 1.0 to 3.0, confined to given folders. SaxonJS is loaded at first use. See docs/xsl.md. */
export function createStylesheets(options: StylesheetsOptions = {}): Stylesheets {
  const { cacheFolder, readableFolders = [], timeout = 30_000 } = options;
  const transform = createTransformer();
  const latest = new Map<string, Promise<Stylesheet | undefined>>();

  async function obtain(file: string, folders: string[]): Promise<Compiled> {
    const cached = cacheFolder ? await readCache(cacheFolder, file) : undefined;
    if (cached && unchanged(cached.sources, folders)) return cached;
    const compiled = await compile(file, folders);
    if (cacheFolder) await writeCache(cacheFolder, file, compiled);
    return compiled;
  }

  async function refresh(file: string, known: Stylesheet | undefined): Promise<Stylesheet> {
    const folders = [dirname(file), ...readableFolders.map((folder) => resolve(folder))];
    if (known && unchanged(known.sources, folders)) return known;
    const compiled = await obtain(file, folders);
    const output = outputFormatOf(compiled.sef);
    return {
      file,
      output,
      sources: compiled.sources,
      hash: hashOf(Object.values(compiled.sources).join()),
      transform: (xml, settings = {}) =>
        transform({ file, folders, compiled, output, timeout }, xml, settings),
    };
  }

  return {
    load(path) {
      const file = resolve(path);
      // Loads of one file queue up, so that those made together share a compilation.
      const loading = Promise.resolve(latest.get(file)).then((known) => refresh(file, known));
      const settled = loading.catch(() => undefined);
      latest.set(file, settled);
      return loading;
    },
  };
}
