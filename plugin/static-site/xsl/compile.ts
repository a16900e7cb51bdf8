import { setImmediate } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { errorMessage, OffprintError } from "../../core/index.ts";
import { createConfinedReader, type FileHashes } from "./confined-reader.ts";
import { oneLineSentence, xmlSyntaxError, xslErrorLocation } from "./error-messages.ts";
import { createSaxonSandbox } from "./sandbox.ts";

export interface CompiledStylesheet {
  /** The stylesheet export file: JSON that SaxonJS runs. */
  sef: string;
  sources: FileHashes;
}

/** Compiles with the `xslt3` command, SaxonJS's only public compiler, in a sandbox of its own. */
export async function compileStylesheet(file: string, folders: string[]): Promise<CompiledStylesheet> {
  const reader = createConfinedReader(folders);
  const texts = new Map<string, string>();
  const log: string[] = [];
  let sef: string | undefined;
  // `xslt3` leaves # and ? in its argument unescaped, so such a file is imported from a wrapper.
  const entry = /[#?]/.test(file) ? "/offprint-entry.xsl" : file;
  const sandbox = createSaxonSandbox({
    read(location) {
      if (location === entry && entry !== file) return wrapperFor(file);
      const text = reader.read(location);
      texts.set(location, text);
      return text;
    },
    write(_location, text) {
      sef = text;
    },
    log: (line) => log.push(line),
  });
  try {
    reader.read(file);
  } catch (error) {
    throw new OffprintError("xsl-not-found", oneLineSentence(errorMessage(error)));
  }
  const argv = ["node", "xslt3", `-xsl:${entry}`, "-export:compiled.json", "-nogo"];
  sandbox.load("xslt3", { argv, exit: () => undefined, hrtime: process.hrtime });
  // The sandbox has no timers or I/O, so the compiler has finished by the next turn of the event loop.
  await setImmediate();
  if (sef !== undefined) return { sef, sources: reader.sources };

  for (const [location, text] of texts) {
    const fault = xmlSyntaxError(text, location);
    if (fault) throw new OffprintError("xsl-compile", fault);
  }
  throw new OffprintError("xsl-compile", describeError(log.join("\n"), file, reader.sources));
}

function wrapperFor(file: string): string {
  const href = pathToFileURL(file).href.replaceAll("&", "&amp;");
  return `<transform version="3.0" xmlns="http://www.w3.org/1999/XSL/Transform"><import href="${href}"/></transform>`;
}

/** The compiler reports errors only as prose, with "on line 4 in lib/a.xsl" somewhere in it. */
function describeError(log: string, file: string, sources: FileHashes): string {
  const where = / (?:on|at) line (\d+) (?:in|of) ([^\s:]+)/.exec(log);
  const cause = log
    .replace(where?.[0] ?? "", "")
    .replace("Failed to compile stylesheet", "")
    .replace(/^Error /, "");
  return `${xslErrorLocation(file, sources, where?.[2], where?.[1])}: not compiled: ${oneLineSentence(cause)}`;
}
