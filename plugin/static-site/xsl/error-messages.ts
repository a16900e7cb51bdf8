import { createRequire } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { errorMessage } from "../../core/index.ts";
import { decodeUrlPath } from "../url-paths.ts";
import type { FileHashes } from "./confined-reader.ts";

/** Gives `file:line`. SaxonJS names only the end of a module's URL, so all files that match are listed. */
export function xslErrorLocation(main: string, sources: FileHashes, module?: string, line?: string): string {
  const isMeant = (file: string) =>
    decodeUrlPath(pathToFileURL(file).href).endsWith(`/${decodeUrlPath(module ?? "")}`);
  const matching = Object.keys(sources).filter((file) => module && sources[file] && isMeant(file));
  return (matching.length > 0 ? matching : [main])
    .map((file) => (Number(line) > 0 ? `${file}:${line}` : file))
    .join(" or ");
}

export function oneLineSentence(text: string): string {
  return text.replace(/\s+/g, " ").trim().replace(/\.?$/, ".");
}

/** Where and why `text` is not well-formed, if it is not. SaxonJS names no file, and miscounts lines. */
export function xmlSyntaxError(text: string, nameOrUrl: string): string | undefined {
  const { SaxesParser }: typeof import("saxes") = createRequire(import.meta.url)("saxes");
  const parser = new SaxesParser({ xmlns: true });
  parser.on("doctype", (doctype) => {
    for (const [, name = ""] of doctype.matchAll(/<!ENTITY\s+(\S+)\s+["']/g)) parser.ENTITIES[name] = "";
  });
  try {
    parser.write(text).close();
    return undefined;
  } catch (error) {
    const name = nameOrUrl.startsWith("file:") ? fileURLToPath(nameOrUrl) : nameOrUrl;
    const cause = errorMessage(error).replace(/^\d+:\d+: /, "");
    return `${name}:${parser.line}: not well-formed XML: ${oneLineSentence(cause)} Mend the markup there.`;
  }
}
