import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { posix } from "node:path";
import { LIMITS, OffprintError } from "../../../core/index.ts";
import { percentDecodeFully } from "../../../format/index.ts";
import { type DecodedText, decodeHtml, decodeWithEncoding } from "../../../html/index.ts";
import type { LegacyPageText } from "../page/extract.ts";
import { type FileFilter, isLegacyPageName } from "./file-filter.ts";
import type { LegacyFolder } from "./list-files.ts";
import { type LocatedLegacyFile, locateLegacyFile } from "./locate.ts";
import { applyVariables } from "./ssi-variables.ts";

const DIRECTIVE = /<!--\s?#\s?(include|exec)\s+(\w+)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+?))\s*-->/gi;
const FRAGMENT = /\.(?:inc|ssi|txt)$/i;
const MAX_INCLUDES = 500;

export interface PageWithIncludes extends LegacyPageText {
  includes: string[];
}

export function checkLegacyFileSize(bytes: number): void {
  if (bytes <= LIMITS.fileBytes) return;
  const message = `it is larger than ${LIMITS.fileBytes / 2 ** 20} MB. Split it or exclude it.`;
  throw new OffprintError("too-large", message);
}

export function toLegacyPageText(source: string, decoded: DecodedText, mtime?: Date | number) {
  const { text, encoding, note } = decoded;
  const notes = note ? [{ item: source, code: "encoding", message: note }] : [];
  return { source, text, encoding, mtime, notes };
}

function mayInclude({ real }: LocatedLegacyFile, refusalFor: FileFilter): boolean {
  if (!isLegacyPageName(real) && !FRAGMENT.test(real) && posix.extname(real) !== "") return false;
  // A fragment may be included even if it is a template, or is excluded as a page.
  const refusal = refusalFor(real.replace(FRAGMENT, ""));
  return !refusal || /^(?:excluded|template)$/.test(refusal.code);
}

/** Reads and decodes a page, and expands its server-side includes. Nothing is executed. */
export function readLegacyPageText({ root, refusalFor }: LegacyFolder, source: string): PageWithIncludes {
  const located = locateLegacyFile(root, source);
  if (!located || (located.real !== source && refusalFor(located.real))) {
    throw new OffprintError("missing", "it is no longer in the folder.");
  }
  const { size, mtime } = statSync(located.file);
  checkLegacyFileSize(size);
  const page = toLegacyPageText(source, decodeHtml(readFileSync(located.file)), mtime);
  const includes: string[] = [];
  let total = size;

  const expand = (text: string, chain: string[]): string =>
    text.replace(DIRECTIVE, (_, verb: string, _kind, double, single, bare) => {
      const written: string = double ?? single ?? bare;
      const leave = (why: string) => {
        const message = `${JSON.stringify(written)} was left out: ${why}.`;
        page.notes.push({ item: source, code: "include", message });
        return "";
      };
      if (verb.toLowerCase() === "exec") return leave("commands are never run");
      const path = percentDecodeFully(written.replace(/\?.*/, "")).replaceAll("\\", "/");
      const folder = posix.dirname(chain.at(-1) ?? "");
      const target = locateLegacyFile(root, path.startsWith("/") ? path : posix.join(folder, path));
      if (!target) return leave("it is not in the folder");
      if (!mayInclude(target, refusalFor)) return leave("it may hold server code or data");
      if (chain.includes(target.source)) return leave("it includes itself");
      if (includes.length >= MAX_INCLUDES)
        throw new OffprintError("too-large", `it has over ${MAX_INCLUDES} includes. Remove some.`);
      includes.push(target.source);
      total += statSync(target.file).size;
      checkLegacyFileSize(total);
      const bytes = readFileSync(target.file);
      // A fragment is too short for guessing its encoding, and the server sent it in the page's encoding.
      const inherits = !isUtf8(bytes) && !page.encoding.startsWith("UTF") && !bytes.includes(0);
      const fragment = inherits ? decodeWithEncoding(bytes, page.encoding) : decodeHtml(bytes).text;
      if (/<%|<\?(?!xml)/i.test(fragment)) return leave("it holds server code");
      return expand(fragment, [...chain, target.source]);
    });

  const { text, isUnsure } = applyVariables(expand(page.text, [source]));
  if (isUnsure) {
    const message = "an #if condition could not be tested, so it shows the text of every branch.";
    page.notes.push({ item: source, code: "condition", message });
  }
  return { ...page, text, includes };
}
