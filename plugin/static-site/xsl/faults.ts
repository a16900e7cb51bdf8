import { createRequire } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { messageOf } from "../../core/index.ts";
import type { Sources } from "./reader.ts";

/** `file:line`. SaxonJS gives only the end of a module's URL, so modules that share it are all named. */
export function place(main: string, sources: Sources, module?: string, line?: string): string {
  const matching = Object.keys(sources).filter(
    (file) =>
      module && sources[file] && unescaped(pathToFileURL(file).href).endsWith(`/${unescaped(module)}`),
  );
  return (matching.length > 0 ? matching : [main])
    .map((file) => (Number(line) > 0 ? `${file}:${line}` : file))
    .join(" or ");
}

function unescaped(url: string): string {
  try {
    return decodeURIComponent(url);
  } catch {
    return url;
  }
}

export function sentence(text: string): string {
  return text.replace(/\s+/g, " ").trim().replace(/\.?$/, ".");
}

/** Where and why `text` is not well-formed, if it is not. SaxonJS names no file, and miscounts lines. */
export function xmlFault(text: string, nameOrUrl: string): string | undefined {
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
    const cause = messageOf(error).replace(/^\d+:\d+: /, "");
    return `${name}:${parser.line}: not well-formed XML: ${sentence(cause)} Mend the markup there.`;
  }
}
