import { OffprintError } from "../core/index.ts";
import { escapeHtml, type Markup, scanMarkup, VOID } from "../html/index.ts";

/** A file's text, ready for an HTML parser. */
export interface Source {
  html: string;
  closed: boolean;
  /** Whether more `div`s start than end. */
  openDiv: boolean;
  notes: string[];
}

export function unfinished(cause: string): OffprintError {
  return new OffprintError("unfinished", `${cause}, so it may be half saved. Finish it and save it again.`);
}

export function lineAt(text: string, index: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < index; at = text.indexOf("\n", at + 1)) line++;
  return line;
}

/** Markers that a page merely shows are written `&lt;` and `&gt;`, and so do not match. */
export function checkConflictMarkers(text: string): void {
  let marker = text.includes("<<<<<<<") ? /(?<![^\r\n])<{7,64}(?!\S)/.exec(text) : null;
  if (!marker && text.includes(">>>>>>>") && /^={7,64}$/m.test(text))
    marker = /(?<![^\r\n])>{7,64}(?!\S)/.exec(text);
  if (!marker) return;
  throw new OffprintError(
    "conflict-markers",
    `line ${lineAt(text, marker.index)} is a merge conflict marker. Resolve the conflict and save the file again.`,
  );
}

/** HTML ends a doctype at its first `>`, and would show the rest of an XML internal subset as text. */
function withoutInternalSubset(text: string, notes: string[]): string {
  const start = /<!DOCTYPE[^>[]{0,300}\[/i.exec(text.slice(0, 1000));
  const length = start ? text.slice(start.index).search(/\]\s*>/) : -1;
  if (!start || length < 0) return text;
  notes.push("The declarations in its DOCTYPE were ignored, and their entities are not expanded.");
  return text.slice(0, start.index) + text.slice(text.indexOf(">", start.index + length) + 1);
}

/** Spells out what XML editors write and HTML would misread: `<a id="x"/>`, `<br></br>` and CDATA sections. */
function respell(text: string, markup: Markup, unclosed: Map<string, number>): string {
  const written = text.slice(markup.start, markup.end);
  if (markup.kind === "cdata") return escapeHtml(written.slice("<![CDATA[".length, -"]]>".length));
  if (markup.kind === "end") return "";
  // With an end tag to spare, this is tag soup such as `<a href="x"/>text</a>`, and the slash means nothing.
  if ((unclosed.get(markup.name) ?? 0) < 0) return written;
  return `${written.slice(0, -2)}></${markup.name}>`;
}

/** Refuses text that stops in the middle of some markup, and evens out the differences between XML and HTML. */
export function prepareSource(original: string): Source {
  const notes: string[] = [];
  const text = withoutInternalSubset(original, notes);
  const unclosed = new Map<string, number>();
  const xmlOnly: Markup[] = [];
  let closed = false;
  let breakEnd = -1;
  scanMarkup(text, (markup) => {
    const { kind, name } = markup;
    if (kind === "cut") {
      throw unfinished(
        `the file ends inside the ${name ? `<${name.slice(0, 40)}>` : "markup"} on line ${lineAt(text, markup.start)}`,
      );
    }
    if (kind === "cdata" || (kind === "end" && name === "br" && markup.start === breakEnd))
      xmlOnly.push(markup);
    else if (kind === "end") {
      unclosed.set(name, (unclosed.get(name) ?? 0) - 1);
      closed ||= name === "body" || name === "html";
    } else if (kind === "start") {
      if (name === "br") breakEnd = markup.end;
      if (!markup.selfClosing) unclosed.set(name, (unclosed.get(name) ?? 0) + 1);
      else if (!VOID.has(name)) xmlOnly.push(markup);
    }
  });
  // The first doctype decides, so an HTML 4 doctype cannot switch the parser to quirks mode.
  let html = "<!DOCTYPE html>";
  let at = 0;
  for (const markup of xmlOnly) {
    html += text.slice(at, markup.start) + respell(text, markup, unclosed);
    at = markup.end;
  }
  return { html: html + text.slice(at), closed, openDiv: (unclosed.get("div") ?? 0) > 0, notes };
}
