// Checks and prepares the text of a file before it is parsed.
import { LIMITS, OffprintError } from "../core/index.ts";
import { decodeHtml, escapeHtml, type MarkupToken, scanMarkup, VOID_TAGS } from "../html/index.ts";

export function halfSavedError(cause: string): OffprintError {
  return new OffprintError("unfinished", `${cause}, so it may be half saved. Finish it and save it again.`);
}

function lineAt(text: string, index: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < index; at = text.indexOf("\n", at + 1)) line++;
  return line;
}

/** Markers that a page merely shows are written `&lt;` and `&gt;`, and so do not match. */
function checkConflictMarkers(text: string): void {
  let marker = text.includes("<<<<<<<") ? /(?<![^\r\n])<{7,64}(?!\S)/.exec(text) : null;
  if (!marker && text.includes(">>>>>>>") && /^={7,64}$/m.test(text))
    marker = /(?<![^\r\n])>{7,64}(?!\S)/.exec(text);
  if (!marker) return;
  throw new OffprintError(
    "conflict-markers",
    `line ${lineAt(text, marker.index)} is a merge conflict marker. Resolve the conflict and save the file again.`,
  );
}

export function emptyFileError(): OffprintError {
  return new OffprintError("empty", "the file is empty. Give it a title or some content, or delete it.");
}

/** Decodes a file, and refuses one that is too large, empty, half saved or in the middle of a merge. */
export function decodeArchiveFile(bytes: Uint8Array): { text: string; notes: string[] } {
  if (bytes.length > LIMITS.fileBytes) {
    const remedy = "Split it, or move embedded images into files.";
    throw new OffprintError(
      "too-large",
      `the file is larger than ${LIMITS.fileBytes / 2 ** 20} MB. ${remedy}`,
    );
  }
  // The file holds only part of a byte-order mark.
  if (bytes.length < 3 && bytes.every((byte) => byte > 0x7f)) throw emptyFileError();
  const { text, encoding, note } = decodeHtml(bytes);
  if (!/[^\s\0]/.test(text)) throw emptyFileError();
  if (encoding.startsWith("UTF-16") && bytes.length % 2 === 1)
    throw halfSavedError("the file ends inside a character");
  // A crash can leave a file at its full length, with zeros where the data never arrived.
  if (text.endsWith("\0") || text.includes("\0\0\0\0"))
    throw halfSavedError("the file holds zero bytes in place of text");
  checkConflictMarkers(text);
  return { text, notes: note ? [note] : [] };
}

/** HTML ends a doctype at its first `>`, and would show the rest of an XML internal subset as text. */
function withoutInternalSubset(text: string, notes: string[]): string {
  const start = /<!DOCTYPE[^>[]{0,300}\[/i.exec(text.slice(0, 1000));
  const length = start ? text.slice(start.index).search(/\]\s*>/) : -1;
  if (!start || length < 0) return text;
  notes.push("The declarations in its DOCTYPE were ignored, and their entities are not expanded.");
  return text.slice(0, start.index) + text.slice(text.indexOf(">", start.index + length) + 1);
}

/** Rewrites as HTML what XML editors write and HTML would misread: `<a id="x"/>`, `<br></br>` and CDATA sections. */
function xmlSyntaxAsHtml(text: string, markup: MarkupToken, unclosed: Map<string, number>): string {
  const written = text.slice(markup.start, markup.end);
  if (markup.kind === "cdata") return escapeHtml(written.slice("<![CDATA[".length, -"]]>".length));
  if (markup.kind === "end") return "";
  // With more end tags than start tags, this is tag soup such as `<a href="x"/>text</a>`, and the slash means nothing.
  if ((unclosed.get(markup.name) ?? 0) < 0) return written;
  return `${written.slice(0, -2)}></${markup.name}>`;
}

/** Refuses text that stops in the middle of some markup, and rewrites XML-only syntax as HTML. */
export function prepareForParsing(original: string, notes: string[]) {
  const text = withoutInternalSubset(original, notes);
  const unclosed = new Map<string, number>();
  const xmlOnly: MarkupToken[] = [];
  /** Whether the text has `</body>` or `</html>`. */
  let closed = false;
  let breakEnd = -1;
  scanMarkup(text, (markup) => {
    const { kind, name } = markup;
    if (kind === "cut") {
      const inside = name ? `<${name.slice(0, 40)}>` : "markup";
      throw halfSavedError(`the file ends inside the ${inside} on line ${lineAt(text, markup.start)}`);
    }
    if (kind === "cdata" || (kind === "end" && name === "br" && markup.start === breakEnd))
      xmlOnly.push(markup);
    else if (kind === "end") {
      unclosed.set(name, (unclosed.get(name) ?? 0) - 1);
      closed ||= name === "body" || name === "html";
    } else if (kind === "start") {
      if (name === "br") breakEnd = markup.end;
      if (!markup.selfClosing) unclosed.set(name, (unclosed.get(name) ?? 0) + 1);
      else if (!VOID_TAGS.has(name)) xmlOnly.push(markup);
    }
  });
  // The first doctype decides, so an HTML 4 doctype cannot switch the parser to quirks mode.
  let html = "<!DOCTYPE html>";
  let at = 0;
  for (const markup of xmlOnly) {
    html += text.slice(at, markup.start) + xmlSyntaxAsHtml(text, markup, unclosed);
    at = markup.end;
  }
  return { html: html + text.slice(at), closed, hasOpenDiv: (unclosed.get("div") ?? 0) > 0 };
}
